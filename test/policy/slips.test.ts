// Places where a slip would fail open: each has the meaning that was intended, or gets a warning.
import { describe, expect, test } from "vitest";
import { check, createMemoryHost } from "../../src/index.js";
import { diagnose, errorsOf, expectTestsToPass, hintsOf } from "../support/compile.js";
import { expectOutcomes, faultsOf, policy, start } from "./support.js";

const codesOf = (text: string, more = {}) => faultsOf(text, more).map((line) => line.split(/:? /)[1]);
const inPut = (condition: string) => `request interface=lab.Store method=Put { deny (${condition}) }`;

describe("a literal under `~`", () => {
  test("takes the type of the operand beside it", () =>
    expectOutcomes("", [
      "grant assert (math.uint32 (0xFFFFFFFF) == ~0)",
      "grant assert (~0 == math.uint16 (0xFFFF))",
      "grant assert (math.sint64 (-4095) & ~0xFFF == -4096)",
      "grant assert (~0xFFF & math.sint64 (-1) < 0)",
      "grant assert (math.uint16 (0) | ~(1 | 2) == 0xFFFC)",
      "grant assert (math.uint16 (0xFFFC) == ~1 & ~2)",
      "grant assert (math.uint16 (0) | ~1 | math.uint32 (0) == 0xFFFE)",
      "grant assert (math.uint16 (0) | math.uint32 (0) | ~1 == 0xFFFFFFFE)",
      "grant assert (math.sint16 (5) == ~~5)",
      "grant assert (~0 + 0 == 0xFFFFFFFFFFFFFFFF)",
    ]));

  test.each([
    ["message.slot == ~0", []],
    ["message.slot + 1 == ~-1", []],
    ["message.slot + 1 == ~0", ["untyped-complement"]],
    ["message.delta & ~0x80000000 == 0", ["untyped-complement"]],
    ["message.stamp & ~message.slot != 0", ["narrow-complement"]],
    ["~(message.slot | 1) == message.stamp", ["narrow-complement"]],
    ["message.stamp & ~math.uint64 (message.slot) != 0", []],
    ["message.stamp & math.uint64 (~message.slot) != 0", []],
    ["message.slot & ~message.stamp != 0", []],
    ["message.stamp & ~message.delta != 0", []],
    ["message.slot == -1", ["constant-comparison"]],
    ["-1 < message.slot", ["constant-comparison"]],
    ["message.delta == 0xFFFFFFFF", ["constant-comparison"]],
    ["message.slot < 0x100000000", []],
    ["() == ()", []],
    ["message.slot == 0777", ["leading-zero"]],
    ["message.slot == 007 || message.slot == 09 || message.slot == 0o777", []],
  ])("%s gives %j", (condition, codes) => expect(codesOf(inPut(condition))).toEqual(codes));
});

describe("a pattern", () => {
  const inMatch = (pattern: string) => `execute { deny (re.match {text : "", pattern : ${JSON.stringify(pattern)}}) }`;
  const patterns = (text: string) => text.split(" ");

  test.each(
    patterns(String.raw`.*[0-9]{16}.* a{2,} a{2,4} a{,4} a+? .*? a++ [:alpha:] [!a-z] \<a\> /etc/* .*!.* .*&.* !(a|b)`),
  )("%s is a habit", (pattern) => expect(codesOf(inMatch(pattern))).toEqual(["regex-habit"]));
  test.each(patterns(String.raw`^a a$ a|^b (a$|b) .*(^|/)x a$.* a\\$`))("%s has an anchor", (pattern) =>
    expect(codesOf(inMatch(pattern))).toEqual(["regex-anchor"]),
  );
  test("is not the default arm", () =>
    expect(codesOf('execute { choice (re.select {text : ""}) { "_" : deny () } }')).toEqual(["regex-habit"]));
  test("that matches nothing says so", () => expect(codesOf(inMatch("a=1&b=2"))).toEqual(["regex-empty"]));
  test.each(
    patterns(String.raw`a\{16} a[{]16} {"a"} \x{16} a\$ [$^] a$b .*$.* [^a] [!-~] [!?] /.* K!(OS) !(a.*) [0-9]&[^3]`),
  )("%s is taken as it is", (pattern) => expect(codesOf(inMatch(pattern))).toEqual([]));

  test.each([
    [String.raw`\d+`, "write `[0-9]`"],
    [String.raw`[\W]`, "write `[^a-zA-Z0-9_]`"],
    [String.raw`\bword`, "there are no anchors"],
    [String.raw`\x41`, "write a byte's code as"],
    ["[[:alpha:]]", "write ranges"],
    ["(?:a|b)", "there are no flags"],
    ["*.txt", "any text is `.*`"],
  ])("%s is refused with advice", (pattern, hint) => {
    expect(hintsOf(policy(inMatch(pattern)))).toEqual([["bad-regex", expect.stringContaining(hint)]]);
  });
});

