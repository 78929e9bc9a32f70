// What makes a bundled program behave as if it ran from its own files.
import { readFile } from "node:fs/promises";
import { dirname, extname, join, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { type Loader, type Plugin, transform } from "esbuild";
import { runtimePath } from "../../kernel/process.js";

/** Node's own `require`, under a name that the bundler leaves alone. */
export const nativeRequire = "__nkRequire";

/** Every import of the runtime gets the kernel's copy, whatever the solution has installed. */
export const singleRuntime: Plugin = {
  name: "single-runtime",
  setup(build) {
    const path = runtimePath();
    build.onResolve({ filter: /^nk-ts\/runtime$/ }, ({ kind }) => ({
      path: kind === "require-call" ? path : pathToFileURL(path).href,
      external: true,
    }));
  },
};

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

/** Node loads CommonJS packages from where they are, so their add-ons, data files and computed `require`s work. */
export const nativePackages: Plugin = {
  name: "native-packages",
  setup(build) {
    build.onLoad({ filter: /\.(?:c?js|node)$/ }, async ({ path }) => {
      const isPackage = path.includes(`${sep}node_modules${sep}`) || path.endsWith(".node");
      if (!isPackage || !(await isCommonJs(path))) return undefined;
      return { contents: `module.exports = ${nativeRequire}(${JSON.stringify(path)});`, loader: "js" };
    });
  },
};

/** `import.meta.url` and its kin name the source file, not the bundle. */
export const sourceLocations: Plugin = {
  name: "source-locations",
  setup(build) {
    build.onLoad({ filter: /\.[cm]?[jt]s$/ }, async ({ path }) => {
      const text = await readFile(path, "utf8");
      if (!/import\.meta|__dirname|__filename/.test(text)) return undefined;
      const [url, file, folder] = [pathToFileURL(path).href, path, dirname(path)];
      const values = {
        "import.meta.url": url,
        "import.meta.filename": file,
        "import.meta.dirname": folder,
        __filename: file,
        __dirname: folder,
      };
      const define = Object.fromEntries(Object.entries(values).map(([name, it]) => [name, JSON.stringify(it)]));
      const loader: Loader = extname(path).endsWith("ts") ? "ts" : "js";
      // A file with a fault is left to the bundler, which reports it.
      const result = await transform(text, { loader, define, sourcefile: path, sourcemap: "inline" }).catch(() => null);
      return result && { contents: result.code, loader: "js" };
    });
  },
};
