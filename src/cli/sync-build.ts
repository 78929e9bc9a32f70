import { readdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { Reporter } from "../diagnostics/reporter.js";
import { pathSpan } from "../diagnostics/span.js";
import type { BuildResult } from "../operations/build.js";
import { banner, generatedMark, type Output } from "../emit/generated-file.js";
import { reasonOf } from "../source/host.js";
import { readIfFile, reportUnwritable, writeOutputs } from "./write.js";

/** Lists what `build` wrote into a folder, so that it never removes a file that someone else put there. */
const manifestName = ".nk-ts-build";

function manifestOf({ outDir, outputs }: BuildResult, stale: readonly string[]): Output {
  const names = [...outputs.map(({ path }) => path), ...stale].map((path) => basename(path)).sort();
  return {
    path: join(outDir, manifestName),
    text: [`# ${banner("nk-ts", "the last build")}`, ...names, ""].join("\n"),
  };
}

function isGenerated(path: string): boolean {
  return generatedMark.test(readIfFile(path) ?? "");
}

/** The files of an earlier build that this one does not make. One that has lost its mark is someone's own by now. */
function staleFiles({ outDir, outputs }: BuildResult): string[] {
  const listed = new Set(readIfFile(join(outDir, manifestName))?.split(/\r?\n/));
  for (const { path } of outputs) listed.delete(basename(path));
  const present = listed.size === 0 ? [] : readdirSync(outDir).sort();
  return present
    .filter((name) => listed.has(name))
    .map((name) => join(outDir, name))
    .filter(isGenerated);
}

function remove(path: string): boolean {
  try {
    rmSync(path, { force: true });
    return true;
  } catch (failure) {
    reportUnwritable(path, reasonOf(failure));
    return false;
  }
}

export interface Synced {
  readonly changed: number;
  readonly removed: number;
}

/** Brings the output folder up to date. Undefined when it has printed a fault. */
export function syncBuild(result: BuildResult): Synced | undefined {
  const stale = staleFiles(result);
  // The list goes first and keeps the stale files until they are gone, so that an interruption orphans none.
  const manifest = manifestOf(result, stale);
  const outputs = [manifest, ...result.outputs];
  const own = outputs.find(({ path }) => readIfFile(path) && !isGenerated(path));
  if (own !== undefined) {
    reportUnwritable(own.path, "a file that was not generated is in its place");
    return undefined;
  }
  const options = { inputs: result.inputs, ownNames: true };
  const changed = writeOutputs(outputs, options);
  if (changed === undefined || !stale.every(remove)) return undefined;
  if (stale.length > 0 && writeOutputs([manifestOf(result, [])], options) === undefined) return undefined;
  return { changed: changed.filter((path) => path !== manifest.path).length, removed: stale.length };
}

/** An error for each file that a build would write or remove. Line ends do not count, since git may change them. */
export function findOutdated(result: BuildResult): Diagnostic[] {
  const reporter = new Reporter();
  for (const { path, text } of result.outputs) {
    const present = readIfFile(path)?.replaceAll("\r\n", "\n");
    if (present !== text)
      reporter.report("stale-output", pathSpan(path), { state: present === undefined ? "missing" : "out of date" });
  }
  for (const path of staleFiles(result)) reporter.report("stale-output", pathSpan(path), { state: "no longer needed" });
  return reporter.diagnostics;
}
