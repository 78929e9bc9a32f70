// Bundles the commands and the package's exports into dist/.
import { rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { generateSources } from "./generate-sources.js";
import { noticesOf } from "./notices.js";

generateSources();
rmSync("dist/chunks", { recursive: true, force: true });

const { metafile } = await build({
  entryPoints: {
    index: "src/index.ts",
    runtime: "src/runtime/index.ts",
    kernel: "src/kernel/index.ts",
    testing: "src/testing/index.ts",
    "nk-ts": "src/cli/nk-ts.ts",
    "nk-gen-ts": "src/cli/nk-gen-ts.ts",
    "nk-psl-gen-ts": "src/cli/nk-psl-gen-ts.ts",
    "einit-ts": "src/cli/einit-ts.ts",
    "editor-worker": "src/editor/results/worker.ts",
    "bundled-kernel": "src/cli/run/main.ts",
    places: "src/cli/run/bundler/places.ts",
  },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  external: ["esbuild", "@hpcc-js/wasm-graphviz", "z3-solver"],
  // Some bundled dependencies are CommonJS and `require` Node's own modules. An import would keep the runtime from browsers.
  banner: { js: "const require = globalThis.process?.getBuiltinModule;" },
  // The package's ES module build loads faster than its CommonJS one, and can be shaken.
  alias: { yaml: "./node_modules/yaml/browser/index.js" },
  minifyWhitespace: true,
  lineLimit: 160,
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
  // places.ts passes a program's own options on to Node.
  logOverride: { "unsupported-dynamic-import": "silent" },
});

writeFileSync("dist/THIRD-PARTY-NOTICES.txt", noticesOf(Object.keys(metafile.inputs)));
