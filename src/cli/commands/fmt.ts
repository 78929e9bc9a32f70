import type { Command } from "commander";
import { printable } from "../../runtime/printable.js";
import { createMemoryHost } from "../../source/memory-host.js";
import { formatOption, optionsOf, type SourceFlags, withSourceFlags } from "../flags.js";
import { diagnosticAsJson, jsonLines } from "../formats/diagnostics.js";
import { setExitStatus } from "../program.js";
import { replaceFiles } from "../replace.js";
import { counted, printDiagnostics, printLines } from "../terminal.js";

interface Flags extends SourceFlags {
  readonly check?: boolean;
  readonly format: "text" | "json";
}

const standardInput = "<stdin>";

export function addFormat(program: Command): void {
  withSourceFlags(program.command("fmt").description("format the IDL, CDL, EDL, PSL and goals under each path"))
    .argument("[path...]", "files and folders, or `-` to format standard input onto standard output", ["."])
    .option("--check", "write nothing, and fail if a file would change")
    .addOption(formatOption("the result"))
    .action(run);
}

async function run(paths: string[], { check = false, ...flags }: Flags, command: Command): Promise<void> {
  const isFilter = paths.includes("-");
  if (isFilter && paths.length > 1) command.error("error: `-` cannot be combined with other paths");
  if (isFilter && !check && flags.format === "json") command.error("error: with `-`, `--format json` needs `--check`");
  const { format, formatUnnamed } = await import("../../operations/format.js");
  const options = optionsOf(flags);
  const host = isFilter && createMemoryHost({ [standardInput]: Buffer.concat(await process.stdin.toArray()) });
  const { diagnostics, ok, files } = host ? formatUnnamed(standardInput, { ...options, host }) : format(paths, options);
  if (flags.format === "text") printDiagnostics(diagnostics);
  if (isFilter && !check) {
    for (const { bytes } of files) process.stdout.write(bytes);
    setExitStatus(ok);
    return;
  }
  const due = files.filter(({ isChanged }) => isChanged);
  const changed = due.flatMap((file) => (check ? file : replaceFiles([file]))).map(({ path }) => path);
  const summary = `${changed.length} of ${counted(files.length, "file")} ${check ? "would change" : "changed"}`;
  printLines(
    process.stdout,
    flags.format === "json"
      ? jsonLines({ changed, diagnostics: diagnostics.map(diagnosticAsJson) })
      : [...changed.map(printable), summary],
  );
  setExitStatus(ok && changed.length === (check ? 0 : due.length));
}
