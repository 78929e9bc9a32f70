import type { Command } from "commander";
import { formatOption, optionsOf, type SourceFlags, withSolutionFlags } from "../flags.js";
import { type DiagnosticFormat, diagnosticFormats } from "../formats/diagnostics.js";
import { setExitStatus } from "../program.js";
import { counted, printDiagnostics, printLines } from "../terminal.js";

interface Flags extends SourceFlags {
  readonly format: "text" | DiagnosticFormat;
  readonly denyWarnings?: boolean;
}

export function addCheck(program: Command): void {
  withSolutionFlags(
    program.command("check").description("find the descriptions under each path and report their faults"),
  )
    .argument("[path...]", "files and folders", ["."])
    .addOption(formatOption("the diagnostics", ["text", ...Object.keys(diagnosticFormats)]))
    .option("--deny-warnings", "fail on a warning too")
    .action(run);
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const { check } = await import("../../operations/check.js");
  const { diagnostics, ok, files } = check(paths, optionsOf(flags));
  if (flags.format === "text") {
    const errors = diagnostics.filter(({ severity }) => severity === "error").length;
    printDiagnostics(diagnostics, process.stdout);
    printLines(process.stdout, [
      `${counted(files.length, "file")} checked: ${counted(errors, "error")}, ${counted(diagnostics.length - errors, "warning")}`,
    ]);
  } else {
    printLines(process.stdout, diagnosticFormats[flags.format](diagnostics));
  }
  setExitStatus(ok && !(flags.denyWarnings === true && diagnostics.length > 0));
}
