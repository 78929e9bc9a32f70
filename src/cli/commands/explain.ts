import type { Command } from "commander";
import { formatOption, optionsOf, type SourceFlags, withSolutionFlags } from "../flags.js";
import { diagnosticAsJson, jsonLines } from "../formats/diagnostics.js";
import { explanationAsText } from "../formats/explanation.js";
import { setExitStatus } from "../program.js";
import { printDiagnostics, printLines, styleOf } from "../terminal.js";

interface Flags extends SourceFlags {
  readonly format: "text" | "json";
}

export function addExplain(program: Command): void {
  withSolutionFlags(program.command("explain").description("show why the policy grants or denies an event"))
    .usage("[options] [path] <event>")
    .argument("[path]", "the solution's folder, or its policy file (default: the working folder)")
    .argument("[event]", "a PAL test case; earlier cases, each ending in `;`, set up the state")
    .addOption(formatOption("the answer"))
    .addHelpText("after", "\nExample:\n  nk-ts explain 's <- execute dst=Server; Client ~> s : store.Put {slot : 3}'")
    .action(run);
}

async function run(
  first: string | undefined,
  second: string | undefined,
  flags: Flags,
  command: Command,
): Promise<void> {
  const [path, event] = second === undefined ? [".", first] : [first ?? ".", second];
  // Every event has a space or one of these signs in it, so a lone word is a path whose event was left out.
  if (event === undefined || (second === undefined && !/[\s~!]/.test(event)))
    command.error("error: missing required argument 'event'");
  const { explain } = await import("../../operations/explain.js");
  const result = await explain(path, event, optionsOf(flags));
  const { diagnostics, ok, earlier, explained } = result;
  printDiagnostics(diagnostics);
  printLines(
    process.stdout,
    flags.format === "json"
      ? jsonLines({ earlier, explained, diagnostics: diagnostics.map(diagnosticAsJson) })
      : explanationAsText(result, styleOf(process.stdout)),
  );
  setExitStatus(ok);
}
