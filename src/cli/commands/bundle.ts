import type { Command } from "commander";
import { formatOption, optionsOf, type SourceFlags, withSolutionFlags } from "../flags.js";
import { printResult } from "../formats/result.js";
import { setExitStatus } from "../program.js";
import { withScratch } from "../run/scratch.js";

interface Flags extends SourceFlags {
  readonly output: string;
  readonly confine?: boolean;
  readonly format: "text" | "json";
}

export function addBundle(program: Command): void {
  withSolutionFlags(program.command("bundle").description("write a folder that runs a solution with Node alone"))
    .argument("[dir]", "the solution's folder, or its init description", ".")
    .requiredOption("-o, --output <dir>", "the folder to write to")
    .option("--confine", "make the bundle always confine its tasks")
    .addOption(formatOption("the result"))
    .action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { bundle, printBundled } = await import("../bundle/bundle.js");
  const options = { ...optionsOf(flags), confine: flags.confine };
  const work = (scratch: string): Promise<boolean> =>
    printResult(flags.format, () => bundle(path, options, flags.output, scratch), printBundled);
  setExitStatus(await withScratch(work));
}
