import { expect, test } from "vitest";
import { createMemoryHost, generateModule } from "../../src/index.js";
import { brief, diagnose } from "../support/compile.js";
import { expand } from "./expand.js";

const variables = { NAME: "Server", ON: true, ODD: "$& @NAME@" } as const;

test.each([
  ["use EDL app.@NAME@", "use EDL app.Server"],
  ['${NAME} "@NAME@" /* @NAME@ */', 'Server "Server" /* Server */'],
  ["@ON@", "TRUE"],
  ["@ODD@", "$& @NAME@"],
  ["${BOOTARG:a:=@NAME@} a@b // @OTHER@ ${OTHER} $<X>", "${BOOTARG:a:=Server} a@b // @OTHER@ ${OTHER} $<X>"],
  ["a\n  @INIT_EXTERNAL_ENTITIES@ // b\nc", "a\n   // b\nc"],
])("%j becomes %j", (template, text) => {
  expect(expand({ "a.psl.in": template }, variables)).toEqual({ text, faults: [] });
});

test("only a `.in` file is a template", () => {
  expect(expand({ "a.psl": "@NAME@" }, variables).text).toBe("@NAME@");
});

test("YAML has its own comments", () => {
  expect(expand({ "init.yaml.in": "# @A@\nb: '# @B@'" }).faults).toEqual([
    "init.yaml.in:2:7 unset-variable: `@B@` has no value",
  ]);
});

test.each([
  "@RULES@",
  "${RULES}",
  "use EDL app.${A_${B}}",
  "use EDL $ENV{MAIN}",
  "use EDL $CACHE{MAIN}",
  "use EDL @a/b@",
  "#cmakedefine RULES",
  "use EDL app.@MAIN@",
  "use EDL @INIT_MAIN@",
  "$<$<CONFIG:Debug>:use debug._>",
])("%s with no value is a warning in `check`, and stops a generator", (text) => {
  const files = { "security.psl.in": text };
  expect(diagnose(files)).toEqual([expect.stringMatching(/^security\.psl\.in:1:\d+ unset-variable/)]);
  const { ok, diagnostics } = generateModule("security.psl.in", { host: createMemoryHost(files) });
  expect([ok, diagnostics.map(brief)]).toEqual([false, diagnose(files)]);
});

test("faults keep the template's lines and columns", () => {
  const files = { "security.psl.in": "@HEAD@\nexecute src=@A@ { grnat () }\nexecute src=@B@ { deny () }" };
  expect(
    diagnose(files, { variables: { HEAD: "use nk.base._\n\ntask class Longer", A: "Longer", B: "Nobody" } }),
  ).toEqual([
    "security.psl.in:2:19 unknown-method: the Base model has no method `grnat`",
    "security.psl.in:3:13 unknown-class: unknown process class `Nobody`",
  ]);
});

test("an include reaches a template, unless the finished file is beside it", () => {
  const files = { "security.psl": "use part._", "part.psl.in": "@RULES@" };
  expect(diagnose(files)).toEqual(["part.psl.in:1:1 unset-variable: `@RULES@` has no value"]);
  expect(diagnose({ ...files, "part.psl": "" })).toEqual([]);
});

test("values that outgrow the size limit are refused", () => {
  expect(expand({ "a.psl.in": "@BIG@".repeat(40) }, { BIG: "x".repeat(1 << 20) })).toEqual({
    text: "",
    faults: [expect.stringContaining("limit-exceeded")],
  });
});
