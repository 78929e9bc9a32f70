import { describe as group, expect, test } from "vitest";
import { createMemoryHost, describe } from "../../src/index.js";
import { errorsOf, lab } from "../support/compile.js";

function modelOf(path, files) {
  const { json, diagnostics } = describe(path, { host: createMemoryHost(files), includeDirs: ["."] });
  expect(errorsOf(diagnostics)).toEqual([]);
  return JSON.parse(json!);
}

const types = `
  struct Four { UInt32 a; UInt32 b; UInt32 c; UInt32 d; }
  struct Eight { UInt64 a; UInt64 b; }
  struct Mixed { string<2> text; sequence<UInt32, 1> words; }
  union Either { string<9> text; sequence<UInt64, 2> words; }
  struct Owner { UInt8 id; Handle file; }`;
const idl = (body) => modelOf("A.idl", { "A.idl": `package A ${types} ${body}` });

group("a message", () => {
  test.each([
    [[], [], 24, 0],
    [["UInt8", "SInt32", "SInt32"], [24, 28, 32], 40, 0],
    [["UInt8", "string<32>"], [24, 28], 40, 33],
    [["string<64>", "string<1024>"], [24, 32], 40, 1090],
    [["sequence<UInt8, 1024>", "UInt32"], [24, 32], 40, 1024],
    [["UInt8", "UInt64", "array<UInt16, 3>"], [24, 32, 40], 48, 0],
    [["bytes<5>", "sequence<UInt32, 2>"], [24, 32], 40, 16],
    [["string<2>", "Mixed"], [24, 32], 48, 12],
    [["sequence<string<4>, 3>"], [24], 32, 39],
    [["array<Mixed, 3>"], [24], 72, 24],
    [["Either"], [24], 40, 16],
    [["sequence<sequence<UInt64, 100000>, 100000>"], [24], 32, 80_000_800_000],
  ])("of %j", (parameters, offsets, size, arena) => {
    const [{ request }] = idl(
      `interface { M(${parameters.map((type, index) => `in ${type} p${index}`).join(", ")}); }`,
    ).methods;
    expect([Object.values(request.offsets), request.size, request.arena]).toEqual([offsets, size, arena]);
  });

  test("has its handle parameters first, while a structure's handle stays in place", () => {
    const [{ request }] = idl("interface { M(in UInt8 a, in Handle h, in Owner o, in array<Handle, 2> hs); }").methods;
    expect(request).toMatchObject({ offsets: { h: 24, hs: 40, a: 72, o: 80 }, size: 104, handles: 4 });
  });

  test("has a layout for each direction, and a MID by position", () => {
    const [, method] = idl("interface { First(); M(in UInt8 x, out UInt64 x, out UInt8 y, error UInt16 x); }").methods;
    expect(method).toMatchObject({
      mid: 1,
      request: { size: 32 },
      response: { size: 40 },
      error: { size: 32, offsets: { x: 24 } },
    });
  });
});

test.each([
  ["struct T { UInt16 a; UInt8 b; UInt8 c; UInt32 d; }", [0, 2, 3, 4], 8],
  ["struct T { string<3> a; UInt8 b; }", [0, 8], 12],
  ["union T { UInt32 a; Four b; }", [4, 4], 20],
  ["union T { SInt32 a; Eight b; }", [8, 8], 24],
  ["union T { UInt8 a; }", [4], 8],
])("%s", (definition, offsets, size) => {
  const type = idl(definition).types.at(-1);
  expect([Object.values(type.offsets), type.size]).toEqual([offsets, size]);
});

test("a container's own endpoints come before its components, depth first, whatever the order of its sections", () => {
  const files = {
    ...lab,
    "Top.edl": "entity Top components { outer : Outer  last : lab.Shelf } interfaces { own : lab.Store }",
    "Outer.cdl": "component Outer components { inner : lab.Shelf } endpoints { a : lab.Store; b : lab.Control }",
  };
  const { endpoints, security } = modelOf("Top.edl", files);
  expect(endpoints.map(({ riid, name }) => `${riid} ${name}`)).toEqual([
    "0 own",
    "1 outer.a",
    "2 outer.b",
    "3 outer.inner.store",
    "4 last.store",
  ]);
  expect(security.map(({ riid, name }) => `${riid} ${name}`)).toEqual(["0 outer.inner", "1 last"]);
});

test.each([
  ["1 + 2 * 3", 7],
  ["-2 ** 2", 4],
  ["2 * 3 ** 2", 18],
  ["-4 / 3", -2],
  ["4 / -3", -2],
  ["-5 % 2", 1],
  ["5 % -2", -1],
  ["10 - 3 - 2", 5],
  ["(1 << 4) + (-9 >> 1)", 11],
  ["~5", -6],
  ["-0", 0],
  ["0x1F + 0X1f + 0o17 + 0O1 + 010", 88],
  ["(0xFFFFFFFFFFFFFFFF - 0xFFFFFFFFFFFFFFFE) * Later", 3],
  ["-1 ** 0xFFFFFFFFFFFFFFFF", -1],
  ["1 >> 0xFFFFFFFFFFFFFFFF", 0],
])("the constant %s is %d", (expression, value) => {
  expect(idl(`typedef SInt32 Count; const Count C = ${expression}; const UInt8 Later = 3;`).constants[0].value).toBe(
    value,
  );
});

test("integers past 2^53 are printed exactly", () => {
  const host = createMemoryHost({ "A.idl": "package A const UInt64 C = 9007199254740993;" });
  expect(describe("A.idl", { host }).json).toContain('"value": 9007199254740993');
});
