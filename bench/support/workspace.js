import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { transformSync } from "esbuild";

export const root = resolve(import.meta.dirname, "../..");
export const peers = join(root, "bench/node_modules");
export const command = (name) => join(root, "bin", `${name}.js`);
export const pbjs = join(peers, "protobufjs-cli/bin/pbjs");

/** A temporary folder in which `nk-ts` and protobufjs are installed. */
export function createScratch() {
  const scratch = mkdtempSync(join(tmpdir(), "nk-ts-bench-"));
  mkdirSync(join(scratch, "node_modules"));
  symlinkSync(root, join(scratch, "node_modules/nk-ts"), "junction");
  symlinkSync(join(peers, "protobufjs"), join(scratch, "node_modules/protobufjs"), "junction");
  writeFileSync(join(scratch, "package.json"), '{ "type": "module" }');
  return scratch;
}

export function createFolder(scratch, files) {
  const folder = mkdtempSync(join(scratch, "work-"));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

/** Builds a solution as a user would, and strips the types from its code. */
export function buildSolution(scratch, files) {
  const folder = createFolder(scratch, files);
  execFileSync(process.execPath, [command("nk-ts"), "build", folder]);
  const generated = join(folder, "generated");
  for (const name of readdirSync(generated).filter((it) => it.endsWith(".ts"))) {
    const { code } = transformSync(readFileSync(join(generated, name), "utf8"), { loader: "ts" });
    writeFileSync(join(generated, name.replace(/ts$/, "js")), code);
  }
  return folder;
}

export function importGenerated(folder, name) {
  return import(pathToFileURL(join(folder, "generated", `${name}.js`)));
}

/** Returns the path of protobufjs's static code for a schema. */
export function buildProtobuf(scratch, schema) {
  const folder = createFolder(scratch, { "work.proto": schema });
  execFileSync(process.execPath, [pbjs, "-t", "static-module", "-w", "commonjs", "-o", "work.cjs", "work.proto"], {
    cwd: folder,
  });
  return join(folder, "work.cjs");
}
