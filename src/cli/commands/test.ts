import { type Command, Option } from "commander";
import { optionsOf, type SourceFlags, withSourceFlags } from "../flags.js";
import { type TestFormat, testFormats, testsAsText } from "../formats/tests.js";
import { setExitStatus } from "../program.js";
import { printDiagnostics, printLines, styleOf } from "../terminal.js";

interface Flags extends SourceFlags {
  readonly filter?: string;
  readonly format: "text" | TestFormat;
}

export function addTest(program: Command): void {
  withSourceFlags(program.command("test").description("run PAL tests against the compiled security module"))
    .argument("[path...]", "policy files and folders", ["."])
    .option("--filter <text>", "run only the tests whose `suite > name` holds this text")
    .addOption(
      new Option("--format <format>", "how to print the results")
        .choices(["text", ...Object.keys(testFormats)])
        .default("text"),
    )
    .action(run);
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const { runTests } = await import("../../emit/run-tests.js");
  const result = await runTests(paths, { ...optionsOf(flags), filter: flags.filter });
  const { diagnostics, ok, tests } = result;
  const isText = flags.format === "text";
  printDiagnostics(diagnostics, isText ? process.stdout : process.stderr);
  if (flags.format !== "text") printLines(process.stdout, testFormats[flags.format](result));
  else if (ok || diagnostics.some(({ code }) => code === "no-tests"))
    printLines(process.stdout, testsAsText(tests, styleOf(process.stdout)));
  setExitStatus(ok && tests.every(({ failure }) => failure === undefined));
}
