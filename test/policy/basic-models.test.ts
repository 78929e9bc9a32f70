import { describe, test } from "vitest";
import { expectTestsToPass } from "../support/compile.js";
import { expectOutcomes, policy } from "./support.js";

const [min, max] = ["-9223372036854775808", "18446744073709551615"];
const failing = "[true].[dst_sid]";

const holds = (...conditions: string[]) =>
  expectOutcomes(
    "",
    conditions.flatMap((it) => [`grant assert (${it})`, `deny deny (${it})`]),
  );
const fails = (...conditions: string[]) =>
  expectOutcomes(
    "",
    conditions.flatMap((it) => [`fail assert (${it})`, `fail deny (${it})`]),
  );

describe("Base", () => {
  test.each([
    ["grant grants", ["grant grant ()"]],
    ["assert grants on true alone", ["grant assert (true)", "deny assert (false)"]],
    ["deny denies on true and on ()", ["deny deny (true)", "deny deny ()", "grant deny (false)"]],
    ["set_level grants", ["grant set_level (255)"]],
    ["set_level fails beyond UInt8", ["fail set_level (src_sid + 156)", "grant set_level (src_sid + 155)"]],
    ["a further object works alike", ["grant other.grant ()", "deny other.deny ()", "grant base.grant ()"]],
  ])("%s", (_, lines) => expectOutcomes("policy object other : Base {}", lines));
});

// In these, `src_sid` is 100 and `dst_sid` is 101.
describe("Pred", () => {
  test("comparisons", () => {
    holds("src_sid == 100", "src_sid != dst_sid", "src_sid < 101", "src_sid <= 100", "dst_sid > 100", "dst_sid >= 101");
    holds("!(src_sid == 101)", "!(src_sid != 100)", "!(src_sid < 100)", "!(src_sid <= 99)", "!(src_sid > 100)");
    holds("!(src_sid >= 101)", "true != false", "(src_sid == 1) == false");
  });
  test("signed and unsigned compare by value", () => holds(`99 - src_sid != ${max}`, "99 - src_sid < math.uint64 (0)"));
  test("empty", () =>
    holds(
      'pred.empty ("")',
      "pred.empty []",
      "pred.empty {}",
      "pred.empty ()",
      '!pred.empty ("a")',
      "!pred.empty [0]",
    ));
});

describe("Bool", () => {
  test.each([
    ["&&", "0001"],
    ["||", "0111"],
    ["==>", "1101"],
  ])("%s", (operator, table) =>
    holds(...[...table].map((bit, row) => `(${row > 1} ${operator} ${row % 2 === 1}) == ${bit === "1"}`)),
  );
  test("implication groups to the right", () => holds("false ==> false ==> false"));
  test("all", () => holds("bool.all []", "bool.all [true, true]", "!bool.all ([true, false])"));
  test("any", () => holds("!bool.any []", "bool.any [false, true]", "!bool.any ([false, false])"));
  test("cond", () =>
    holds("bool.cond {if : true, then : 1, else : 2} == 1", "bool.cond {if : false, then : false, else : true}"));
  test("assert", () => expectOutcomes("", ["grant bool.assert (true)", "deny bool.assert (false)"]));
  test("no operand is skipped", () => {
    fails(`true || ${failing}`, `false && ${failing}`, `false ==> ${failing}`, `bool.any [true, ${failing}]`);
    fails(`bool.all [false, ${failing}]`, `bool.cond {if : true, then : true, else : ${failing}}`);
  });
});

describe("Math", () => {
  test("operators", () =>
    holds("2 + 3 * 4 == 14", "9 - 3 - 2 == 4", "6 | 3 == 7", "6 & 3 == 2", "4 | 1 & 3 == 5", "-8 | 1 == -7"));
  test("bit 31 is no sign", () => holds("src_sid | 0x80000000 == 0x80000064", "~src_sid & 0x80000000 > 0"));
  test("results are exact", () =>
    holds("9007199254740892 + dst_sid == 9007199254740993", "4294967295 * 4294967297 == " + max));
  test("~ works in its operand's width", () =>
    holds(
      "~src_sid == 4294967195",
      "~math.uint16 (1) == 65534",
      "~math.sint16 (1) == -2",
      `~0 == ${max}`,
      "~(-1) == 0",
    ));
  test("neg and abs", () =>
    holds(
      "math.neg (5) == -5",
      "math.neg (-5) == 5",
      "math.abs (-5) == 5",
      `math.abs (${min}) == 9223372036854775808`,
    ));
  test("sum and product", () =>
    holds("math.sum [] == 0", "math.sum [1, 2, -4] == -1", "math.product [] == 1", "math.product [2, -3, 4] == -24"));
  test("widening casts keep the value", () =>
    holds(
      ...["uint16", "uint32", "uint64", "sint16", "sint32", "sint64"].map((it) => `math.${it} (src_sid + 0) == 100`),
    ));
  test("signed casts wrap", () => {
    holds(`math.signedToUInt64 (-1) == ${max}`, "math.signedToUInt32 (-3) == 4294967293");
    holds("math.signedToUInt16 (-5) == 65531", "math.signedToUInt8 (-7) == 249", "math.signedToUInt8 (7) == 7");
  });
  test("any step outside 64 bits fails", () =>
    fails(`${max} + 1 - 1 > 0`, `${min} - 1 < 0`, `math.sum [${max}, 1, -1] > 0`, `math.product [${max}, 2, 0] == 0`));
  test("a result that its parameter cannot hold fails", () => {
    fails(
      "math.uint16 (65436 + src_sid) > 0",
      "math.uint64 (99 - src_sid) > 0",
      "math.signedToUInt8 (src_sid + 28) > 0",
    );
    fails(`math.abs (${max} - src_sid) > 0`, "math.neg (9223372036854775708 + src_sid) < 0");
  });
});

describe("Struct", () => {
  test("fields, elements and sizes of written values", () =>
    holds(
      "{a : 1, b : 2}.b == 2",
      "[7, 8].[0] == 7",
      "[7, 8].[dst_sid - 100] == 8",
      'size ("é") == 2',
      "size [1] == 1",
    ));
  test("an index out of bounds fails", () => fails("[7].[1] == 7", "[7].[-1] == 7", "[7].[src_sid] == 7"));
  test("a part that is not used is still evaluated", () => {
    fails(`{a : true, b : ${failing}}.a`, `[true, ${failing}].[0]`, `size [${failing}] == 1`);
    fails(`size {[${failing}] : 1} == 1`, `{a : true, [${failing}] : 1}.a`);
  });
  test("a message's handles, sequences and unions", () =>
    expectTestsToPass(
      policy(`
        request dst=lab.Server endpoint=front {
          match method=Write { assert (message.file.handle == 5 && message.file.rights == 6) }
          match method=Batch { deny (message.ranges.[1].to == 9 || size (message.key.name) == 0) }
        }
        assert { sequence {
          lab.Client ~> lab.Server : front.Write {data : [1], file : {handle : 5, rights : 6}}
          deny lab.Client ~> lab.Server : front.Write {file : {handle : 6, rights : 5}}
          lab.Client ~> lab.Server : front.Batch {ranges : [{to : 9}, {}], key : {name : "a"}}
          deny lab.Client ~> lab.Server : front.Batch {ranges : [{}, {to : 9}], key : {name : "a"}}
          deny lab.Client ~> lab.Server : front.Batch {ranges : [{}], key : {name : "a"}}
          deny lab.Client ~> lab.Server : front.Batch {ranges : [{}, {}], key : {index : 1}}
        } }`),
    ));
});