describe("`component=`", () => {
  const plant = {
    "Lever.idl": "package Lever interface { Pull(); }",
    "Panel.idl": "package Panel interface { Reset(); }",
    "Fuse.cdl": "component Fuse endpoints { blow : Lever }",
    "Rack.cdl": "component Rack components { fuse : Fuse }",
    "Admin.cdl": "component Admin endpoints { panel : Panel lever : Lever } components { rack : Rack }",
    "Plant.edl": "task class Plant endpoints { lever : Lever } components { admin : Admin }",
  };

  test("knows a class by the name that the policy gives it", async () => {
    const rules = "use EDL Plant task class Twin : Plant request component=Twin { grant () }";
    const cases =
      "Einit ~> Twin : lever.Pull {} deny Einit ~> Plant : lever.Pull {} deny Einit ~> Twin : admin.lever.Pull {}";
    await expectTestsToPass(policy(`${rules} assert { sequence { ${cases} } }`, plant));
  });

  test.each([
    ["component=Admin { deny () }", ["nested-component"]],
    ["component=Plant { assert (src_sid > 1) }", ["nested-component"]],
    ["component=Admin method=Pull { deny () }", ["nested-component"]],
    ["component=Admin { match src=Einit { deny () } match src=Plant { deny () } }", ["nested-component"]],
    ["component=Admin { grant () }", []],
    ["component=Fuse { deny () }", []],
    ["component=Admin method=Reset { deny () }", []],
    ["component=Admin interface=Panel { deny () }", []],
    ["component=Admin dst=Plant endpoint=admin.lever { deny () }", []],
    ["component=Rack { deny () }", ["selector-mismatch"]],
    ["component=Twin dst=Plant { deny () }", ["selector-mismatch"]],
  ])("%s gives %j", (binding, codes) => {
    expect(codesOf(`use EDL Plant task class Twin : Plant request ${binding}`, plant)).toEqual(codes);
  });

  test("cannot tell a class from a component of its name", () => {
    const text = "use EDL Plant task class Fuse";
    const shared = "shared-name: `Fuse` is the name of both a process class and a component";
    expect(faultsOf(text, plant)).toEqual([`Fuse.cdl:1:11 ${shared}`]);
    const result = check(["."], {
      host: createMemoryHost(policy(`${text}\nrequest component=Fuse { grant () }`, plant)),
    });
    expect(errorsOf(result.diagnostics)).toEqual([`security.psl:2:19 ${shared}`]);
    expect(diagnose({ "Fuse.cdl": "component Fuse", "Fuse.edl": "entity Fuse" })).toEqual([`Fuse.cdl:1:11 ${shared}`]);
  });
});

test("a `security` binding on the kernel gets a warning, and grants it nothing", () => {
  expect(codesOf("security src=kl.core.Core method=Any { deny () }")).toEqual(["kernel-query"]);
  const { module } = start("security { grant () }");
  expect(module.decideByName({ kind: "security", src: module.subject("kl.core.Core", 1), method: "Any" })).toBe(false);
});
