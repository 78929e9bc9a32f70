// What makes each file of a bundled program behave as if it ran from its own place.
import { readFile } from "node:fs/promises";
import { build as buildAlone, type OnLoadResult, type Plugin, type PluginBuild } from "esbuild";
import { resolves } from "./plugins.js";

/** Each file gets a module of this name for itself: see `SourceFile`. */
export const ownModule = "nk-ts:file";

/** `__nkIm` and `__nkReq` are as long as the words that they replace, which keeps the source map true. */
const members = { meta: "__nkMeta", filename: "__nkFile", dirname: "__nkDir", load: "__nkIm", require: "__nkReq" };
const define = {
  "import.meta": members.meta,
  __filename: members.filename,
  __dirname: members.dirname,
  require: members.require,
};
const placeholder = "/* nk-ts:file */";
const mayDependOnPlace = /\bimport\s*[.(/]|__dirname|__filename|\brequire\b(?!\(["'][^"']*["']\))/;
/** The bundler follows a `require` of a literal, or of a pattern that starts with a relative folder. */
const followedRequire = /__nkReq(?=\((?:"[^"]*"\)|["`]\.\.?\/))/g;

export interface SourceFileOptions {
  readonly entry: string;
  /** Told of each `import()` that is left to run time, with its argument and all the code of its file. */
  readonly onComputed: (importer: string, argument: string, code: string) => void;
}

/** The file as JavaScript under its own tsconfig.json. Undefined leaves it to the bundler, which reports its faults. */
async function compiled(path: string, isEntry: boolean, target: string | string[] = []): Promise<string | undefined> {
  const result = await buildAlone({
    entryPoints: [path],
    outfile: `${path}.js`,
    write: false,
    platform: "node",
    target,
    define: isEntry ? { ...define, "require.main": "module" } : define,
    banner: { js: placeholder },
    sourcemap: "inline",
    logLevel: "silent",
  }).catch(() => undefined);
  return result?.outputFiles[0]?.text;
}

async function rewrite(build: PluginBuild, path: string, options: SourceFileOptions): Promise<OnLoadResult | null> {
  if (!mayDependOnPlace.test(await readFile(path, "utf8"))) return null;
  const text = await compiled(path, path === options.entry, build.initialOptions.target);
  if (text === undefined) return null;
  const { parse } = await import("es-module-lexer/js");
  const [imports, , , isModule] = parse(text);
  let code = text.replace(followedRequire, "require");
  for (const { n: literal, d: opening, ss: start, s, e } of imports) {
    if (opening < 0 || (literal !== undefined && (await resolves(build, literal, path, "dynamic-import")))) continue;
    code = code.slice(0, start) + members.load + code.slice(start + members.load.length);
    if (literal === undefined) options.onComputed(path, text.slice(s, e), text);
  }
  const used = Object.entries(members).filter(([, name]) => code.includes(name));
  if (used.length === 0 && !text.includes("module")) return null;
  const list = used.map((pair) => pair.join(isModule ? " as " : ": ")).join(", ");
  const opening = isModule ? `import { ${list} } from "${ownModule}";` : `var { ${list} } = require("${ownModule}");`;
  // Only TypeScript's loader lets a file pass on a type that it has imported like a value.
  const loader = /\.[cm]?tsx?$/.test(path) ? "ts" : "js";
  return { contents: code.replace(placeholder, used.length > 0 ? opening : ""), loader };
}

export function sourceFiles(options: SourceFileOptions): Plugin {
  return {
    name: "source-files",
    setup(build) {
      build.onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: "file" }, ({ path }) => rewrite(build, path, options));
    },
  };
}
