import { buildSolution } from "../../operations/build.js";
import { nodeHost } from "../../source/node-host.js";
import { syncBuild } from "../sync-build.js";
import { printDiagnostics } from "../terminal.js";
import { load, type Prepared } from "./load.js";
import { closureOf, hasAddon, packageOf } from "./packages.js";
import { type Placement, stage, type StageOptions } from "./stage.js";

/** Packages stay where they are installed. */
const inPlace: Placement = {
  isPortable: false,
  placeOf: (file) => file,
  codeOf(native, all) {
    const used = new Map(all.flatMap((file) => packageOf(file) ?? []).map((it) => [it.folder, it]));
    const loaded = new Set(native.map((file) => packageOf(file)?.folder));
    // What a bundled package imports is bundled too, but it may still read its own files.
    const needed = closureOf([...used.values()].filter(({ folder }) => loaded.has(folder) || hasAddon(folder)));
    const loose = native.filter((file) => packageOf(file) === undefined);
    return {
      paths: [...new Set([...used.keys(), ...needed.map(({ folder }) => folder), ...loose])],
      links: needed.filter(({ path, folder }) => path !== folder).map(({ path, folder }) => ({ path, target: folder })),
    };
  },
};

/** Builds a solution, and bundles its programs into `scratch`. Undefined when it has printed a fault. */
export async function prepare(path: string, options: StageOptions, scratch: string): Promise<Prepared | undefined> {
  const built = buildSolution(path, options, true);
  printDiagnostics(built.diagnostics);
  if (!built.ok || syncBuild(built) === undefined) return undefined;
  const manifest = await stage(built, options, inPlace, scratch);
  return manifest && load(manifest, nodeHost.realPath(scratch), nodeHost.realPath(built.folder));
}
