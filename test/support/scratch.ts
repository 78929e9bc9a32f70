import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { onTestFinished } from "vitest";

export const root = resolve(import.meta.dirname, "../..");

export function writeFiles(folder: string, files: Record<string, string | Uint8Array>) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}

/** A folder with these files in it, removed when the current test ends. */
export function scratch(files: Record<string, string | Uint8Array> = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "nk-ts-test-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

/** Makes a folder an ES module project in which `nk-ts`, vitest and Node's types are installed. */
export function linkPackage(folder: string) {
  writeFiles(folder, { "package.json": '{ "type": "module" }' });
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(root, join(folder, "node_modules/nk-ts"), "junction");
  for (const name of ["vitest", "@types"]) {
    symlinkSync(join(root, "node_modules", name), join(folder, "node_modules", name), "junction");
  }
}

export function runNode(args: string[], cwd: string, env: Record<string, string> = {}) {
  const options = { cwd, encoding: "utf8", timeout: 50_000, env: { ...process.env, ...env } } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
  return { status, stdout, stderr, output: stdout + stderr };
}

/** Runs one of the four commands. */
export function run(command: string, args: string[], cwd = root, env: Record<string, string> = {}) {
  return runNode([join(root, "bin", `${command}.js`), ...args], cwd, env);
}
