// Packs the extension into nk-ts.vsix. The repository's own `npm ci` must have run, since the server is taken from it.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { noticesOf } from "../../scripts/notices.js";

process.chdir(import.meta.dirname);
const root = "../..";
const copy = (from, to, filter) => cpSync(from, to, { recursive: true, filter });

rmSync("dist", { recursive: true, force: true });
for (const name of readdirSync(join(root, "grammars")).filter((it) => it.endsWith(".tmLanguage.json")))
  copy(join(root, "grammars", name), join("dist/grammars", name));
copy(join(root, "schemas"), "dist/schemas");
for (const path of [
  "package.json",
  "bin/nk-ts.js",
  "bin/package.json",
  "dist",
  "node_modules/z3-solver",
  "node_modules/async-mutex",
  "node_modules/tslib",
])
  copy(join(root, path), join("dist/server", path), (it) => !/\.d\.ts$|\.map$|dist.cache$/.test(it));

const { metafile } = await build({
  absWorkingDir: import.meta.dirname,
  entryPoints: ["src/extension.js"],
  outfile: "dist/extension.cjs",
  external: ["vscode"],
  bundle: true,
  platform: "node",
  target: "node20",
  metafile: true,
  logLevel: "warning",
});
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", noticesOf(Object.keys(metafile.inputs)));

const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
await createVSIX({
  packagePath: process.argv[2] ?? "nk-ts.vsix",
  version,
  updatePackageJson: false,
  dependencies: false,
  skipLicense: true,
  allowMissingRepository: true,
});
