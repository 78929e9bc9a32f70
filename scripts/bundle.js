// Bundles the commands and the package's exports into dist/.
import { rmSync } from "node:fs";
import { build } from "esbuild";
import { generateSources } from "./generate-sources.js";

generateSources();
rmSync("dist/chunks", { recursive: true, force: true });

await build({
  entryPoints: {
    index: "src/index.ts",
    runtime: "src/runtime/index.ts",
    kernel: "src/kernel/index.ts",
    "nk-ts": "src/cli/nk-ts.ts",
    "nk-gen-ts": "src/cli/nk-gen-ts.ts",
    "nk-psl-gen-ts": "src/cli/nk-psl-gen-ts.ts",
    "einit-ts": "src/cli/einit-ts.ts",
  },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  external: ["esbuild", "@hpcc-js/wasm-graphviz"],
  // Some bundled dependencies are CommonJS and load Node's own modules with `require`.
  banner: {
    js: 'import { createRequire as createBundleRequire } from "node:module"; const require = /* @__PURE__ */ createBundleRequire(import.meta.url);',
  },
  logLevel: "warning",
});
