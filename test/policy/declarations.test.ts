import { describe, expect, test } from "vitest";
import { check, createMemoryHost } from "../../src/index.js";
import { diagnose, expectTestsToPass, hintsOf } from "../support/compile.js";
import { expectOutcomes, faultsOf, policy } from "./support.js";

const set = (type: string) =>
  `policy object set : HashSet { type Entry = ${type} config = {set_size : 4, pool_size : 1} }`;
const map = (type: string) =>
  `policy object map : StaticMap { type Value = ${type} config = {keys : {"k" : 0}, pool_size : 1} }`;

describe("a `type` parameter", () => {
  test.each([
    ["Unsigned", "0xFFFFFFFFFFFFFFFF", "1"],
    ["Signed", "-1", "1"],
    ["Number", "0xFFFFFFFFFFFFFFFF", "-1"],
    ["UInt32 | SInt8", "0xFFFFFFFF", "-1"],
    ["UInt8 | Sid", "0xFFFFFFFF", "1"],
  ])("may be %s", (type, a, b) =>
    expectOutcomes(`${set(type)} ${map(type)}`, [
      `grant set.init {sid : 1} set.add {sid : 1, entry : ${a}} map.init {sid : 1} map.set {sid : 1, key : "k", value : ${a}}`,
      `grant assert (set.contains {sid : 1, entry : ${a}} && map.get_uncommitted {sid : 1, key : "k"} == ${a})`,
      `deny assert (set.contains {sid : 1, entry : ${b}} || map.get_uncommitted {sid : 1, key : "k"} == ${b})`,
    ]),
  );

  test("may be `HandleDesc`", () =>
    expectOutcomes(set("[HandleDesc, Boolean]"), [
      "grant set.init {sid : 1} set.add {sid : 1, entry : [{handle : 1, rights : 2}, true]}",
      "grant assert (set.contains {sid : 1, entry : [{rights : 2, handle : 1}, true]})",
      "deny assert (set.contains {sid : 1, entry : [{rights : 3, handle : 1}, true]})",
    ]));

  test.each([set("Boolean<UInt8>"), set("UInt8 | Boolean"), set("Literal"), map("HandleDesc")])(
    "%s is refused",
    (text) => expect(faultsOf(text)).toEqual([expect.stringContaining("type-mismatch")]),
  );
  test("holds only the values of its members", () =>
    expect(faultsOf(`${set("UInt8 | SInt8")} execute { set.add {sid : 1, entry : 256} }`)).toEqual([
      expect.stringContaining("256 does not fit `UInt8 | SInt8`"),
    ]));
});

describe("`task class X : link`", () => {
  const worker = { "parts/Worker.edl": "task class any_name" };
  test("ignores the name in the file", async () => {
    const text = "task class Miner : parts.Worker execute { grant () } assert { sequence { execute dst=Miner } }";
    expect(faultsOf(text, worker)).toEqual([]);
    await expectTestsToPass(policy(text, worker));
  });
  test.each(["", "use EDL parts.Worker", "task class Miner : parts.Worker use EDL parts.Worker"])(
    "which counts with `%s`",
    (text) => expect(faultsOf(text, worker)).toEqual([expect.stringContaining("name-mismatch")]),
  );
});

describe("`message` needs no `method` selector", () => {
  const oven = {
    "Dial.idl": "package Dial interface { Turn(in UInt8 notch); }",
    "Oven.edl": "task class Oven endpoints { top : Dial bottom : Dial }",
    "Logged.edl": "task class Logged endpoints { top : Dial } components { log : kl.KlogStorage }",
  };
  const reading = (selectors: string) => `use EDL Oven request ${selectors} { assert (message.notch < 5) }`;
  test.each(["dst=Oven endpoint=top", "dst=Oven", "interface=Dial"])("under %s", async (selectors) => {
    const cases = "Einit ~> Oven : top.Turn {notch : 4} deny Einit ~> Oven : top.Turn {notch : 5}";
    await expectTestsToPass(policy(`${reading(selectors)} assert { sequence { ${cases} } }`, oven));
  });
  test.each(["", "dst=Logged"])("unless `%s` leaves more methods", (selectors) =>
    expect(faultsOf(`use EDL Logged ${reading(selectors)}`, oven).join()).toContain("ambiguous-message"),
  );
});

describe("a fault in the project's own IDL", () => {
  const solution = (idl: string) => ({
    "Api.idl": `package Api\n${idl}`,
    "Server.edl": "task class Server endpoints { api : Api }",
    "security.psl": `use nk.regex._ use EDL Server use nk.basic._
      request dst=Server endpoint=api method=Get { assert (re.match {text : message.key, pattern : "a"}) }
      assert { sequence { Server ~> Server : api.Get {key : "x"} } }`,
  });
  const taking = (type: string) => `interface { Get(in ${type} key); }`;

  test.each([
    [taking("string"), "unknown-type", "`string<64>`"],
    [taking("number"), "unknown-type", "`UInt32`"],
    [taking("Boolean"), "unknown-type", "no Boolean"],
    [taking("int16_t"), "unknown-type", "`SInt16`"],
    [`enum Key { A, B }\n${taking("Key")}`, "syntax", "no enumerations"],
    [`typedef enum { A, B } Key;\n${taking("Key")}`, "syntax", "no enumerations"],
    [`typedef struct { UInt8 a; } Key;\n${taking("Key")}`, "syntax", "by itself"],
    [`struct Key { UInt8 a[4]; }\n${taking("Key")}`, "syntax", "`array<"],
    ["interface Api { Get(in string<4> key); }", "syntax", "no name of its own"],
    ["interface { Get(string<4> key); }", "syntax", "direction"],
  ])("%s gives one message", (idl, code, hint) => {
    expect(hintsOf(solution(idl))).toEqual([[code, expect.stringContaining(hint)]]);
  });

  test("is not put down to an import from the SDK", () =>
    expect(hintsOf(solution(`import kl.Types ${taking("string")}`)).map(([code]) => code)).toEqual([
      "opaque-names",
      "unknown-type",
    ]));
});

test("a type that is used above its definition gets one warning, and a cycle only its error", () => {
  const inRoute = (text: string) => diagnose({ "Route.idl": `package Route\n${text}` });
  expect(inRoute("struct Leg { Place a; Place b; } struct Place { UInt8 x; }")).toEqual([
    "Route.idl:2:14 type-before-definition: `Place` is used before it is defined",
  ]);
  expect(inRoute("struct A { B b; } struct B { A a; }")).toEqual([expect.stringContaining("definition-cycle")]);
});

test("parameters out of order are only a warning in a CMake project's image", () => {
  const files = {
    "Api.idl": "package Api interface { Get(out UInt8 value, in UInt8 key); }",
    "Server.edl": "task class Server endpoints { api : Api }",
    "security.psl": "use nk.base._ use EDL Server",
  };
  const cmake = "project(p)\nbuild_kos_qemu_image(image SECURITY_PSL security.psl)";
  const severityIn = (all) =>
    check(["."], { host: createMemoryHost(all) }).diagnostics.find(({ code }) => code === "parameter-order")?.severity;
  expect([files, { ...files, "CMakeLists.txt": cmake }].map(severityIn)).toEqual(["error", "warning"]);
});
