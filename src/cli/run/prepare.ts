import { basename, extname, join, posix } from "node:path";
import { pathToFileURL } from "node:url";
import { Reporter } from "../../diagnostics/reporter.js";
import { runtimePath } from "../../kernel/process.js";
import { buildSolution } from "../../operations/build.js";
import type { Options } from "../../solution/options.js";
import { nodeHost } from "../../source/node-host.js";
import { syncBuild } from "../sync-build.js";
import { printDiagnostics } from "../terminal.js";
import { bundleGenerated, bundleProgram } from "./bundler/bundle.js";
import { GeneratedCode } from "./bundler/generated-code.js";
import { layout, load, type Prepared } from "./manifest.js";
import { findPrograms } from "./programs.js";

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
      return [file, posix.join(layout.programs, `${index}-${basename(file, extname(file))}.mjs`)];
    }),
  );
  const root = nodeHost.realPath(folder);
  const bundling = {
    root,
    rootUrl: pathToFileURL(join(root, "/")).href,
    runtimeUrl: pathToFileURL(runtimePath()).href,
    generated: new GeneratedCode(outDir, built.outputs),
    isPortable: false,
  };
  await Promise.all([
    bundleGenerated(bundling, join(scratch, layout.generated)),
    ...[...bundles].map(([file, bundle]) =>
      bundleProgram(
        bundling,
        { entry: nodeHost.realPath(file), outfile: join(scratch, bundle), placeOf: (it) => it },
        reporter,
      ),
    ),
  ]);
  printDiagnostics(
    reporter.diagnostics.sort(({ location: a }, { location: b }) =>
      a.path === b.path ? a.line - b.line : a.path < b.path ? -1 : 1,
    ),
  );
  if (reporter.errorReports > 0) return undefined;
  const tasks = init.tasks.map(({ name }) => ({ name, program: bundles.get(programs.get(name) ?? "") }));
  return load({ tasks, settings: {} }, scratch, folder);
}
