import type { Command } from "commander";
import type { ListedSolution } from "../../operations/solutions.js";
import { printable } from "../../runtime/printable.js";
import { formatOption, optionsOf, type SourceFlags, withSourceFlags } from "../flags.js";
import { jsonLines } from "../formats/diagnostics.js";
import { setExitStatus } from "../program.js";
import { counted, printDiagnostics, printLines } from "../terminal.js";

interface Flags extends SourceFlags {
  readonly format: "text" | "json";
}

export function addSolutions(program: Command): void {
  withSourceFlags(program.command("solutions").description("list the solutions: which files and values make each"))
    .argument("[path...]", "files and folders", ["."])
    .addOption(formatOption("the list"))
    .action(run);
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const { listSolutions } = await import("../../operations/solutions.js");
  const { diagnostics, ok, solutions } = listSolutions(paths, optionsOf(flags));
  printDiagnostics(diagnostics);
  const lines =
    flags.format === "json"
      ? jsonLines(
          solutions.map(({ name, init = null, policy = null, variables }) => ({ name, init, policy, variables })),
        )
      : [...solutions.flatMap(asText), counted(solutions.length, "solution")];
  printLines(process.stdout, lines);
  setExitStatus(ok);
}

function asText({ name, aliases, init, policy, variables }: ListedSolution): string[] {
  return [
    aliases.length === 0 ? name : `${name} (also ${aliases.join(", ")})`,
    `  init    ${init ?? "none"}`,
    `  policy  ${policy ?? "none"}`,
    ...Object.entries(variables).map(([variable, value]) => `  ${variable} = ${JSON.stringify(value)}`),
  ].map(printable);
}
