import { expect, test } from "vitest";
import { check, createMemoryHost } from "../../src/index.js";
import { diagnose } from "../support/compile.js";

const codesOf = (files) => diagnose(files).map((line) => line.split(" ")[1].slice(0, -1));

test.each([
  ["const UInt8 A = 255 + 1;", "integer-overflow"],
  ["const UInt8 A = -1;", "integer-overflow"],
  ["const UInt64 A = 2 ** 64 - 1;", "integer-overflow"],
  ["const UInt64 A = 1 << 0xFFFFFFFF;", "integer-overflow"],
  ["const UInt8 A = 1 % (1 - 1); const UInt8 B = A; typedef string<B> S;", "division-by-zero"],
  ["const UInt8 A = 2 ** -1;", "negative-operand"],
  ["const UInt8 A = 2 << -1;", "negative-operand"],
  ["const UInt8 A = 2 ** 2 ** 2;", "needs-parentheses"],
  ["const UInt8 A = 1 + 2 << 2;", "needs-parentheses"],
  ["const UInt8 A = B; const UInt8 B = A;", "definition-cycle"],
  ["struct S { sequence<S, 2> next; }", "definition-cycle"],
  ["typedef T T;", "definition-cycle"],
  ["const string<2> A = 1;", "constant-type"],
  ["const UInt8 A = 1; typedef A T;", "wrong-kind-of-name"],
  ["typedef UInt8 T; const UInt8 A = T;", "wrong-kind-of-name"],
  ["const UInt8 A = B;", "unknown-constant"],
  ["typedef Missing T; const T A = 1000;", "unknown-type"],
  ["typedef string<0> T;", "bad-bound"],
  ["typedef bytes<0x100000000> T;", "bad-bound"],
  ["union U {}", "empty-type"],
  ["typedef UInt8 Handle;", "reserved-name"],
  ["struct S { UInt8 a; UInt8 a; }", "duplicate-name"],
  ["struct S { UInt8 a; } const UInt8 S = 1;", "duplicate-name"],
  ["interface { M(); M(); }", "duplicate-name"],
  ["interface { M(in UInt8 a, in UInt8 a); }", "duplicate-name"],
  ["interface {} interface {}", "duplicate-section"],
  ["interface { M(error UInt8 a, out UInt8 b, in UInt8 c); }", "parameter-order"],
  ["union U { Handle h; }", "misplaced-handle"],
  ["struct S { Handle h; } typedef sequence<S, 2> T;", "misplaced-handle"],
  ["typedef array<Handle, 2> Hs; struct S { Hs inner; }", "misplaced-handle"],
  ["typedef array<array<Handle, 2>, 2> T;", "misplaced-handle"],
  ["interface { M(in array<Handle, 255> a, in Handle b); }", "too-many-handles"],
  ["interface { M(in array<UInt8, 8388577> a); }", "message-too-large"],
  ["typedef array<UInt64, 0xFFFFFFFF> T; interface { M(in T a); }", "message-too-large"],
])("%s gives one %s", (body, code) => {
  expect(codesOf({ "A.idl": `package A ${body}` })).toEqual([code]);
});

test("the limits of a message can be reached", () => {
  expect(
    diagnose({ "A.idl": "package A interface { M(in array<Handle, 255> a, out array<UInt8, 8388576> b); }" }),
  ).toEqual([]);
});

test.each([
  [{ "Server.edl": "task class my_app.Server" }, []],
  [{ "server.edl": "entity server" }, ["lowercase-name"]],
  [{ "My_Server.edl": "entity My_Server" }, ["underscore-in-name"]],
  [{ "Server.edl": "entity app.Client" }, ["name-mismatch"]],
  [{ "A.edl": "" }, ["syntax"]],
  [{ "A.edl": "endpoints {} entity A" }, ["syntax"]],
  [{ "A.edl": "component A" }, ["syntax"]],
  [{ "A.edl": "entity A endpoints { a_b : I }", "I.idl": "package I interface {}" }, ["underscore-in-name"]],
  [
    {
      "A.edl": "entity A endpoints { x : I } components { x : C }",
      "I.idl": "package I interface {}",
      "C.cdl": "component C",
    },
    ["duplicate-name"],
  ],
  [{ "A.edl": "entity A endpoints { x : I }", "I.idl": "package I" }, ["no-interface"]],
  [{ "A.edl": "entity A endpoints { x : I }", "I.idl": "package other.I interface {}" }, ["name-mismatch"]],
  [{ "A.cdl": "component A components { b : B }", "B.cdl": "component B components { a : A }" }, ["component-cycle"]],
  [{ "A.idl": "package A import B typedef T U;", "B.idl": "package B import A typedef U T;" }, ["import-cycle"]],
  [{ "A.idl": "package A import Missing typedef FromThere T;" }, ["description-not-found"]],
])("%j gives %j", (files, codes) => {
  expect(codesOf(files)).toEqual(codes);
});

test("imported names are used unqualified, a local one wins, and a tie must be qualified", () => {
  const files = {
    "B.idl": "package x.B typedef UInt8 T; const UInt8 N = 1;",
    "C.idl": "package x.C typedef UInt16 T;",
  };
  const using = (body) => diagnose({ ...files, "A.idl": `package A import x.B import x.C ${body}` });
  expect(using("typedef array<x.B.T, N> P; typedef C.T Q;")).toEqual([]);
  expect(using("typedef UInt32 T; typedef T P;")).toEqual([]);
  expect(using("typedef T P;")).toEqual(["A.idl:1:41 ambiguous-import: `T` is declared in `x.B` and `x.C`"]);
});

test("an unknown name comes with a suggestion", () => {
  const files = {
    "A.idl": "package A struct Point { Uint32 x; } typedef Piont P;",
    "S.edl": "entity S endpoints { a : a }",
  };
  expect(check(["."], { host: createMemoryHost(files) }).diagnostics.map(({ hint }) => hint)).toEqual([
    "did you mean `UInt32`?",
    "did you mean `Point`?",
    "names are case-sensitive: did you mean `A`?",
  ]);
});

test.each([
  ["entiti app.A", "syntax"],
  ["entity app.B", "name-mismatch"],
])("the faulty header %j is reported alone, and not where the class is used", (text, code) => {
  expect(codesOf({ "A.edl": text, "p.psl": "use nonsecurity._ use EDL app.A" })).toEqual([code]);
});

test("a description of another kind is named as such", () => {
  const host = createMemoryHost({ "I.idl": "package I", "A.edl": "entity A components { i : I }" });
  expect(check(["."], { host }).diagnostics.map(({ hint }) => hint)).toEqual(["`I` is a package, not a component"]);
});

test("an unset variable in IDL is a warning, and leaves the layout unknown to a policy", () => {
  const files = { "I.idl.in": "package I interface { M(in @T@ a, in string<@N@> b); }" };
  expect(codesOf(files)).toEqual(["unset-variable", "unset-variable"]);
  const policy = "use nk.basic._ use EDL A request dst=A endpoint=i method=M { assert (message.a == 1) }";
  expect(codesOf({ ...files, "A.edl": "entity A endpoints { i : I }", "p.psl": policy })).toContain("needs-sdk");
});
