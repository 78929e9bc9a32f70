import { isAbsolute, relative, sep } from "node:path";
import type { Command } from "commander";
import type { TightenedFile } from "../../operations/tighten.js";
import { printable } from "../../runtime/printable.js";
import { collect, formatOption, optionsOf, type SourceFlags, withSolutionFlags } from "../flags.js";
import { diagnosticAsJson, jsonLines } from "../formats/diagnostics.js";
import { setExitStatus } from "../program.js";
import { replaceFiles } from "../replace.js";
import { clearProgress, counted, printDiagnostics, printLines } from "../terminal.js";

interface Flags extends SourceFlags {
  readonly from?: string[];
  readonly write?: boolean;
  readonly format: "text" | "json";
}

export function addTighten(program: Command): void {
  withSolutionFlags(program.command("tighten").description("replace broad grants with the narrow ones that are needed"))
    .argument("[path]", "a folder, a policy file or an init description", ".")
    .option("--from <file>", "take what is needed from a record of `nk-ts run --record`; repeatable", collect)
    .option("--write", "apply the patch")
    .addOption(formatOption("the result"))
    .action(run);
}

async function run(path: string, { from, write = false, ...flags }: Flags): Promise<void> {
  const { tighten } = await import("../../operations/tighten.js");
  const { diagnostics, ok, files, grants } = await tighten(path, { ...optionsOf(flags), records: from });
  if (flags.format === "text") printDiagnostics(diagnostics);
  const written = write ? replaceFiles(files) : [];
  const isDone = ok && (!write || written.length === files.length);
  setExitStatus(isDone);
  if (flags.format === "json") {
    const changes = files.map((it) => ({ path: it.path, patch: headOf(it) + it.hunks, written: written.includes(it) }));
    const result = { grants, files: changes, diagnostics: diagnostics.map(diagnosticAsJson) };
    printLines(process.stdout, jsonLines(result));
    return;
  }
  clearProgress();
  for (const file of files) {
    const text = headOf(file) + file.hunks;
    if (process.stdout.isTTY) process.stdout.write(text.replace(/[^\t\n]+/g, printable));
    else process.stdout.write(Buffer.concat([Buffer.from(headOf(file)), file.rawHunks]));
  }
  const extent = `${counted(grants, "grant")} in ${counted(files.length, "file")}`;
  const summary = write ? `tightened ${extent}` : `\`--write\` would tighten ${extent}`;
  if (isDone) printLines(process.stderr, [files.length === 0 ? "no grant to tighten" : summary]);
}

/** As git writes it, so that `git apply` and `patch -p1` take it in the current folder. */
function headOf({ path }: TightenedFile): string {
  const near = relative(".", path);
  const shown = printable((isAbsolute(path) && near.startsWith("..") ? path.slice(1) : near).replaceAll(sep, "/"));
  const end = shown.includes(" ") ? "\t\n" : "\n";
  return `--- a/${shown}${end}+++ b/${shown}${end}`;
}
