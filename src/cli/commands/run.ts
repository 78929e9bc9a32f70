import type { Command } from "commander";
import { optionsOf, type SourceFlags, withSolutionFlags } from "../flags.js";
import { type RunFlags, withRunFlags } from "../run/flags.js";
import { withScratch } from "../run/scratch.js";

export function addRun(program: Command): void {
  const command = program.command("run").description("build a solution and run its programs under its policy");
  withRunFlags(withSolutionFlags(command))
    .argument("[dir]", "the solution's folder, or its init description", ".")
    .action(run);
}

async function run(path: string, flags: SourceFlags & RunFlags): Promise<void> {
  const [{ prepare }, { runPrepared }] = await Promise.all([import("../run/prepare.js"), import("../run/start.js")]);
  const options = { ...optionsOf(flags), confine: flags.confine };
  await withScratch((scratch) => runPrepared(() => prepare(path, options, scratch), flags));
}
