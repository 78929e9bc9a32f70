// Bundles the commands and the package's exports into dist/. With `--names`, functions keep theirs, for profiles and stack traces.
import { isAscii } from "node:buffer";
import { rmSync, writeFileSync } from "node:fs";
import { init, parse } from "es-module-lexer";
import { build } from "esbuild";
import { generateSources } from "./generate-sources.js";
import { noticesOf } from "./notices.js";

const commands = ["nk-ts", "nk-gen-ts", "nk-psl-gen-ts", "einit-ts"];

const common = {
  outdir: "dist",
  bundle: true,
  platform: "node",
  target: "node20.19",
  external: ["esbuild", "@hpcc-js/wasm-graphviz", "z3-solver"],
  // The package's ES module build loads faster than its CommonJS one, and can be shaken.
  alias: { yaml: "./node_modules/yaml/browser/index.js" },
  minifyWhitespace: true,
  lineLimit: 160,
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
  // places.ts passes a program's own options on to Node.
  logOverride: { "unsupported-dynamic-import": "silent" },
};
const commonJs = { ...common, format: "cjs", outExtension: { ".js": ".cjs" } };

function bundleModules() {
  return build({
    ...common,
    entryPoints: {
      index: "src/index.ts",
      runtime: "src/runtime/index.ts",
      kernel: "src/kernel/index.ts",
      testing: "src/testing/index.ts",
      "editor-server": "src/editor/server.ts",
      "editor-worker": "src/editor/results/worker.ts",
      "bundled-kernel": "src/cli/run/main.ts",
      places: "src/cli/run/bundler/places.ts",
    },
    chunkNames: "chunks/[name]-[hash]",
    splitting: true,
    format: "esm",
    // Some bundled dependencies are CommonJS and `require` Node's own modules. An import would keep the runtime from browsers.
    banner: { js: "const require = globalThis.process?.getBuiltinModule;" },
  });
}

/** Keeps from every command's start what few commands use. */
const leftOut = {
  name: "left-out",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /\/editor\/server\.js$/ }, () => ({ path: "./editor-server.js", external: true }));
    // Commander needs this only for subcommands that are programs of their own.
    onResolve({ filter: /^node:child_process$/ }, ({ importer, path }) =>
      /node_modules.commander/.test(importer) ? { path, namespace: "empty" } : undefined,
    );
    onLoad({ filter: /^/, namespace: "empty" }, () => ({ contents: "" }));
  },
};

/** The function that src/cli/launch expects. */
function asCommand(code) {
  const starts = parse(code)[0].flatMap(({ d: parenthesis, ss: start }) => (parenthesis < 0 ? [] : [start]));
  const pieces = [0, ...starts].map((start, index) => code.slice(start, starts[index]));
  const body = pieces.map((piece, index) => (index === 0 ? piece : piece.replace("import", "__importModule")));
  return Buffer.from(`(function (require, __filename, __importModule) {"use strict";${body.join("")}})\n`);
}

/** A command is one script, since V8 can cache the bytecode of that in every version of Node. */
async function bundleCommands() {
  const result = await build({
    ...commonJs,
    entryPoints: commands.map((name) => `src/cli/${name}.ts`),
    // It is only ever given to `createRequire`, which also takes a path.
    define: { "import.meta.url": "__filename" },
    plugins: [leftOut],
    // The script is read whole at every start.
    minifyIdentifiers: !process.argv.includes("--names"),
    minifySyntax: true,
    write: false,
  });
  await init;
  for (const { path, text } of result.outputFiles) {
    const script = asCommand(text);
    if (!isAscii(script)) throw new Error(`${path} must be ASCII: use escapes in regular expressions and raw strings`);
    writeFileSync(path, script);
  }
  return result;
}

generateSources();
// The commands are `.cjs` files, and an earlier release's build leaves them behind as `.js`.
const stale = ["chunks", "cache", "nk-ts.js", "nk-gen-ts.js", "nk-psl-gen-ts.js", "einit-ts.js"];
for (const name of stale) rmSync(`dist/${name}`, { recursive: true, force: true });
await build({ ...commonJs, entryPoints: { launch: "src/cli/launch/index.ts" } });
const results = await Promise.all([bundleModules(), bundleCommands()]);
const inputs = new Set(results.flatMap(({ metafile }) => Object.keys(metafile.inputs)));
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", noticesOf([...inputs]));
