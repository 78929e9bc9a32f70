import type { Command } from "commander";
import { formatOption, optionsOf, type SourceFlags, withSourceFlags } from "../flags.js";
import { setExitStatus } from "../program.js";
import { printDiagnostics } from "../terminal.js";

export function addDescribe(program: Command): void {
  withSourceFlags(program.command("describe").description("print the resolved model of an IDL, CDL or EDL file"))
    .argument("<file>", "the description")
    .addOption(formatOption("the model", ["json"]))
    .option("--json", "the same as `--format json`")
    .action(run);
}

async function run(file: string, flags: SourceFlags): Promise<void> {
  const { describe } = await import("../../operations/describe.js");
  const { diagnostics, ok, json = "" } = describe(file, optionsOf(flags));
  printDiagnostics(diagnostics);
  process.stdout.write(json);
  setExitStatus(ok);
}
