import { dirname } from "node:path";
import { type Command, Option } from "commander";
import type { BuildResult } from "../../operations/build.js";
import type { ImportExtension } from "../../emit/generated-file.js";
import { printable } from "../../runtime/printable.js";
import { formatOption, importExtensionOption, optionsOf, type SourceFlags, withSolutionFlags } from "../flags.js";
import { printResult } from "../formats/result.js";
import { setExitStatus } from "../program.js";
import { findOutdated, syncBuild, type Synced } from "../sync-build.js";
import { counted, printDiagnostics, printLines } from "../terminal.js";
import { noting, watch } from "../watch.js";

interface Flags extends SourceFlags {
  readonly output?: string;
  readonly importExtension: ImportExtension;
  readonly check?: boolean;
  readonly watch?: boolean;
  readonly format: "text" | "json";
}

interface Built {
  readonly output: string;
  readonly files: number;
  readonly written: number;
  readonly removed: number;
}

export function addBuild(program: Command): void {
  withSolutionFlags(program.command("build").description("run all three generators over a solution"))
    .argument("[dir]", "the solution's folder, or its init description", ".")
    .option("-o, --output <dir>", "the folder to write to (default: `generated` in the solution's folder)")
    .addOption(importExtensionOption())
    .addOption(new Option("--check", "write nothing, and fail if the output is out of date").conflicts("watch"))
    .option("--watch", "build again whenever a description changes")
    .addOption(formatOption("the result"))
    .action(run);
}

async function run(path: string, flags: Flags, command: Command): Promise<void> {
  if (flags.watch === true && flags.format === "json") command.error("error: `--watch` prints only text");
  const { build } = await import("../../operations/build.js");
  const options = { ...optionsOf(flags), outDir: flags.output, importExtension: flags.importExtension };
  const deliver = (result: BuildResult): Built | undefined => {
    printDiagnostics(result.diagnostics);
    return result.ok ? (flags.check === true ? verify : write)(result) : undefined;
  };
  const printText = ({ output, files, written, removed }: Built): void => {
    const summary = `${counted(files, "file")} in ${output}: ${written} written, ${removed} removed`;
    printLines(process.stdout, [printable(flags.check === true ? `${output} is up to date` : summary)]);
  };
  if (flags.watch !== true) {
    setExitStatus(await printResult(flags.format, () => deliver(build(path, options)), printText));
    return;
  }

  const [{ walk }, { nodeHost }] = await Promise.all([
    import("../../source/walk.js"),
    import("../../source/node-host.js"),
  ]);
  const folders = [nodeHost.stat(path)?.kind === "file" ? dirname(path) : path, ...(flags.includeDir ?? [])];
  await watch(
    () => folders.flatMap((folder) => walk(nodeHost, folder).files),
    () => {
      const { host, missed, searched } = noting(nodeHost);
      const result = build(path, { ...options, host });
      const built = deliver(result);
      if (built !== undefined) printText(built);
      setExitStatus(built !== undefined);
      printLines(process.stdout, ["watching for changes"]);
      // What a faulty build lacks may appear anywhere in the project, under any name.
      return [...result.inputs, ...missed, ...(result.ok ? [] : searched)];
    },
  );
}

function verify(result: BuildResult): Built | undefined {
  const outdated = findOutdated(result);
  printDiagnostics(outdated);
  return outdated.length === 0 ? builtOf(result, { changed: 0, removed: 0 }) : undefined;
}

function write(result: BuildResult): Built | undefined {
  const synced = syncBuild(result);
  return synced && builtOf(result, synced);
}

function builtOf({ outDir, outputs }: BuildResult, { changed, removed }: Synced): Built {
  return { output: outDir, files: outputs.length, written: changed, removed };
}
