import { describe, expect, test } from "vitest";
import { createMemoryHost, runTests } from "../../src/index.js";
import { brief, expectTestsToPass } from "../support/compile.js";
import { door, faultsOf, policy } from "./support.js";

const run = (text: string, filter?: string) => runTests(["."], { host: createMemoryHost(policy(text)), filter });
const passes = (bindings: string, cases: string, more = {}) =>
  expectTestsToPass(
    policy(
      `execute { grant () } ${bindings}
      assert { setup { c <- execute dst=lab.Client s <- execute dst=lab.Server } sequence { ${cases} } }`,
      more,
    ),
  );

test("short and long forms mean the same events", () =>
  passes(
    `request src=lab.Client dst=lab.Server endpoint=left.store method=Put { assert (message.delta == -1) }
    response src=lab.Server dst=lab.Client endpoint=front method=Find { assert (message.found == 2) }
    error interface=lab.Store method=Put { assert (message.status == 3) }
    security src=lab.Server method=right.Set { assert (message.value == 4) }`,
    `c ~> s : left.store.Put {delta : -1}
    request src=c, dst=s, endpoint=left.store, method=Put {stamp : 1, delta : -1}
    c <~ s : front.Find {found : 2}
    response src=s dst=c endpoint=front method=Find {found : 2}
    error src=s dst=c endpoint=front method=Put {status : 3}
    s ! right.Set {value : 4}
    security src=s method=right.Set {value : 4}
    deny c <~ s : front.Put {}`,
  ));

test("an expectation stands before or after the variable, and a denied start still sets it", () =>
  passes(
    "execute dst=lab.Guest { deny () } request src=lab.Guest { grant () }",
    `deny "titled" a <- execute dst=lab.Guest
    b <- deny execute src=c dst=lab.Guest
    any a ~> s : front.Put {}
    any c ~> s : front.Put {}
    grant b ~> s : front.Put {}`,
  ));

test("the source is the kernel unless one is given", () =>
  passes(
    "execute src=kl.core.Core dst=lab.Guest { deny () }",
    "deny execute dst=lab.Guest execute src=c dst=lab.Guest",
  ));

test("a variable is a SID, which no number in the test equals", () =>
  passes(
    "request interface=lab.Store method=Read { assert (message.file.handle == src_sid) }",
    `c ~> s : front.Read {file : c}
    c ~> s : front.Read {file : {handle : c, rights : 1}}
    deny c ~> s : front.Read {file : s}
    ${[0, 1, 2, 3].map((step) => `deny c ~> s : front.Read {file : ${0xf00000 + step}}`).join("\n")}`,
  ));

test("what a case leaves out takes its type's default", () =>
  passes(
    `use EDL Wide
    security method=Ask { assert (bool.all [
      message.n == 0, message.h.handle == 0, message.h.rights == 0, pred.empty (message.s), pred.empty (message.q),
      pred.empty (message.a.[1].name), message.a.[1].id == 0, pred.empty (message.u.first)
    ]) }`,
    `Wide ! Ask {}
    Wide ! Ask {a : [{id : 1, name : "x"}], h : {}}
    deny Wide ! Ask {a : [{}, {id : 1}]}
    deny Wide ! Ask {u : {second : 0}}`,
    {
      "Wide.edl": "task class Wide security Types",
      "Types.idl": `package Types
        struct Item { UInt8 id; string<4> name; }
        union Either { string<4> first; UInt8 second; }
        interface { Ask(in SInt64 n, in Handle h, in string<4> s, in bytes<4> b, in sequence<UInt8, 2> q, in array<Item, 2> a, in Either u); }`,
    },
  ));

