// The code that ties a bundled program to the solution's folder.
import { relative, sep } from "node:path";
import type { Plugin } from "esbuild";
import { installedCode } from "./installed.js";
import { nativeRequire } from "./plugins.js";
import { ownModule } from "./source-files.js";

export interface Places {
  /** The real path of the solution's folder. */
  readonly root: string;
  /** The URLs, which may count from the bundle, at which the running program finds that folder and the runtime. */
  readonly rootUrl: string;
  readonly runtimeUrl: string;
}

const text = JSON.stringify;

function urlFrom(root: string, path: string): string {
  return text(`./${relative(root, path).split(sep).map(encodeURIComponent).join("/")}`);
}

function fromBundle(url: string): string {
  return `new globalThis.URL(${text(url)}, import.meta.url).href`;
}

export function bannerOf({ root, rootUrl }: Places, entry: string): string {
  return [
    'import { createRequire as __nkCreateRequire } from "node:module";',
    'import { fileURLToPath as __nkPathOf } from "node:url";',
    `process.argv[1] = __nkPathOf(new globalThis.URL(${urlFrom(root, entry)}, ${fromBundle(rootUrl)}));`,
    `const ${nativeRequire} = __nkCreateRequire(import.meta.url), require = __nkCreateRequire(process.argv[1]);`,
  ].join(" ");
}

/** Makes the module that each rewritten file imports. `modules` are the files that a computed import can reach. */
export function ownModules({ root, rootUrl, runtimeUrl }: Places, entry: string, modules: Iterable<string>): Plugin {
  const loaders = [...modules].sort().map((path) => `${urlFrom(root, path)}: () => import(${text(path)})`);
  const program = `export default { root: ${fromBundle(rootUrl)}, runtime: ${fromBundle(runtimeUrl)},
    entry: ${urlFrom(root, entry)}, modules: { ${loaders.join(", ")} } };`;
  const own = (url: string): string => `import { sourceFile } from "nk-ts:places";
    import program from "nk-ts:program";
    export const { meta, filename, dirname, load, require } = sourceFile(program, ${url});`;
  return {
    name: "own-modules",
    setup(build) {
      build.onResolve({ filter: /^nk-ts:/ }, ({ path, importer }) => ({
        namespace: "nk-ts",
        path: path === ownModule ? urlFrom(root, importer) : path.slice("nk-ts:".length),
      }));
      build.onLoad({ filter: /./, namespace: "nk-ts" }, async ({ path }) => ({
        contents: path === "program" ? program : path === "places" ? await installedCode(path) : own(path),
        resolveDir: root,
      }));
    },
  };
}
