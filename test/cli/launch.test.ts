import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { renameSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CodeCache } from "../../src/cli/launch/code-cache.js";
import { root, runNode, scratch } from "../support/scratch.js";

describe("the file of bytecode", () => {
  const [script, data] = [Buffer.from("script"), Buffer.from("bytecode")];

  function written() {
    const folder = scratch();
    const [path, owner] = [join(folder, "cache/file"), statSync(folder)];
    const cache = new CodeCache(path, script, owner);
    cache.write(7, () => data);
    expect(cache.read()).toEqual({ data, worth: 7 });
    return { path, owner, cache };
  }

  test("is not read for another script of the same length", () => {
    const { path, owner } = written();
    expect(new CodeCache(path, Buffer.from("scripT"), owner).read()).toBeUndefined();
  });

  test("is not read with any byte changed, or cut anywhere", () => {
    const { path, cache } = written();
    const whole = readFileSync(path);
    for (const [at, byte] of whole.entries()) {
      for (const damaged of [whole.with(at, byte ^ 1), whole.subarray(0, at)]) {
        writeFileSync(path, damaged);
        expect(cache.read()).toBeUndefined();
      }
    }
  });

  test.skipIf(process.platform === "win32")("is neither read nor written unless it is the script's owner's", () => {
    const { path, owner, cache } = written();
    const ofAnother = new CodeCache(path, script, { uid: owner.uid + 1 });
    expect(ofAnother.read()).toBeUndefined();
    ofAnother.write(8, () => data);
    expect(cache.read()).toEqual({ data, worth: 7 });

    for (const mode of [0o664, 0o646]) {
      chmodSync(path, mode);
      expect(cache.read()).toBeUndefined();
    }
    chmodSync(path, 0o644);
    renameSync(path, `${path}2`);
    symlinkSync(`${path}2`, path);
    expect(cache.read()).toBeUndefined();
  });
});

describe("a command", () => {
  const scriptOf = (word) =>
    `(function () { console.log("${word}"); process.exitCode = Number(process.argv[3] ?? 0); })`;

  /** The launcher, with a script that prints a word. */
  function installed() {
    const folder = scratch({ "dist/nk-ts.cjs": scriptOf("one") });
    for (const path of ["bin", "dist/launch.cjs"]) cpSync(join(root, path), join(folder, path), { recursive: true });
    const run = (args = ["check"], env = {}) => runNode(["bin/nk-ts.js", ...args], folder, env);
    return { folder, cache: join(folder, "dist/cache"), run };
  }

  test("runs the kept bytecode, but never that of an earlier script", () => {
    const { folder, cache, run } = installed();
    expect(run().output).toBe("one\n");
    const [path] = readdirSync(cache).map((name) => join(cache, name));
    const script = Buffer.from(scriptOf("two"));
    const { data } = new CodeCache(path!, Buffer.from(scriptOf("one")), statSync(folder)).read()!;
    writeFileSync(join(folder, "dist/nk-ts.cjs"), script);
    expect(run().output).toBe("two\n");

    // V8 itself does not tell the two apart.
    new CodeCache(path!, script, statSync(folder)).write(3000, () => data);
    expect(run().output).toBe("one\n");
    expect(run(["check"], { NODE_DISABLE_COMPILE_CACHE: "1" }).output).toBe("two\n");
  });

  test("keeps nothing after a usage error, and works where it can keep nothing", () => {
    const { cache, run } = installed();
    expect(run(["chek", "2"]).status).toBe(2);
    expect(existsSync(cache)).toBe(false);
    writeFileSync(cache, "");
    expect(run()).toMatchObject({ status: 0, output: "one\n" });
  });

  test("leaves one whole file when runs overlap", async () => {
    const { folder, cache } = installed();
    const runs = [1, 2, 3].map(() => spawn(process.execPath, ["bin/nk-ts.js", "check"], { cwd: folder }));
    expect(await Promise.all(runs.map(async (child) => (await once(child, "exit"))[0]))).toEqual([0, 0, 0]);
    const read = (name) => new CodeCache(join(cache, name), Buffer.from(scriptOf("one")), statSync(folder)).read();
    expect(readdirSync(cache).map(read)).toEqual([expect.objectContaining({ data: expect.any(Buffer) })]);
  });
});
