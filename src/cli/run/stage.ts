// Fills a folder with a solution's code: for `run`, or for a bundle.
import { writeFileSync } from "node:fs";
import { basename, dirname, extname, isAbsolute, join, posix, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { reportOpenings } from "../../analysis/lints/deployment.js";
import type { Code } from "../../diagnostics/catalogue.js";
import { Reporter } from "../../diagnostics/reporter.js";
import { locate } from "../../diagnostics/span.js";
import { runtimePath } from "../../kernel/process.js";
import type { BuiltSolution } from "../../operations/build.js";
import type { Config } from "../../solution/config.js";
import type { Options } from "../../solution/options.js";
import { nodeHost } from "../../source/node-host.js";
import { realPlace } from "../../source/real-place.js";
import { printDiagnostics } from "../terminal.js";
import { bundleGenerated, bundleProgram } from "./bundler/bundle.js";
import { GeneratedCode } from "./bundler/generated-code.js";
import { installedCode } from "./bundler/installed.js";
import { importWall } from "./import-wall.js";
import { layout, type Manifest, type Opening, type OutsideCode, type TaskEntry } from "./manifest.js";
import { findPrograms } from "./programs.js";
import { reportOverlookedConfig, reportUnknownNames } from "./settings.js";

export interface StageOptions extends Options {
  /** Confines the tasks even if the configuration does not. */
  readonly confine?: boolean | undefined;
  /** The tasks that need no program. */
  readonly standIns?: readonly string[] | undefined;
}

/** Where the programs find what is not bundled into them. */
export interface Placement {
  readonly isPortable: boolean;
  /** See `nativePackages`. */
  readonly placeOf: (file: string) => string | undefined;
  /** From a program's files that lie in packages: those that Node is to load, and all of them. */
  readonly codeOf: (native: readonly string[], all: readonly string[]) => OutsideCode;
}

const noProgram = { program: undefined, code: { paths: [], links: [] } };

function folderOf(config: Config | undefined, root: string): string {
  return config === undefined ? root : nodeHost.realPath(dirname(config.path));
}

/** A relative path stays one, so that it moves along with a bundle. */
function openingsOf(config: Config | undefined, task: string, root: string): Opening[] {
  const base = folderOf(config, root);
  return (["write", "read"] as const).flatMap((key) =>
    (config?.tasks.get(task)?.[key] ?? []).map(({ given, span }) => ({
      path: isAbsolute(given) ? given : relative(root, resolve(base, given)) || ".",
      isWritable: key === "write",
      location: locate(span),
    })),
  );
}

/** Undefined when it has printed a fault. */
export async function stage(
  { init, initPath, folder, outDir, outputs, config, policy }: BuiltSolution,
  options: StageOptions,
  { isPortable, placeOf, codeOf }: Placement,
  into: string,
): Promise<Manifest | undefined> {
  if (init === undefined || policy === undefined) return undefined;
  const isConfined = options.confine === true || config?.confine === true;
  const hasOwnRuntime = isConfined || isPortable;
  const names = init.tasks.map(({ name }) => name);
  const reporter = new Reporter();
  reporter.waive(...([...(options.allow ?? []), ...(config?.allow ?? [])] as Code[]));
  if (options.useConfig !== false) reportOverlookedConfig([folder, initPath ?? folder], config, isConfined, reporter);
  if (config !== undefined) reportUnknownNames(config, names, policy, options, reporter);
  if (config !== undefined && hasOwnRuntime) reportOpenings(config, names, nodeHost, reporter);

  const root = nodeHost.realPath(folder);
  const bundling = {
    root,
    rootUrl: isPortable ? "../" : pathToFileURL(join(root, "/")).href,
    runtimeUrl: hasOwnRuntime ? `./${basename(layout.runtime)}` : pathToFileURL(runtimePath()).href,
    generated: new GeneratedCode(outDir, outputs),
    isPortable,
  };
  const withPrograms = init.tasks.filter(({ name }) => options.standIns?.includes(name) !== true);
  const files = findPrograms({ ...init, tasks: withPrograms }, folder, outDir, reporter);
  const placed = (isConfined ? names : []).map((name) => ({
    name,
    openings: openingsOf(config, name, root).map((it) => ({
      ...it,
      path: realPlace(nodeHost, resolve(root, it.path)),
    })),
  }));
  const bundle = async (file: string, index: number): Promise<[string, Pick<TaskEntry, "program" | "code">]> => {
    const program = posix.join(layout.programs, `${index}-${basename(file, extname(file))}.mjs`);
    const native = new Set<string>();
    const noting = (path: string): string | undefined => {
      const place = placeOf(path);
      if (place !== undefined) native.add(path);
      return place;
    };
    const entry = nodeHost.realPath(file);
    const users = placed.map(({ name, openings }) => ({ isOwn: files.get(name) === file, openings }));
    const mayImport = isConfined ? importWall(entry, users, [root, folderOf(config, root)]) : undefined;
    const plan = { entry, outfile: join(into, program), placeOf: noting, mayImport };
    const inPackages = await bundleProgram(bundling, plan, reporter);
    return [file, { program, code: hasOwnRuntime ? codeOf([...native].sort(), inPackages) : noProgram.code }];
  };
  const [bundled] = await Promise.all([
    Promise.all([...new Set(files.values())].map(bundle)),
    bundleGenerated(bundling, join(into, layout.generated)),
  ]);
  if (hasOwnRuntime) writeFileSync(join(into, layout.runtime), await installedCode("runtime"));
  printDiagnostics(
    reporter.diagnostics.sort(({ location: a }, { location: b }) =>
      a.path === b.path ? a.line - b.line : a.path < b.path ? -1 : 1,
    ),
  );
  if (reporter.errorReports > 0) return undefined;

  const programs = new Map(bundled);
  const tasks = names.map((name): TaskEntry => {
    const own = config?.tasks.get(name);
    const walls = {
      openings: openingsOf(config, name, root),
      hasNetwork: own?.network !== undefined,
      memory: own?.memory,
    };
    return { name, ...(programs.get(files.get(name) ?? "") ?? noProgram), ...walls };
  });
  const guarded = isPortable ? [layout.main] : config === undefined ? [] : [nodeHost.realPath(config.path)];
  const settings = {
    lifeCycles: Object.fromEntries(config?.lifeCycles ?? []),
    omissions: config?.omissions.map(({ name }) => name) ?? [],
  };
  return { tasks, isConfined, guarded, hasOwnRuntime, settings };
}
