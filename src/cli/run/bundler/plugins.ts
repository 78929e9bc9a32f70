// Which imports stay out of a program's bundle.
import { readFile } from "node:fs/promises";
import { dirname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { ImportKind, OnLoadResult, Plugin, PluginBuild } from "esbuild";
import { nodeHost } from "../../../source/node-host.js";

/** Node's own `require`, under a name that the bundler leaves alone. It counts from the bundle. */
export const nativeRequire = "__nkRequire";

export function isInPackage(path: string): boolean {
  return path.includes(`${sep}node_modules${sep}`);
}

function loadedByNode(path: string): OnLoadResult {
  return { contents: `module.exports = ${nativeRequire}(${JSON.stringify(path)});`, loader: "js" };
}

/** Every import of the runtime gets the kernel's copy, whatever the solution has installed. */
export function singleRuntime(url: string): Plugin {
  const path = url.startsWith("file:") ? fileURLToPath(url) : url;
  return {
    name: "single-runtime",
    setup(build) {
      build.onResolve({ filter: /^nk-ts\/runtime$/ }, ({ kind }) =>
        kind === "require-call" ? { path: "runtime", namespace: "required" } : { path: url, external: true },
      );
      build.onLoad({ filter: /./, namespace: "required" }, () => loadedByNode(path));
    },
  };
}

async function isInModulePackage(path: string): Promise<boolean> {
  for (let folder = dirname(path); folder !== dirname(folder); folder = dirname(folder)) {
    const manifest = await readFile(join(folder, "package.json"), "utf8").catch(() => undefined);
    if (manifest !== undefined) return /"type"\s*:\s*"module"/.test(manifest);
  }
  return false;
}

async function isCommonJs(path: string): Promise<boolean> {
  if (path.endsWith(".node")) return true;
  const text = await readFile(path, "utf8");
  if (text.includes("nk-ts/runtime")) return false;
  if (path.endsWith(".cjs")) return true;
  return !/(?:^|[;}])\s*(?:import|export)(?:\s+[\w$]|\s*[{*"'])/m.test(text) && !(await isInModulePackage(path));
}

/**
 * Node itself loads a CommonJS package, so its add-ons, data files and computed `require`s work. `placeOf` says from
 * where, or has the file bundled after all.
 */
export function nativePackages(placeOf: (file: string) => string | undefined): Plugin {
  return {
    name: "native-packages",
    setup(build) {
      build.onLoad({ filter: /\.(?:c?js|node)$/, namespace: "file" }, async ({ path }) => {
        const isNative = (isInPackage(path) || path.endsWith(".node")) && (await isCommonJs(path));
        const place = isNative ? placeOf(path) : undefined;
        return place === undefined ? undefined : loadedByNode(place);
      });
    },
  };
}

/** Says whether a program may import a file, given by its real path. */
export type ImportWall = (file: string, kind: "script" | "json" | "data") => boolean;

export function walledImports(mayImport: ImportWall): Plugin {
  return {
    name: "walled-imports",
    setup(build) {
      build.onLoad({ filter: /./, namespace: "file" }, ({ path, with: { type } }) => {
        const isScript = type === undefined && /\.(?:[cm]?[jt]sx?|node)$/.test(path);
        const isJson = path.endsWith(".json") && (type ?? "json") === "json";
        if (mayImport(nodeHost.realPath(path), isScript ? "script" : isJson ? "json" : "data")) return undefined;
        return {
          errors: [{ text: "a confined task may import this file only if the configuration lets it `read` it" }],
        };
      });
    },
  };
}

const trial = Symbol("trial");

export async function resolves(build: PluginBuild, path: string, importer: string, kind: ImportKind): Promise<boolean> {
  const { errors } = await build.resolve(path, { importer, resolveDir: dirname(importer), kind, pluginData: trial });
  return errors.length === 0;
}

/** A `require` of a package that is not installed fails when it runs, if it ever does. */
export const optionalPackages: Plugin = {
  name: "optional-packages",
  setup(build) {
    build.onResolve({ filter: /^[^./]/, namespace: "file" }, async ({ path, importer, kind, pluginData }) => {
      if (kind !== "require-call" || pluginData === trial) return undefined;
      return (await resolves(build, path, importer, kind)) ? undefined : { path, external: true };
    });
  },
};
