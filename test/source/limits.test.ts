import { expect, test } from "vitest";
import { diagnose, expectTestsToPass, lab } from "../support/compile.js";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const files = (count, make) => Object.fromEntries(times(count, make));
const condition = (text) => ({ "p.psl": `use nk.basic._ execute { assert (${text}) }` });
const doubling = (name, classes) => ({
  ...files(15, (n) => [
    `C${n}.cdl`,
    `component C${n} ${n < 14 ? `components { ${name} : C${n + 1} b : C${n + 1} }` : ""}`,
  ]),
  ...files(classes, (n) => [`E${n}.edl`, `entity E${n} components { c : C0 }`]),
});
const many = 20_000;

test.each([
  ["a huge file", { "A.edl": new Uint8Array(33 << 20).fill(32) }],
  ["parentheses", condition(`${"(".repeat(many)}true${")".repeat(many)}`)],
  ["prefix operators", condition(`${"!".repeat(many)}true`)],
  ["lists", condition("[".repeat(many))],
  ["match sections", { "p.psl": `request { ${"match { ".repeat(many)}` }],
  ["choices", { "p.psl": `request { ${'choice (a.b {}) { "x" : '.repeat(many)}` }],
  ["IDL types", { "A.idl": `package A typedef ${"array<".repeat(many)}` }],
  [
    "constants used before they are made",
    {
      "A.idl": `package A ${times(many, (n) => `const UInt8 C${n} = C${n + 1};`).join("\n")} const UInt8 C${many} = 1;`,
    },
  ],
  [
    "structures in structures",
    { "A.idl": `package A typedef UInt8 S0; ${times(900, (n) => `struct S${n + 1} { S${n} s; }`).join("\n")}` },
  ],
  [
    "aliases of aliases",
    { "A.idl": `package A typedef UInt8 S0; ${times(900, (n) => `typedef S${n} S${n + 1};`).join("\n")}` },
  ],
  ["includes", files(700, (n) => [`p${n}.psl`, n < 699 ? `use p${n + 1}._` : ""])],
  ["imports", files(700, (n) => [`P${1000 + n}.idl`, `package P${1000 + n} ${n < 699 ? `import P${1001 + n}` : ""}`])],
  [
    "components that double",
    files(60, (n) => [`C${n}.cdl`, `component C${n} ${n < 59 ? `components { a : C${n + 1} b : C${n + 1} }` : ""}`]),
  ],
  [
    "YAML aliases",
    { "init.yaml": `entities:\na0: &a0 x\n${times(40, (n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join("\n")}` },
  ],
  ["YAML indentation", { "init.yaml": `entities:\n${times(1200, (n) => `${" ".repeat(n + 1)}a:\n`).join("")}` }],
  ["tokens", { "A.idl": `package A const UInt8 N = ${"0+".repeat(2_500_000)}0;` }],
  ["the endpoints of all classes", doubling("a", 200)],
  ["qualified names", doubling("a".repeat(1000), 1)],
  [
    "YAML merges",
    { "init.yaml": `entities:\na: &a {${times(2000, (n) => `k${n}: x`).join()}}\nb: { <<: [${"*a, ".repeat(2000)}] }` },
  ],
  ["YAML brackets", { "init.yaml": `entities: ${"[".repeat(many)}` }],
  ["YAML maps", { "init.yaml": `entities: ${"{a: ".repeat(many)}` }],
  ["syntax errors", { "p.psl": "request { ? }\n".repeat(many) }],
])("past the limit on %s, input is refused", (_, input) => {
  const diagnostics = diagnose(input);
  expect(diagnostics.filter((line) => line.includes("limit-exceeded"))).not.toEqual([]);
  expect(diagnostics.length).toBeLessThan(110);
});

test("long flat chains are ordinary input", async () => {
  const chain = (operator, make) => times(5000, make).join(operator);
  await expectTestsToPass({
    ...lab,
    "Long.idl": `package Long const UInt32 N = ${chain(" + ", () => "1")};`,
    "p.psl": `use lab.classes._
      request dst=lab.Server endpoint=front method=Put {
        assert (${chain(" || ", (n) => `message.slot == ${2 * n}`)})
        assert (${chain(" + ", () => "message.delta")} != 5000)
        assert (${chain(" ==> ", () => "message.stamp != 1")})
      }
      assert { sequence {
        lab.Client ~> lab.Server : front.Put { slot : 9998 }
        deny lab.Client ~> lab.Server : front.Put { slot : 9999 }
        deny lab.Client ~> lab.Server : front.Put { delta : 1 }
      } }`,
  });
});

test("a file's errors stop at the limit", () => {
  const diagnostics = diagnose({ "A.idl": `package A struct S { ${"UInt8 a; ".repeat(3000)} }` });
  expect(diagnostics).toHaveLength(1001);
  expect(diagnostics.at(-1)).toContain("the number of errors in this file passes the limit of 1,000");
});
