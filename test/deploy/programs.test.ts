import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { Reporter } from "../../src/diagnostics/reporter.js";
import { bundleGenerated, bundleProgram } from "../../src/cli/run/bundler/bundle.js";
import { GeneratedCode } from "../../src/cli/run/bundler/generated-code.js";
import { runtimePath } from "../../src/kernel/process.js";
import { scratch } from "../support/scratch.js";

/** `generated` is what the run has made, by file name. */
function bundlingOf(files, generated = {}) {
  const root = scratch(files);
  const outputs = Object.entries(generated).map(([path, text]) => ({ path, text }));
  const urls = { rootUrl: `file://${root}/`, runtimeUrl: `file://${runtimePath()}` };
  return { root, ...urls, generated: new GeneratedCode(`${root}/generated`, outputs), isPortable: false };
}

/** The lines that the first of the files prints as a program, with ROOT for its folder. */
async function linesOf(files, generated = {}) {
  const bundling = bundlingOf(files, generated);
  const plan = {
    entry: `${bundling.root}/${Object.keys(files)[0]}`,
    outfile: `${scratch()}/p.mjs`,
    placeOf: (it) => it,
  };
  const reporter = new Reporter();
  await bundleProgram(bundling, plan, reporter);
  expect(reporter.diagnostics).toEqual([]);
  const flags = ["--enable-source-maps", "--experimental-import-meta-resolve"];
  const { stdout, stderr } = spawnSync(process.execPath, [...flags, plan.outfile], { encoding: "utf8" });
  return (stdout + stderr).replaceAll(bundling.root, "ROOT").trimEnd().split("\n");
}

test("the kernel gets the generated code from memory, whatever lies in the output folder", async () => {
  const names = { security: "const createSecurityModule =", audit: "const decodeAuditRecord =", einit: "default" };
  const texts = (extension, value) =>
    Object.entries(names).map(([name, start]) => [`generated/${name}.${extension}`, `export ${start} "${value}";`]);
  const onDisk = Object.fromEntries([...texts("ts", "another build"), ...texts("js", "stale")]);
  const outfile = `${scratch()}/generated.mjs`;
  await bundleGenerated(bundlingOf(onDisk, Object.fromEntries(texts("ts", "own"))), outfile);
  expect(Object.values(await import(outfile))).toEqual(["own", "own", "own"]);
});

test("so does a program, once, however it names the file", async () => {
  const names = ["../generated/A.idl.js", "../generated/A.idl.ts", "../generated/A.idl", "@gen/A.idl.js", "a", "#a"];
  const files = {
    "src/main.ts": `${names.map((name, index) => `import { it as it${index} } from "${name}";`).join("")}
      import { it as gone } from "../generated/Gone.idl.js";
      const name = "A";
      const all = [${names.map((_, index) => `it${index}`)}, (await import(\`../generated/\${name}.idl.js\`)).it];
      console.log(...new Set(all), gone);`,
    "generated/A.idl.ts": `export const it = "another build";`,
    "generated/A.idl.js": `export const it = "stale";`,
    "package.json": `{ "imports": { "#a": "./generated/A.idl.js" } }`,
    "tsconfig.json": `{ "compilerOptions": { "paths": { "@gen/*": ["./generated/*"], "a": ["./generated/A.idl.ts"] } } }`,
  };
  const generated = { "A.idl.ts": "export const it = [1];", "Gone.idl.ts": "export const it = 2;" };
  expect(await linesOf(files, generated)).toEqual(["[ 1 ] 2"]);
});

test("every form of `import.meta` names the source file, which keeps its tsconfig and its lines", async () => {
  const files = {
    "src/main.ts": `#!/usr/bin/env node
      import { meta } from "./deep/a b.js";
      const { url, main } = import.meta, key = "filename";
      console.log(url, main, import.meta[key], import.meta?.dirname, "import.meta.url", process.argv[1]);
      console.log(meta.url, meta.main, meta.resolve("./x.txt"), meta.resolve("near"), meta.resolve("fs"));
      class A { @((_, key) => console.log(key)) legacy() {} }
      console.log(new Error().stack.split("\\n")[1].match(/ROOT|main.*\\d/)[0]);`,
    "src/deep/a b.ts": `import { T } from "./t.js"; export { T }; export const meta = import.meta;`,
    "src/deep/t.ts": "export type T = 1;",
    "src/deep/node_modules/near/index.js": "",
    "tsconfig.json": `{ "compilerOptions": { "experimentalDecorators": true } }`,
  };
  expect(await linesOf(files)).toEqual([
    "file://ROOT/src/main.ts true ROOT/src/main.ts ROOT/src import.meta.url ROOT/src/main.ts",
    "file://ROOT/src/deep/a%20b.ts false file://ROOT/src/deep/x.txt file://ROOT/src/deep/node_modules/near/index.js node:fs",
    "legacy",
    "main.ts:7:19",
  ]);
});

test("a computed import shares the program's modules, and a missing one fails only when it runs", async () => {
  const files = {
    "src/main.ts": `import { state } from "./state.js";
      import { connect } from "nk-ts/runtime";
      const load = (name) => import(name);
      const codeOf = (promise) => promise.then(() => "loaded", (failure) => failure.code ?? failure.name);
      for (const name of ["typed", "plain"]) console.log((await import(\`./plug/\${name}.js\`)).it === state);
      console.log((await load("./st" + "ate.js")).state === state, (await load("./named.js")).it === state);
      console.log((await load(import.meta.dirname + "/../outside.mjs")).connect === connect, (await load("pack")).it);
      for (const name of ["broken", "none"]) console.log(await codeOf(import("./plug/" + name + ".js")));
      console.log(await codeOf(import("absent")), await codeOf(import("./absent.js")), { import: () => "method" }.import());`,
    "src/state.ts": "export const state: object = {};",
    "src/named.ts": `export { state as it } from "./state.js";`,
    "src/plug/typed.ts": `export { state as it } from "../state.js";`,
    "src/plug/plain.js": `export { state as it } from "../state.js";`,
    "src/plug/broken.js": "export const = ;",
    "outside.mjs": `export { connect } from "nk-ts/runtime";`,
    "package.json": `{ "type": "module" }`,
    "node_modules/pack/index.js": `exports.it = "package";`,
  };
  expect(await linesOf(files)).toEqual([
    "true",
    "true",
    "true true",
    "true package",
    "SyntaxError",
    "ERR_MODULE_NOT_FOUND",
    "ERR_MODULE_NOT_FOUND ERR_MODULE_NOT_FOUND method",
  ]);
});

test("a CommonJS file has its own `require` and `__dirname`", async () => {
  const files = {
    "main.cjs": `if (require.main === module) console.log(...require("./deep/a.cjs"));`,
    "deep/a.cjs": `const name = "./b.json", optional = () => require("absent");
      module.exports = [__dirname, require(name), require.resolve(name), require.main === module];
      try { optional(); } catch ({ code }) { module.exports.push(code); }`,
    "deep/b.json": "7",
  };
  expect(await linesOf(files)).toEqual(["ROOT/deep 7 ROOT/deep/b.json false MODULE_NOT_FOUND"]);
});
