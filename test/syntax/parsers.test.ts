import { describe, expect, test } from "vitest";
import { diagnose, expectTestsToPass } from "../support/compile.js";

const policy = (text) => diagnose({ "p.psl": `use nk.basic._\n${text}` });

describe("one run reports several faults, and one fault gives one message", () => {
  test("in IDL", () => {
    const text = [
      "package A",
      "struct S { UInt8 ; }",
      "const UInt8 N = ;",
      "typedef array<S, N> T;",
      "typedef Unknown U;",
      "interface { M(UInt8 x); }",
    ];
    expect(diagnose({ "A.idl": text.join("\n") })).toEqual([
      "A.idl:2:18 syntax: expected a name, found `;`",
      "A.idl:3:17 syntax: expected an integer expression, found `;`",
      "A.idl:5:9 unknown-type: unknown type `Unknown`",
      "A.idl:6:15 syntax: expected `in`, `out`, `error` or `)`, found `UInt8`",
    ]);
  });

  test("in EDL, and in the policy that uses it", () => {
    const files = {
      "A.edl": "entity A\nendpoints { a I }\ncomponents {",
      "p.psl": "use nk.base._ use EDL A request dst=A endpoint=a { grant () }",
    };
    expect(diagnose(files)).toEqual([
      "A.edl:2:15 syntax: expected `:`, found `I`",
      "A.edl:3:13 syntax: expected `name : Type` or `}`, found the end of the file",
    ]);
  });

  test("in PSL, whose includes are still resolved", () => {
    expect(policy("request { grant ( }\nuse missing._\nresponse { deny }\nerror { grant () }")).toEqual([
      "p.psl:2:19 syntax: expected `)`, found `}`",
      "p.psl:3:5 description-not-found: cannot find the policy file `missing`",
      "p.psl:4:17 syntax: expected `(`, `{` or `[`, found `}`",
    ]);
  });

  test("after an object that did not parse", () => {
    expect(
      policy(
        "use nk.flow._\npolicy object door : Flow { type = }\nexecute { door.init {sid : dst_sid} }\nexecute { gate.init {} }",
      ),
    ).toEqual([
      "p.psl:3:34 syntax: expected a name, found `=`",
      "p.psl:5:11 unknown-object: unknown security model object `gate`",
    ]);
  });

  test.each([
    ["a missing `}`", "request {\n  match src=A {\n    grant ()\n}\nresponse src=A { grant () }\nerror { grant () }"],
    ["a missing `{`", "request src=A\n  grant ()\n}\nerror { grant () }"],
    ["an extra `}`", "request { grant () } }\nerror { grant () }"],
    [
      "a fault among long test cases",
      'assert "a" {\nsequence "b" {\n? request src=a\nrequest src=a dst=b {}\n}\n}\nerror { grant () }',
    ],
    ["an include without its `._`", "use nk.base\nerror { grant () }"],
  ])("with %s", (_, text) => {
    expect(policy(`task class A\n${text}`)).toHaveLength(1);
  });
});

test("every keyword can be a name", async () => {
  await expectTestsToPass({
    "I.idl":
      "package I struct struct { UInt8 union; } typedef UInt8 string; interface { interface(in struct in, in string size, out UInt8 error); }",
    "A.edl": "task class A endpoints { interface : I endpoints : I }",
    "p.psl": `use nk.basic._ use EDL A
      policy object match : Base {}
      audit profile deny = { 0 : { match : { kss : ["denied"], }, }, };
      execute { match.grant() }
      request dst = A, endpoint = interface method=interface, { audit deny assert (message.in.union<-1 || message.size == size ([1])) }
      assert { sequence {
        deny <- execute dst=A
        request <- grant execute dst=A
        deny ~> request : interface.interface { size : 1 }
        deny request ~> deny : interface.interface {};
        deny "titled" A <~ deny : endpoints.interface {}
      } }`,
  });
});

test.each([
  ["request\u00a0{ grant () }", "p.psl:2:8 stray-character: unexpected no-break space (U+00A0)"],
  ["assert “a” {}", "p.psl:2:8 stray-character: unexpected curly quote (U+201C)"],
  ['assert "a” {}', "p.psl:2:8 unclosed: unclosed text literal: a curly quote does not end it"],
  ["use EDL Sеrver", "p.psl:2:9 non-ascii-name: the name `Sеrver` holds the Cyrillic letter `е` (U+0435)"],
  ["rеquest { grant () }", "p.psl:2:1 non-ascii-name: the name `rеquest` holds the Cyrillic letter `е` (U+0435)"],
  ["request { grаnt () }", "p.psl:2:11 non-ascii-name: the name `grаnt` holds the Cyrillic letter `а` (U+0430)"],
  ["use lib.Сommon._", "p.psl:2:9 non-ascii-name: the name `Сommon` holds the Cyrillic letter `С` (U+0421)"],
  ["/* a /* b\nrequest {}", "p.psl:2:1 unclosed: unclosed comment"],
  [
    "<<<<<<< HEAD\nrequest {\n=======\nresponse {\n>>>>>>> other\ngrant () }",
    "p.psl:2:1 merge-conflict: unresolved merge conflict marker `<<<<<<<`",
  ],
  ["use EDL my-app.Server", "p.psl:2:11 syntax: expected the end of the name, found `-`"],
  ["=======\nrequest { grant () }", "p.psl:2:1 merge-conflict: unresolved merge conflict marker `=======`"],
  ["request { assert (0x == 1) }", "p.psl:2:19 bad-number: `0x` is not an integer literal"],
])("the cause is named in %j", (text, expected) => {
  expect(policy(text)).toEqual([expected]);
});

test("a large file is parsed as a whole, wherever its braces and comments fall", () => {
  const filler = "request { grant () }\n".repeat(2000);
  const text = `${filler}/*\n${filler}*/\nresponse {\n${"match { grant () }\n".repeat(2000)}}\n${"// }\nerror { grant () }\n".repeat(2000)}error src=X {}`;
  expect(policy(text)).toEqual(["p.psl:10006:11 unknown-class: unknown process class `X`"]);
});

test("an escaped space at the end of a `regex` block's line does not turn into another escape", async () => {
  const match = (text) => `re.match {text : "${text}", pattern : \`\`\`regex\n a\\  \n .b\\\\ \n\`\`\`}`;
  const binding = `execute { assert (${match("a xb\\\\")}) deny (${match("a.b\\\\")}) }`;
  await expectTestsToPass({ "p.psl": `use nk.regex._ task class A ${binding} assert { sequence { execute dst=A } }` });
});