describe("running", () => {
  const text = `execute dst=lab.Server { door.init {sid : 1} }
security method=Stop { door.fini {sid : 1} }
security method=Start { grant () door.allow {sid : 1, states : ["shut"]} }
assert "doors" {
  setup { s <- execute dst=lab.Server }
  sequence "first" { s ! Start {} }
  sequence "wrong grant" { deny "too early" s ! Start {} s ! Commit {} }
  sequence "no rule" { s ! Commit {} }
  sequence "late" { s ! Stop {} }
  sequence "last" { s ! Start {} }
  finally { s ! Stop {} }
}
${door}`;

  test("each test starts afresh, runs setup and finally, and stops at its first failure", async () => {
    const { tests } = await run(text);
    const results = tests.map(({ name, failure: it }) => [
      name,
      it && `${it.location.line} ${it.title} ${it.expected}/${it.actual}: ${it.explanation}`,
    ]);
    expect(results).toEqual([
      ["first", undefined],
      [
        "wrong grant",
        '7 too early deny/grant: granted by `grant ()` at security.psl:3:25, `door.allow {sid : 1, states : ["shut"]}` at security.psl:3:34',
      ],
      ["no rule", "8 undefined grant/deny: no rule matched"],
      ["late", "11 undefined grant/deny: `door.fini {sid : 1}` at security.psl:2:24 denied"],
      ["last", undefined],
    ]);
  });

  test("a filter picks tests, and picking none is an error", async () => {
    expect((await run(text, "doors > la")).tests.map(({ name }) => name)).toEqual(["late", "last"]);
    const { ok, diagnostics } = await run(text, "absent");
    expect([ok, diagnostics.map(brief)]).toEqual([
      false,
      [expect.stringContaining("no PAL test has `absent` in its name")],
    ]);
  });

  test("a denial of several methods fails if any is granted", async () => {
    const denial = (endpoint: string) =>
      `sequence { deny request src=lab.Client dst=lab.Server endpoint=${endpoint} {} }`;
    const { tests } = await run(`request dst=lab.Server endpoint=front method=Write { grant () }
      assert { ${denial("front")} ${denial("left.store")} }`);
    expect(tests.map(({ failure }) => failure?.actual)).toEqual(["grant", undefined]);
  });
});

test.each([
  ["x ! Start {}", "2:1 unknown-process: `x` is neither a variable nor a process class"],
  ["lab.Server ! Begin {}", "2:14 selector-mismatch: no security method `Begin` in `lab.Server`"],
  ["execute src=Einit", "2:1 bad-test-case: `execute` needs a `dst` selector in a test"],
  ["execute dst=Einit {}", "2:1 bad-test-case: `execute` takes no message"],
  ["execute dst=Missing", "2:13 unknown-class: unknown process class `Missing`"],
  ["x <- lab.Server ! Start {}", "2:1 bad-test-case: only `execute` gives a process to keep in a variable"],
  ["request dst=lab.Server endpoint=front {}", "2:1 bad-test-case: this case matches 6 methods"],
  [
    "request dst=lab.Server method=Put {}",
    "2:31 selector-needs: the `method` selector needs `endpoint`, `interface` or `component` beside it",
  ],
  ["lab.Server ! Set {valve : 1}", "2:19 unknown-field: no parameter `valve` in the query of `Set`"],
  ["lab.Server ! Set {value : 1, value : 2}", "2:30 duplicate-name: duplicate parameter `value`"],
  ["lab.Server ! Set {value : -1}", "2:27 integer-overflow: -1 does not fit `UInt32`"],
  ['lab.Server ! Set {value : "1"}', "2:27 type-mismatch: expected a value of `UInt32`, found text"],
  ["Einit <~ lab.Server : front.Find {found : Einit}", "2:43 integer-overflow: a SID does not fit `UInt8`"],
  [
    `Einit ~> lab.Server : front.Find {name : "${"é".repeat(17)}"}`,
    "2:42 value-too-long: 34 bytes do not fit `string<32>`",
  ],
  [
    "Einit ~> lab.Server : front.Batch {ranges : [{}, {}, {}, {}, {}]}",
    "2:45 value-too-long: 5 elements do not fit `sequence<Range, 4>`",
  ],
  [
    'Einit ~> lab.Server : front.Batch {key : {index : 1, name : ""}}',
    "2:42 type-mismatch: expected one member of the union, found 2",
  ],
])("%s is refused", (line, fault) => expect(faultsOf(`assert { sequence {\n${line}\n} }`)).toEqual([fault]));

test("a variable of one test is unknown in the next", () =>
  expect(faultsOf("assert { sequence { s <- execute dst=lab.Server } sequence {\ns ! Start {} } }")).toEqual([
    "2:1 unknown-process: `s` is neither a variable nor a process class",
  ]));
