import { type Command, Option } from "commander";
import { optionsOf, type SourceFlags, withSourceFlags } from "../flags.js";
import { diagnosticAsJson, jsonLines } from "../formats/diagnostics.js";
import { diffAsText } from "../formats/diff.js";
import { setExitStatus } from "../program.js";
import { printDiagnostics, printLines, styleOf } from "../terminal.js";

interface Flags extends SourceFlags {
  readonly format: "text" | "json";
}

export function addDiff(program: Command): void {
  withSourceFlags(
    program.command("diff").description("show what a change newly allows, and what it breaks on the wire"),
  )
    .argument("<old>", "a folder or a policy file")
    .argument("<new>", "its new version")
    .addOption(new Option("--format <format>", "how to print the changes").choices(["text", "json"]).default("text"))
    .addHelpText("after", "\nExits with 1 if any access is or may be wider, or if the wire is broken.")
    .action(run);
}

async function run(oldPath: string, newPath: string, flags: Flags): Promise<void> {
  const { diff } = await import("../../operations/diff.js");
  const result = diff(oldPath, newPath, optionsOf(flags));
  const { diagnostics, ok, isSafe, policies, wire } = result;
  printDiagnostics(diagnostics);
  if (flags.format === "json")
    printLines(
      process.stdout,
      jsonLines({ safe: isSafe, policies, wire, diagnostics: diagnostics.map(diagnosticAsJson) }),
    );
  else if (ok) printLines(process.stdout, diffAsText(result, styleOf(process.stdout)));
  setExitStatus(isSafe);
}
