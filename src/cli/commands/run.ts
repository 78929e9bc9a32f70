import type { Command } from "commander";
import { type SourceFlags, withSourceFlags } from "../flags.js";
import { type RunFlags, withRunFlags } from "../run/flags.js";

export function addRun(program: Command): void {
  const command = program.command("run").description("build a solution and run its programs under its policy");
  withRunFlags(withSourceFlags(command))
    .argument("[dir]", "the solution's folder, or its init description", ".")
    .action(async (path: string, flags: SourceFlags & RunFlags) => {
      const { run } = await import("../run/run.js");
      await run(path, flags);
    });
}
