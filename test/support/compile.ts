import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { transformSync } from "esbuild";
import { expect } from "vitest";
import {
  check,
  createMemoryHost,
  type Diagnostic,
  generateModule,
  generateTransport,
  type Options,
  type Output,
  runTests,
} from "../../src/index.js";
import * as runtime from "../../src/runtime/index.js";
import { root } from "./scratch.js";

export type Files = Record<string, string | Uint8Array>;

export function readFolder(folder: string): Record<string, string> {
  const entries = readdirSync(join(root, folder), { recursive: true, withFileTypes: true }).filter((it) => it.isFile());
  const paths = entries.map((it) => join(it.parentPath, it.name));
  return Object.fromEntries(
    paths.map((path) => [path.slice(join(root, folder).length + 1), readFileSync(path, "utf8")]),
  );
}

/** The descriptions `lab.*`. A policy gets their classes with `use lab.classes._`. */
export const lab = readFolder("fixtures/cases/include");

export function brief({ location: { path, line, column }, code, message }: Diagnostic) {
  return `${path}:${line}:${column} ${code}: ${message}`;
}

/** What `check` says of some files in memory, a line for each diagnostic. */
export function diagnose(files: Files, options: Options = {}) {
  return check(["."], { host: createMemoryHost(files), ...options }).diagnostics.map(brief);
}

/** The code and hint of each. */
export function hintsOf(files: Files) {
  return check(["."], { host: createMemoryHost(files) }).diagnostics.map(({ code, hint }) => [code, hint]);
}

export function errorsOf(diagnostics: readonly Diagnostic[]) {
  return diagnostics.filter(({ severity }) => severity === "error").map(brief);
}

/** Runs the PAL tests in some files, and expects there to be some and all to pass. */
export async function expectTestsToPass(files: Files, options: Options = {}) {
  const { diagnostics, tests } = await runTests(["."], { host: createMemoryHost(files), ...options });
  expect(errorsOf(diagnostics)).toEqual([]);
  expect(
    tests.flatMap(({ name, failure }) =>
      failure ? `${name}: ${failure.location.sourceLine.trim()}: ${failure.explanation}` : [],
    ),
  ).toEqual([]);
}

/** Loads generated files from memory. The result gives the exports of one of them by its path. */
export function loadOutputs(outputs: readonly Output[]) {
  const loaded = new Map();
  function load(path: string) {
    if (!loaded.has(path)) {
      const { code } = transformSync(outputs.find((output) => output.path === path)!.text, {
        loader: "ts",
        format: "cjs",
      });
      const module = { exports: {} };
      const require = (name: string) =>
        name === "nk-ts/runtime" ? runtime : load(posix.join(posix.dirname(path), name).replace(/\.js$/, ".ts"));
      new Function("module", "require", code)(module, require);
      loaded.set(path, module.exports);
    }
    return loaded.get(path);
  }
  return load;
}

/** Generates and loads the transport code of every IDL, CDL and EDL file. */
export function loadTransport(files: Files, options: Parameters<typeof generateTransport>[1] = {}) {
  const paths = Object.keys(files).filter((path) => /\.[ice]dl$/.test(path));
  const { diagnostics, outputs } = generateTransport(paths, {
    host: createMemoryHost(files),
    includeDirs: ["."],
    ...options,
  });
  expect(errorsOf(diagnostics)).toEqual([]);
  return loadOutputs(outputs);
}

/** Generates and loads a policy's module and audit decoder. */
export function loadPolicy(files: Files, path = "security.psl", options: Options = {}) {
  const { diagnostics, outputs } = generateModule(path, {
    host: createMemoryHost(files),
    auditFile: "audit.ts",
    ...options,
  });
  expect(errorsOf(diagnostics)).toEqual([]);
  const load = loadOutputs(outputs);
  return {
    createSecurityModule: load("security.ts").createSecurityModule as (
      options?: runtime.ModuleOptions,
    ) => runtime.SecurityModule,
    decodeAuditRecord: ((record) => load("audit.ts").decodeAuditRecord(record)) as runtime.AuditDecoder,
  };
}
