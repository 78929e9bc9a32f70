import type { Command } from "commander";
import { optionsOf, type SourceFlags, withSolutionFlags } from "../flags.js";
import { setExitStatus } from "../program.js";
import { withScratch } from "../run/scratch.js";

interface Flags extends SourceFlags {
  readonly output: string;
  readonly confine?: boolean;
}

export function addBundle(program: Command): void {
  withSolutionFlags(program.command("bundle").description("write a folder that runs a solution with Node alone"))
    .argument("[dir]", "the solution's folder, or its init description", ".")
    .requiredOption("-o, --output <dir>", "the folder to write to")
    .option("--confine", "make the bundle always confine its tasks")
    .action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { bundle } = await import("../bundle/bundle.js");
  const options = { ...optionsOf(flags), confine: flags.confine };
  setExitStatus(await withScratch((scratch) => bundle(path, options, flags.output, scratch)));
}
