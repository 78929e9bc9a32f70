import { type Command, Option } from "commander";
import type { ImportExtension } from "../../emit/generated-file.js";
import {
  collectDefinition,
  type Definitions,
  dependencyFileOption,
  importExtensionOption,
  optionsOf,
  type SourceFlags,
  withSourceFlags,
} from "../flags.js";
import { createProgram, setExitStatus } from "../program.js";
import { printDiagnostics, printLines, styleOf } from "../terminal.js";
import { deliver, writeOutputs } from "../write.js";

interface Flags extends SourceFlags {
  readonly output?: string;
  readonly tests: "skip" | "generate" | "run";
  readonly outTests?: string;
  readonly audit?: string;
  readonly depFile?: string;
  readonly enablePreprocessor?: boolean;
  readonly preprocessorDefinition?: Definitions;
  readonly preprocessorDumpDir?: string;
  readonly importExtension: ImportExtension;
}

export function moduleGenerator(): Command {
  return withSourceFlags(createProgram("nk-psl-gen-ts", "Compile a security policy to a security module."))
    .argument("<file>", "the top-level policy file, such as security.psl or security.cfg")
    .option("-o, --output <file>", "the file to write (default: standard output)")
    .addOption(
      new Option("-t, --tests <mode>", "what to do with the PAL tests")
        .choices(["skip", "generate", "run"])
        .default("skip"),
    )
    .option("--out-tests <file>", "where to write the tests (default: into the module's file)")
    .option("-a, --audit <file>", "write the audit decoder")
    .option("--enable-preprocessor", "expand Ginger templates")
    .option("--preprocessor-definition <name[=value]>", "set a Ginger variable; repeatable", collectDefinition)
    .option("--preprocessor-dump-dir <dir>", "write what each Ginger template expands to into this folder")
    .option("--platform <name>", "accepted as in SDK 1.4; it has no effect")
    .addOption(dependencyFileOption())
    .addOption(importExtensionOption())
    .action(run);
}

async function run(file: string, flags: Flags, command: Command): Promise<void> {
  const { output, outTests, depFile } = flags;
  const tests = flags.tests === "skip" ? false : (outTests ?? flags.tests === "generate");
  if (output === undefined && (depFile !== undefined || typeof tests === "string"))
    command.error("error: --dep-file and --out-tests need --output");
  const options = {
    ...optionsOf(flags),
    outFile: output,
    tests,
    auditFile: flags.audit,
    dependencyFile: depFile,
    importExtension: flags.importExtension,
    preprocessor: flags.enablePreprocessor ? (flags.preprocessorDefinition ?? {}) : undefined,
  };
  const { loadPolicyFile, moduleResult, templateDumps } = await import("../../operations/generate-module.js");
  const { session, policy } = loadPolicyFile(file, options, flags.tests !== "skip");
  const result = moduleResult(session, policy, options);
  // The dumps are written even for a faulty policy, which is when they are most wanted.
  const dumps = flags.preprocessorDumpDir === undefined ? [] : templateDumps(session, flags.preprocessorDumpDir);
  if (writeOutputs(dumps, { inputs: result.inputs, ownNames: true }) === undefined) {
    deliver({ ...result, ok: false });
    return;
  }
  if (flags.tests !== "run" || !result.ok || policy === undefined) {
    deliver(result, output === undefined);
    return;
  }

  const { testPolicy } = await import("../../operations/test.js");
  const { testsAsText } = await import("../formats/tests.js");
  const results = await testPolicy(policy);
  printDiagnostics(result.diagnostics, process.stdout);
  printLines(process.stdout, testsAsText(results, styleOf(process.stdout)));
  if (results.some(({ failure }) => failure !== undefined)) setExitStatus(false);
  else deliver({ ...result, diagnostics: [], outputs: result.outputs.slice(output === undefined ? 1 : 0) });
}
