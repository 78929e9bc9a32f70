import { dirname } from "node:path";
import { type Command, Option } from "commander";
import type { BuildResult } from "../../operations/build.js";
import type { ImportExtension } from "../../emit/generated-file.js";
import { printable } from "../../runtime/printable.js";
import type { Host } from "../../source/host.js";
import { importExtensionOption, optionsOf, type SourceFlags, withSolutionFlags } from "../flags.js";
import { setExitStatus } from "../program.js";
import { findOutdated, syncBuild } from "../sync-build.js";
import { counted, printDiagnostics, printLines } from "../terminal.js";
import { noting, watch } from "../watch.js";

interface Flags extends SourceFlags {
  readonly output?: string;
  readonly importExtension: ImportExtension;
  readonly check?: boolean;
  readonly watch?: boolean;
}

export function addBuild(program: Command): void {
  withSolutionFlags(program.command("build").description("run all three generators over a solution"))
    .argument("[dir]", "the solution's folder, or its init description", ".")
    .option("-o, --output <dir>", "the folder to write to (default: `generated` in the solution's folder)")
    .addOption(importExtensionOption())
    .addOption(new Option("--check", "write nothing, and fail if the output is out of date").conflicts("watch"))
    .option("--watch", "build again whenever a description changes")
    .action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { build } = await import("../../operations/build.js");
  const options = { ...optionsOf(flags), outDir: flags.output, importExtension: flags.importExtension };
  const once = (host?: Host): BuildResult => {
    const result = build(path, { ...options, host });
    printDiagnostics(result.diagnostics);
    setExitStatus(result.ok && (flags.check === true ? verify(result) : write(result)));
    return result;
  };
  if (flags.watch !== true) return void once();

  const [{ walk }, { nodeHost }] = await Promise.all([
    import("../../source/walk.js"),
    import("../../source/node-host.js"),
  ]);
  const folders = [nodeHost.stat(path)?.kind === "file" ? dirname(path) : path, ...(flags.includeDir ?? [])];
  await watch(
    () => folders.flatMap((folder) => walk(nodeHost, folder).files),
    () => {
      const { host, missed, searched } = noting(nodeHost);
      const { inputs, ok } = once(host);
      printLines(process.stdout, ["watching for changes"]);
      // What a faulty build lacks may appear anywhere in the project, under any name.
      return [...inputs, ...missed, ...(ok ? [] : searched)];
    },
  );
}

function verify(result: BuildResult): boolean {
  const outdated = findOutdated(result);
  printDiagnostics(outdated);
  if (outdated.length === 0) printLines(process.stdout, [`${printable(result.outDir)} is up to date`]);
  return outdated.length === 0;
}

function write(result: BuildResult): boolean {
  const synced = syncBuild(result);
  if (synced === undefined) return false;
  const { changed, removed } = synced;
  printLines(process.stdout, [
    `${counted(result.outputs.length, "file")} in ${printable(result.outDir)}: ${changed} written, ${removed} removed`,
  ]);
  return true;
}
