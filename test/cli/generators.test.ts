import { existsSync, readdirSync, readFileSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { lab } from "../support/compile.js";
import { linkPackage, run, scratch } from "../support/scratch.js";
import { typeErrors } from "../support/type-errors.js";

const solution = {
  ...lab,
  "security.psl": "use lab.classes._ execute { grant () }",
  "init.yaml": "entities:\n- name: lab.Client\n  connections: [{ target: lab.Server, id: main }]\n- name: lab.Server\n",
};

test("the three generators together give code that compiles, and rules for Make", () => {
  const folder = scratch(solution);
  linkPackage(folder);
  expect(
    run(
      "nk-gen-ts",
      ["-I", ".", "-o", "out", "--extended-errors", "--enforce-alignment-check", "lab/Server.edl", "lab/Client.edl"],
      folder,
    ).status,
  ).toBe(0);
  expect(
    run(
      "nk-psl-gen-ts",
      ["--include-dir=.", "--output", "out/ksm.ts", "--dep-file", "out/ksm.d", "security.psl"],
      folder,
    ).status,
  ).toBe(0);
  expect(
    run("einit-ts", ["-I.", "--out-file", "out/einit.ts", "--dep-file", "out/einit.d", "init.yaml"], folder).status,
  ).toBe(0);
  expect(typeErrors(folder)).toBe("");
  expect(readFileSync(join(folder, "out/ksm.d"), "utf8")).toMatch(
    /^out\/ksm\.ts:[^:]*lab\/classes\.psl[^:]*lab\/Store\.idl/m,
  );
  expect(readFileSync(join(folder, "out/einit.d"), "utf8")).toMatch(
    /^out\/einit\.ts:[^:]*init\.yaml[^:]*lab\/Server\.edl/m,
  );
  expect(run("einit-ts", ["init.yaml"], folder).stdout).toBe(readFileSync(join(folder, "out/einit.ts"), "utf8"));
});

describe("bad input leaves the output as it was", () => {
  test.each([
    ["nk-gen-ts", ["-o", ".", "Good.idl", "Bad.idl"], "Bad.idl:2:9: error[unknown-type]"],
    ["nk-psl-gen-ts", ["-o", "Good.idl.ts", "bad.psl"], "bad.psl:1:9: error[syntax]"],
    ["einit-ts", ["-o", "Good.idl.ts", "bad.yaml"], "bad.yaml:2:9: error[description-not-found]"],
    ["einit-ts", ["-o", "Good.idl.ts", "gone.yaml"], "gone.yaml:1:1: error[unreadable-file]"],
    ["nk-gen-ts", ["bad.psl"], "bad.psl:1:1: error[wrong-file-kind]"],
    ["nk-psl-gen-ts", ["-o", "Good.idl.ts", "-a", "Good.idl/audit.ts", "good.psl"], "error[unwritable-output]"],
    ["nk-psl-gen-ts", ["-o", "good.psl", "good.psl"], "good.psl:1:1: error[unwritable-output]"],
  ])("%s %j", (command, args, expected) => {
    const files = {
      "Good.idl": "package Good",
      "Bad.idl": "package Bad\ntypedef X Y;",
      "good.psl": "use nonsecurity._",
      "bad.psl": "request ]",
      "bad.yaml": "entities:\n- name: X",
      "Good.idl.ts": "earlier",
    };
    const folder = scratch(files);
    const { status, stderr } = run(command, args, folder);
    expect([status, stderr]).toEqual([1, expect.stringContaining(expected)]);
    expect(
      Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")])),
    ).toEqual(files);
  });
});

test.each([
  ["nk-gen-ts", []],
  ["nk-gen-ts", ["--unknown", "A.idl"]],
  ["nk-gen-ts", ["--server", "--trace-client-ipc", "dump", "A.idl"]],
  ["nk-gen-ts", ["--extended-errors", "--deprecated-no-extended-errors", "A.idl"]],
  ["nk-psl-gen-ts", ["-t", "maybe", "p.psl"]],
  ["einit-ts", ["-D", "=1", "init.yaml"]],
  ["nk-ts", []],
  ["nk-ts", ["chekc"]],
  ["nk-ts", ["check", "--allow", "syntax"]],
])("%s %j is wrong usage", (command, args) => {
  expect(run(command, args, scratch()).status).toBe(2);
});

test("an unchanged output still gets a new time, so that Make is satisfied", () => {
  const folder = scratch({ "A.idl": "package A" });
  run("nk-gen-ts", ["A.idl"], folder);
  utimesSync(join(folder, "A.idl.ts"), 1000, 1000);
  run("nk-gen-ts", ["A.idl"], folder);
  expect(statSync(join(folder, "A.idl.ts")).mtimeMs).toBeGreaterThan(1e6);
  expect(existsSync(join(folder, "A.idl.nk.d"))).toBe(true);
});
