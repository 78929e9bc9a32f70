import { spawnSync } from "node:child_process";
import { chmodSync, chownSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { replaceFiles } from "../../src/cli/replace.js";
import { createMemoryHost } from "../../src/index.js";
import { format, formatUnnamed } from "../../src/operations/format.js";
import { brief } from "../support/compile.js";
import { root, run, scratch } from "../support/scratch.js";

test("fmt rewrites what it can in place, and leaves a faulty file, a template and other tools' files alone", () => {
  const alone = {
    "bad.psl": "request  {",
    "ginger.psl": "{% if A %}  use a._{% endif %}",
    "com.idl": "interface  X {};",
    "init.yaml": "entities:  []",
  };
  const folder = scratch({ ...alone, "kept/text": "task  class A" });
  const read = (path) => readFileSync(join(folder, path), "utf8");
  symlinkSync("kept/text", join(folder, "A.edl"));
  chmodSync(join(folder, "kept/text"), 0o640);

  const checked = run("nk-ts", ["fmt", "--check", "--format", "json", "A.edl"], folder);
  expect([checked.status, JSON.parse(checked.stdout).changed, read("A.edl")]).toEqual([1, ["A.edl"], "task  class A"]);

  const { status, stdout, stderr } = run("nk-ts", ["fmt"], folder);
  expect([status, stdout]).toEqual([1, "A.edl\n1 of 2 files changed\n"]);
  expect(stderr).toMatch(/bad\.psl:1:11: error\[syntax\][^]*ginger\.psl:1:1: warning\[not-formatted\]/);
  expect(Object.keys(alone).map(read)).toEqual(Object.values(alone));
  expect([read("kept/text"), lstatSync(join(folder, "A.edl")).isSymbolicLink()]).toEqual(["task class A\n", true]);
  expect([statSync(join(folder, "A.edl")).mode & 0o777, readdirSync(join(folder, "kept"))]).toEqual([0o640, ["text"]]);
});

test.runIf(process.getuid?.() === 0)("root leaves a file to its owner", () => {
  const path = join(scratch({ "A.edl": "old" }), "A.edl");
  chownSync(path, 1234, 2345);
  replaceFiles([{ path, original: Buffer.from("old"), bytes: Buffer.from("new") }]);
  expect([readFileSync(path, "utf8"), statSync(path)]).toMatchObject(["new", { uid: 1234, gid: 2345 }]);
});

test("`-` formats standard input", () => {
  const args = [join(root, "bin/nk-ts.js"), "fmt", "-"];
  const { status, stdout } = spawnSync(process.execPath, args, { input: "use  a._\r\n", encoding: "utf8" });
  expect([status, stdout]).toEqual([0, "use a._\r\n"]);
});

test.each([
  ["// c\npackage  A const UInt8 B=1", "// c\npackage A\nconst UInt8 B = 1;\n"],
  ["component  A", "component A\n"],
  ["task class A endpoints{}", "task class A\nendpoints {}\n"],
  ["task class A request{}", "task class A\nrequest {}\n"],
  ['goal "a"{never error}', 'goal "a" {\n    never error\n}\n'],
])("the language of %j is told from its text", (text, expected) => {
  const { files } = formatUnnamed("input", { host: createMemoryHost({ input: text }) });
  expect(Buffer.from(files[0].bytes).toString()).toBe(expected);
});

test("a named file of another kind is an error", () => {
  const { ok, diagnostics } = format(["init.yaml"], { host: createMemoryHost({ "init.yaml": "entities:" }) });
  expect([ok, diagnostics.map(brief)]).toEqual([false, [expect.stringContaining("wrong-file-kind")]]);
});
