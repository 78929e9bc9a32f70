import { basename, extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { Reporter } from "../../diagnostics/reporter.js";
import { buildSolution } from "../../operations/build.js";
import type { RunOptions } from "../../kernel/options.js";
import type { AuditDecoder } from "../../runtime/security/audit-decoder.js";
import type { Options } from "../../solution/options.js";
import { syncBuild } from "../sync-build.js";
import { printDiagnostics } from "../terminal.js";
import { bundleGenerated, bundleProgram } from "./bundle.js";
import { findPrograms } from "./programs.js";

interface Generated extends Pick<RunOptions, "createSecurityModule" | "einit"> {
  readonly decodeAuditRecord: AuditDecoder;
}

export interface Prepared extends Generated, Pick<RunOptions, "findProgram" | "cwd"> {
  readonly taskNames: readonly string[];
}

/** Builds a solution, and bundles its programs into `scratch`. Undefined when it has printed a fault. */
export async function prepare(path: string, options: Options, scratch: string): Promise<Prepared | undefined> {
  const built = buildSolution(path, options, true);
  printDiagnostics(built.diagnostics);
  const { init, folder, outDir } = built;
  if (!built.ok || init === undefined || syncBuild(built) === undefined) return undefined;

  const reporter = new Reporter();
  const programs = findPrograms(init, folder, outDir, reporter);
  const bundles = new Map(
    [...new Set(programs.values())].map((file, index) => {
      return [file, join(scratch, `${index}-${basename(file, extname(file))}.mjs`)];
    }),
  );
  const generated = join(scratch, "generated.mjs");
  await Promise.all([
    bundleGenerated(outDir, generated),
    ...[...bundles].map(([file, bundle]) => bundleProgram(file, bundle, reporter)),
  ]);
  printDiagnostics(
    reporter.diagnostics.sort(({ location: a }, { location: b }) =>
      a.path === b.path ? a.line - b.line : a.path < b.path ? -1 : 1,
    ),
  );
  if (reporter.errorReports > 0) return undefined;
  return {
    ...((await import(pathToFileURL(generated).href)) as Generated),
    findProgram: ({ name }) => bundles.get(programs.get(name) ?? ""),
    cwd: folder,
    taskNames: init.tasks.map(({ name }) => name),
  };
}
