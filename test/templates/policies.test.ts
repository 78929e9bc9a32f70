import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { check, createMemoryHost, generateModule, type Options } from "../../src/index.js";
import { brief, diagnose, loadPolicy, readFolder } from "../support/compile.js";
import { run, scratch, writeFiles } from "../support/scratch.js";

const gate = readFolder("fixtures/templates/gate");

test.each([
  [{}, []],
  [{ BOARD: "field" }, ["Pass"]],
  [{ BOARD: "lab" }, ["Open", "Pass"]],
  [{ BOARD: "lab", LEVEL: "2" }, ["Open", "Pass", "Reset"]],
  [{ BOARD: "lab", LEVEL: "2", LOCKED: true }, ["Pass"]],
] as const)("the variables %j grant %j", (preprocessor, granted) => {
  const module = loadPolicy(gate, "security.psl", { preprocessor } as Options).createSecurityModule();
  const [src, dst] = [module.subject("Visitor", 1), module.subject("Gate", 2)];
  const allows = (method: string) => module.decideByName({ kind: "request", src, dst, endpoint: "door", method });
  expect(["Open", "Close", "Pass", "Reset"].filter(allows)).toEqual(granted);
});

describe("a PSL fault is shown where it was written", () => {
  const withLab = (path: string, from: string, to: string) =>
    diagnose({ ...gate, [path]: gate[path]!.replace(from, to) }, { variables: { BOARD: "lab" } });

  test("after text that has changed its length", () => {
    expect(withLab("security.psl", "execute { grant", "execute { grnat")).toEqual([
      "security.psl:7:11 unknown-method: the Base model has no method `grnat`",
    ]);
  });

  test("in a macro of another file, once for all its uses", () => {
    expect(withLab("rules.ginger", "grant ()", "grnat ()")).toEqual([
      "rules.ginger:5:33 unknown-method: the Base model has no method `grnat`",
    ]);
  });

  test("at the tag that printed it", () => {
    expect(withLab("security.psl", '"Open"', '"Opn"')).toEqual([
      "rules.ginger:5:5 response-denied: the policy grants requests, but every response is denied (with `LOCKED=ON`)",
      "rules.ginger:5:18 selector-mismatch: no method `Opn` in `door` (with no `LOCKED`)",
    ]);
  });
});

test("printing an undefined variable is a warning in `check`, and stops a generator", () => {
  const host = createMemoryHost({ "security.psl": "use nk.base._\nrequest {{ SELECTORS }} { grant () }" });
  const checked = check(["."], { host });
  expect(checked.ok).toBe(true);
  expect(checked.diagnostics.map(brief)).toContain("security.psl:2:12 unset-variable: `SELECTORS` has no value");
  expect(generateModule("security.psl", { host, preprocessor: {} }).outputs).toEqual([]);
});

test("the parts of a template are not taken for policies, whichever branch names them", () => {
  const files = {
    "a-rule.psl": "grant ()",
    "b-board.psl": "execute dst=Board { deny () }",
    "more.psl": "execute src=Board { grant () }",
    "unused.psl": "deny ()",
    "board.psl": "execute dst=Board { grant () }\nuse more._",
    "security.psl": `use nk.base._
      execute { {% include "a-" ~ "rule.psl" %} {% if X %}{% include "unused.psl" %}{% endif %} }
      {% if X %} task class Board use board._ {% include "b-board.psl" %} {% endif %}`,
  };
  const computedName = [expect.stringContaining("security.psl:2:28 not-ginger")];
  expect(diagnose(files, { variables: { X: "" } })).toEqual(computedName);
  expect(diagnose(files).filter((line) => !line.includes("unreachable-rule"))).toEqual(computedName);
});

test("`.in` variables are filled in before Ginger runs, in included files too", () => {
  const files = {
    "security.psl.in": '{% if "@MODE@" == "a" %}{% include "part.ginger" %}{% endif %}',
    "part.ginger.in": "\n@WORD@",
  };
  expect(diagnose(files, { variables: { MODE: "a", WORD: "use nk.bsae._" } })).toEqual([
    "part.ginger.in:2:1 unknown-model: unknown security model `nk.bsae`",
  ]);
});

test("an include stays within the source and include folders", () => {
  const folder = scratch({ "app/security.psl": "", "app-private/x.ginger": "task class X" });
  const [app, other] = [join(folder, "app"), join(folder, "app-private")];
  symlinkSync(other, join(app, "link"), "junction");
  for (const name of ["../app-private/x.ginger", "link/x.ginger", join(other, "x.ginger")]) {
    writeFiles(app, { "security.psl": `{% include ${JSON.stringify(name)} %}` });
    const codes = (includeDirs: string[]) =>
      generateModule(join(app, "security.psl"), { includeDirs, preprocessor: {} }).diagnostics.map(({ code }) => code);
    expect([codes([]), codes([other])]).toEqual([["include-outside"], []]);
  }
});

describe("nk-psl-gen-ts", () => {
  test("names the flag that a template needs", () => {
    const { status, stderr } = run("nk-psl-gen-ts", ["security.psl"], scratch(gate));
    expect(status).toBe(1);
    expect(stderr.match(/error\[.*/g)).toEqual([
      "error[preprocessor-disabled]: this file is a Ginger template, which needs `--enable-preprocessor`",
    ]);
  });

  const flags = ["--enable-preprocessor", "--preprocessor-definition=BOARD=lab", "--preprocessor-dump-dir", "dump"];

  test("dumps each expansion under its absolute path, and lists included files as inputs", () => {
    const folder = scratch(gate);
    expect(run("nk-psl-gen-ts", [...flags, "-o", "m.ts", "--dep-file", "m.d", "security.psl"], folder).status).toBe(0);
    const name = [...folder.split(/[\\/:]/).filter(Boolean), "security.psl"].join("!");
    expect(readdirSync(join(folder, "dump"))).toEqual([name]);
    expect(readFileSync(join(folder, "dump", name), "utf8")).toContain("match method=Open { grant () } // 1 of 2");
    expect(readFileSync(join(folder, "m.d"), "utf8")).toContain("rules.ginger");
  });

  test("dumps an expansion that is not sound PSL", () => {
    const folder = scratch({ "security.psl": "use {{ BOARD }}" });
    expect(run("nk-psl-gen-ts", [...flags, "security.psl"], folder).status).toBe(1);
    expect(readdirSync(join(folder, "dump"))).toHaveLength(1);
  });
});
