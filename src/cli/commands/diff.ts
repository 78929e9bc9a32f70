import type { Command } from "commander";
import { Reporter } from "../../diagnostics/reporter.js";
import { pathSpan } from "../../diagnostics/span.js";
import type { DiffResult } from "../../operations/diff.js";
import type { Host } from "../../source/host.js";
import { formatOption, optionsOf, type SourceFlags, withSolutionFlags } from "../flags.js";
import { diagnosticAsJson, jsonLines } from "../formats/diagnostics.js";
import { diffAsText, policyAsJson } from "../formats/diff.js";
import { setExitStatus } from "../program.js";
import { printDiagnostics, printLines, styleOf } from "../terminal.js";

interface Flags extends SourceFlags {
  readonly format: "text" | "json";
  readonly against?: string;
}

interface OldVersion {
  readonly path: string;
  readonly host?: Host;
}

export function addDiff(program: Command): void {
  withSolutionFlags(
    program.command("diff").description("show what a change newly allows, and what it breaks on the wire"),
  )
    .usage("[options] <old> <new>\n       nk-ts diff [options] --against <ref> [path]")
    .argument("[old]", "a folder, a policy file, an init description, or an IDL, CDL or EDL file")
    .argument("[new]", "its new version")
    .option("--against <ref>", "take the old version of the path from this git commit")
    .addOption(formatOption("the changes"))
    .addHelpText("after", "\nExits with 1 if any access is or may be wider, or if the wire is broken.")
    .action(run);
}

async function run(
  first: string | undefined,
  second: string | undefined,
  flags: Flags,
  command: Command,
): Promise<void> {
  const { against } = flags;
  if (against !== undefined && second !== undefined) command.error("error: `--against` takes one path");
  if (against === undefined && second === undefined)
    command.error(`error: missing required argument '${first === undefined ? "old" : "new"}'`);
  const { diff } = await import("../../operations/diff.js");
  const newPath = second ?? first ?? ".";
  const compare = ({ path, host }: OldVersion): Promise<DiffResult> =>
    diff(path, newPath, { ...optionsOf(flags), host });
  const result = await (against === undefined
    ? compare({ path: first ?? "." })
    : withCommit(against, newPath, compare));
  const { diagnostics, ok, isSafe, policies, wire } = result;
  printDiagnostics(diagnostics);
  if (flags.format === "json")
    printLines(
      process.stdout,
      jsonLines({
        safe: isSafe,
        policies: policies.map(policyAsJson),
        wire,
        diagnostics: diagnostics.map(diagnosticAsJson),
      }),
    );
  else if (ok) printLines(process.stdout, diffAsText(result, styleOf(process.stdout)));
  setExitStatus(isSafe);
}

async function withCommit(
  ref: string,
  path: string,
  compare: (old: OldVersion) => Promise<DiffResult>,
): Promise<DiffResult> {
  const { GitFailure, gitVersion } = await import("../git-version.js");
  try {
    return await compare(gitVersion(ref, path));
  } catch (failure) {
    if (!(failure instanceof GitFailure)) throw failure;
    const reporter = new Reporter();
    reporter.report("unreadable-file", pathSpan(path), {
      reason: `git cannot give it as of \`${ref}\`: ${failure.message}`,
    });
    return { diagnostics: reporter.diagnostics, ok: false, isSafe: false, policies: [], wire: [] };
  }
}
