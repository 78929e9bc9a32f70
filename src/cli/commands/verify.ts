import type { Command } from "commander";
import type { VerifyResult } from "../../operations/verify.js";
import { kindOf } from "../../source/file-kind.js";
import { collect, formatOption, optionsOf, type SourceFlags, withSolutionFlags } from "../flags.js";
import { setExitStatus } from "../program.js";
import { printDiagnostics, printLines, styleOf } from "../terminal.js";

const formats = ["text", "json", "junit", "sarif", "github"] as const;

interface Flags extends SourceFlags {
  readonly goals?: string[];
  readonly asDeployed?: boolean;
  readonly format: (typeof formats)[number];
  readonly writeTests?: string;
}

export function addVerify(program: Command): void {
  withSolutionFlags(program.command("verify").description("prove or refute the security goals in .goals files"))
    .argument("[path...]", "solutions, policies and goals files", ["."])
    .option("--goals <file>", "take this file for every solution, in place of those beside it; repeatable", collect)
    .option("--as-deployed", "keep to the init description's tasks and channels")
    .addOption(formatOption("the verdicts", formats))
    .option("--write-tests <file>", "save the traces as PAL tests")
    .action(run);
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const [{ verify }, { goalFormats, goalsAsText }] = await Promise.all([
    import("../../operations/verify.js"),
    import("../formats/goals.js"),
  ]);
  const { format, goals: files, asDeployed, writeTests } = flags;
  const result = await verify(paths, { ...optionsOf(flags), goals: files, asDeployed });
  const { diagnostics, ok, goals } = result;
  if (format === "text" || format === "junit")
    printDiagnostics(diagnostics, format === "text" ? process.stdout : process.stderr);
  if (format !== "text") printLines(process.stdout, goalFormats[format](result));
  else if (goals.length > 0) printLines(process.stdout, goalsAsText(goals, styleOf(process.stdout)));
  const isWritten = writeTests === undefined || (goals.length > 0 && (await saveTraces(result, writeTests)));
  setExitStatus(ok && isWritten && goals.every(({ verdict }) => verdict === "proved"));
}

async function saveTraces({ goals, inputs }: VerifyResult, path: string): Promise<boolean> {
  const [{ emitTraceTests, includeOf, isTraceFile }, { readIfFile, reportUnwritable, writeOutputs }] =
    await Promise.all([import("../../emit/trace-tests.js"), import("../write.js")]);
  const { nodeHost } = await import("../../source/node-host.js");
  const isOutput = (other: string): boolean => nodeHost.realPath(other) === nodeHost.realPath(path);
  // Beside the policy, the file from an earlier run is found as a top-level policy itself.
  const others = goals.filter(({ policy }) => !isOutput(policy));
  const own = others.length > 0 ? others : goals;
  const earlier = readIfFile(path);
  const solutions = [...new Set(own.map(({ solution }) => solution))];
  const include = (others.length === 0 ? /^use (\S+)\._$/m.exec(earlier ?? "") : null)?.[1];
  const target = include === undefined ? includeOf(own[0]?.policy ?? "", path) : { name: include, isFound: true };
  const [problem] = [
    ...(earlier && !isTraceFile(earlier) ? ["it exists, and `nk-ts verify` did not write it"] : []),
    ...((kindOf(path) ?? "psl") === "psl" ? [] : ["a file of this name is not read as PSL"]),
    ...(solutions.length > 1
      ? [`one file cannot test ${solutions.length} solutions: choose one with \`--solution\``]
      : []),
  ];
  if (problem !== undefined || target === undefined) {
    reportUnwritable(path, problem ?? "no PSL file can include this policy by its name");
    return false;
  }
  const traces = own.flatMap(({ name, trace, chain = [] }) =>
    trace
      ? { name, trace }
      : chain.flatMap((link) =>
          link.trace ? { name: `${name}: from ${link.from} to ${link.to}`, trace: link.trace } : [],
        ),
  );
  const text = emitTraceTests(target, traces);
  return writeOutputs([{ path, text }], { inputs: inputs.filter((input) => !isOutput(input)) }) !== undefined;
}
