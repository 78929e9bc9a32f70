import { type Command, InvalidArgumentError, Option } from "commander";
import type { Coverage } from "../../analysis/coverage/coverage.js";
import { printable } from "../../runtime/printable.js";
import { kindOf } from "../../source/file-kind.js";
import { formatOption, optionsOf, type SourceFlags, withSolutionFlags } from "../flags.js";
import { jsonLines } from "../formats/diagnostics.js";
import { type TestFormat, testFormats, testsAsJson, testsAsText } from "../formats/tests.js";
import { setExitStatus } from "../program.js";
import { counted, printDiagnostics, printLines, styleOf } from "../terminal.js";

interface Flags extends SourceFlags {
  readonly filter?: string;
  readonly format: "text" | TestFormat;
  readonly coverage?: boolean;
  readonly lcov?: string;
  readonly minCoverage?: number;
  readonly generate?: string;
}

interface CoverageReport {
  readonly lines: readonly string[];
  readonly json: object;
  readonly ok: boolean;
}

export function addTest(program: Command): void {
  withSolutionFlags(program.command("test").description("run PAL tests against the compiled security module"))
    .argument("[path...]", "policy files and folders", ["."])
    .option("--filter <text>", "run only the tests whose `suite > name` holds this text")
    .addOption(formatOption("the results", ["text", ...Object.keys(testFormats)]))
    .option("--coverage", "list the rules and arms that no test reached, and the conditions that never denied")
    .addOption(new Option("--lcov <file>", "write the coverage to a file, as lcov").implies({ coverage: true }))
    .addOption(
      new Option("--min-coverage <percent>", "fail if the coverage is lower")
        .argParser(parsePercent)
        .implies({ coverage: true }),
    )
    .addOption(
      new Option("--generate <file>", "write tests that pin down what one policy does at present").conflicts([
        "filter",
        "format",
      ]),
    )
    .action((paths: string[], flags: Flags, command: Command) => {
      if (flags.generate === undefined) return run(paths, flags);
      if (paths.length > 1) command.error("error: option '--generate <file>' takes one policy");
      return generate(paths[0] ?? ".", flags.generate, flags);
    });
}

function parsePercent(text: string): number {
  const percent = /^\d+(?:\.\d+)?%?$/.test(text) ? parseFloat(text) : NaN;
  if (percent <= 100) return percent;
  throw new InvalidArgumentError("Expected a number from 0 to 100.");
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const { runObservedTests } = await import("../../operations/test.js");
  const coverage = flags.coverage ? new (await import("../../analysis/coverage/coverage.js")).Coverage() : undefined;
  const options = { ...optionsOf(flags), filter: flags.filter };
  const result = await runObservedTests(paths, options, coverage && ((policy) => coverage.observe(policy)));
  const { diagnostics, ok, tests } = result;
  const { format } = flags;
  printDiagnostics(diagnostics, format === "text" ? process.stdout : process.stderr);
  if (coverage && ok) await (await import("../../analysis/coverage/impossible.js")).leaveOutImpossible(coverage);
  const report = coverage && ok ? await reportCoverage(coverage, flags) : undefined;
  if (format === "json" && report) {
    printLines(process.stdout, jsonLines({ ...testsAsJson(result), coverage: report.json }));
  } else if (format !== "text") {
    printLines(process.stdout, testFormats[format](result));
    printLines(process.stderr, report?.lines ?? []);
  } else if (ok || diagnostics.some(({ code }) => code === "no-tests")) {
    // The count of tests stays the last line.
    const lines = testsAsText(tests, styleOf(process.stdout));
    printLines(process.stdout, [...lines.slice(0, -1), ...(report?.lines ?? []), ...lines.slice(-1)]);
  }
  setExitStatus(ok && report?.ok !== false && tests.every(({ failure }) => failure === undefined));
}

async function generate(path: string, file: string, flags: Flags): Promise<void> {
  const [{ generateTests }, { writeOutputs }] = await Promise.all([
    import("../../operations/generate-tests.js"),
    import("../write.js"),
  ]);
  const { diagnostics, inputs, generated } = await generateTests(path, file, optionsOf(flags));
  printDiagnostics(diagnostics);
  if (generated === undefined || writeOutputs([{ path: file, text: generated.text }], { inputs }) === undefined) {
    setExitStatus(false);
    return;
  }
  const { lines, ok } = await reportCoverage(generated.coverage, flags);
  const counts = `${counted(generated.cases, "case")} in ${counted(generated.tests, "test")}`;
  // The tests themselves may have gone to standard output.
  printLines(kindOf(file) ? process.stdout : process.stderr, [...lines, printable(`wrote ${counts} to ${file}`)]);
  setExitStatus(ok);
}

async function reportCoverage(
  { statements, inputs }: Coverage,
  { lcov, minCoverage = 0 }: Flags,
): Promise<CoverageReport> {
  const [{ coverageAsJson, coverageAsLcov, coverageAsText }, { writeReport }] = await Promise.all([
    import("../formats/coverage.js"),
    import("../write.js"),
  ]);
  const isWritten = lcov === undefined || writeReport({ path: lcov, text: coverageAsLcov(statements) }, [...inputs]);
  const json = coverageAsJson(statements);
  return { lines: coverageAsText(statements, minCoverage), json, ok: isWritten && json.percent >= minCoverage };
}
