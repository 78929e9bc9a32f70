import { describe, expect, test } from "vitest";
import { diff } from "../../src/operations/diff.js";
import { diffAsText } from "../../src/cli/formats/diff.js";
import { createMemoryHost } from "../../src/index.js";
import { errorsOf, lab, readFolder } from "../support/compile.js";
import { run, scratch } from "../support/scratch.js";

type Texts = Record<string, string>;
type Edit = [string | RegExp, string];

const vault = readFolder("fixtures/analysis/vault");

function sides(old: Texts, now: Texts) {
  const under = (folder: string, files: Texts) =>
    Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]);
  return Object.fromEntries([...under("old", old), ...under("new", now)]);
}

function edited(files: Texts, ...edits: Edit[]) {
  const apply = (text: string) => edits.reduce((it, [from, to]) => it.replace(from, to), text);
  const result = Object.fromEntries(Object.entries(files).map(([path, text]) => [path, apply(text)]));
  expect(result).not.toEqual(files);
  return result;
}

async function compare(old: Texts, now: Texts) {
  const result = await diff("old", "new", { host: createMemoryHost(sides(old, now)) });
  expect(errorsOf(result.diagnostics)).toEqual([]);
  const changes = result.policies.flatMap(({ accesses, doubts }) => [...accesses.map((it) => it.change), ...doubts]);
  const kinds = [...new Set(changes)].sort().join();
  return { kinds, isSafe: result.isSafe, wire: result.wire.map((it) => it.message), text: diffAsText(result, {}) };
}

const after = (...edits: Edit[]) => compare(vault, edited(vault, ...edits));
const policy = (text: string) => ({
  ...lab,
  "security.psl": `use lab.classes._ use nk.regex._ use nk.staticmap._\n${text}`,
});

describe("no change is reported for", () => {
  test.each<[string, ...Edit[]]>([
    [
      "comments and layout",
      [/\{ grant \(\) \}/g, "{\n  // Why.\n  grant()\n}"],
      ["use nk.base._", "\n\n/* x */ use nk.base._"],
    ],
    ["moved bindings", ["execute { grant () }", ""], ["response src=Safe", "execute { grant () } response src=Safe"]],
    ["the order of states", ['"locked" | "open"', '"open" | "locked"']],
    ["a condition turned round", ["assert (message.amount <= 100)", "deny (100 < message.amount)"]],
    ["a new redundant grant", ["response src=Safe", "response src=Safe dst=Clerk { grant () } response src=Safe"]],
    ["a renamed parameter", [/amount/g, "sum"]],
    ["a renamed object", [/door/g, "gate"]],
    ["a pattern spelt otherwise", ["[0-9]+", "[0-9][0-9]*"]],
    [
      "a state that is never entered",
      ['states : ["open"]', 'states : ["open", "ajar"]'],
      ['| "open"', '| "open" | "ajar"'],
      ['["locked", "open"]', '["locked", "open", "ajar"]'],
    ],
    ["a change to the tests", ['"opens"', '"unlocks"']],
  ])("%s", async (_, ...edits) => {
    expect(await after(...edits)).toMatchObject({ isSafe: true, text: ["no access and no interface changed"] });
  });

  test("the order of patterns and keys", async () => {
    const match = (method: string, pattern: string) =>
      `request interface=lab.Store method=${method} { assert (re.match {text : message.name, pattern : "${pattern}"}) }\n`;
    const map = (
      keys: string,
    ) => `policy object m : StaticMap { type Value = UInt8 config = { keys : {${keys}}, pool_size : 2 } }
      execute { m.init {sid : dst_sid} }
      error { assert (m.get {sid : src_sid, key : "a"} == 1) }\n`;
    const old = policy(map('"a" : 1, "b" : 2') + match("Find", "a") + match("Open", "b"));
    expect((await compare(old, policy(map('"b" : 2, "a" : 1') + match("Open", "b") + match("Find", "a")))).kinds).toBe(
      "",
    );
    expect((await compare(old, policy(map('"a" : 1, "b" : 2') + match("Find", "b") + match("Open", "a")))).kinds).toBe(
      "wider",
    );
    expect((await compare(old, policy(map('"a" : 2, "b" : 2') + match("Find", "a") + match("Open", "b")))).kinds).toBe(
      "narrower",
    );
  });
});

test.each<[string, string, ...Edit[]]>([
  ["wider", "a higher bound", ["<= 100", "<= 101"]],
  ["wider", "a dropped rule", [/door.allow.*/, ""]],
  ["wider", "a dropped selector", ["request src=Guest", "request"]],
  ["wider", "a new class under a broad grant", ["use EDL Guest", "use EDL Guest task class Extra"]],
  ["narrower", "a lower bound", ["<= 100", "< 100"]],
  ["narrower", "a further condition", ["<= 100", "<= 100 && message.amount != 13"]],
  ["narrower", "a dropped grant", [/request src=Guest.*/, ""]],
  [
    "narrower",
    "a start that is denied",
    ["execute { grant () }", "execute { grant () } execute src=Guest { deny () }"],
  ],
  ["wider", "another condition", ["<= 100", ">= 100"]],
  ["wider", "another pattern", ["[0-9]+", ".*"]],
  ["narrower", "a pattern that matches less, on an event that changes the state", ["[0-9]+", "[0-7]+"]],
  ["narrower,wider", "another initial state", ['initial : "locked"', 'initial : "open"']],
  ["narrower,wider", "a denial of the event that locks", ["method=Lock {", "method=Lock { deny ()"]],
])("is %s with %s", async (kinds, _, ...edits) => {
  expect(await after(...edits)).toMatchObject({ kinds, isSafe: kinds === "narrower", wire: [] });
});

describe("inside a rule or a `choice`", () => {
  const machine = `use nk.flow._ policy object f : Flow { type State = "a" | "b" | "c"
    config = {states : ["a", "b", "c"], initial : "a", transitions : {"a" : ["b", "c"]}} }
    use nk.mic._ policy object m : Mic { config = ["low", "mid", "high"] }
    execute { f.init {sid : dst_sid} }
    execute dst=lab.Client { m.execute {image : (), target : dst_sid, level : "low", levelR : ()} }
    execute dst=lab.Guest { m.execute {image : (), target : dst_sid, level : "high", levelR : ()} }
    request interface=lab.Store method=Open { f.enter {sid : src_sid, state : "b"} }`;
  const level = (arms: string) => `choice (m.query_level {source : src_sid}) { ${arms} }`;
  const select = (arms: string) => `choice (re.select {text : message.name}) { ${arms} }`;
  const ruled = (body: string) =>
    policy(`${machine} request interface=lab.Store method=${body.includes("select") ? "Find" : "Put"} { ${body} }`);
  const choice = (arms: string, sid = "src_sid") => `choice (f.query {sid : ${sid}}) { ${arms} }`;
  const allow = (states: string, sid = "src_sid") => `f.allow {sid : ${sid}, states : [${states}]}`;

  test.each([
    [allow('"a", "b"'), allow('"b"')],
    [level('"low" : grant () "high" : grant ()'), level('"high" : grant ()')],
    [select('"a" : grant () "b" : grant ()'), select('"b" : grant ()')],
    [select('"." : grant ()'), select('"a" : deny () "." : grant ()')],
    [select('"." : grant () "a" : deny ()'), select('"a" : deny () "." : grant ()')],
    ["assert (message.stamp + 1 == 1 || message.stamp + 1 == 2)", "assert (message.stamp + 1 == 1)"],
    ["assert (message.slot + 1 < 9)", "assert (1 + message.slot < 5)"],
    [choice('"a" : grant () "b" : grant ()'), choice('"b" : grant ()')],
    [choice('"a" : grant () _ : grant ()'), choice('"a" : grant () "b" : deny () _ : grant ()')],
    [choice('"a" : assert (message.slot < 9)'), choice('"a" : assert (message.slot < 5)')],
    [choice(`"a" : ${allow('"a", "b"', "dst_sid")}`), choice(`"a" : ${allow('"a"', "dst_sid")} _ : deny ()`)],
    [`grant () ${choice('"a" : deny ()')}`, `grant () ${choice('"a" : deny () "b" : deny ()')}`],
  ])("%s is wider than %s", async (wide, narrow) => {
    expect((await compare(ruled(wide), ruled(narrow))).kinds).toBe("narrower");
    expect((await compare(ruled(narrow), ruled(wide))).kinds).toBe("wider");
  });

  test.each([
    [allow('"a", "b"'), allow('"a"', "dst_sid")],
    [choice('"a" : grant () "b" : grant ()'), choice('"a" : grant ()', "dst_sid")],
    [choice('"a" : grant ()'), choice('"b" : grant ()')],
    [level('"high" : grant () "mid" : deny () _ : deny ()'), level('"low" : grant () "mid" : deny () _ : deny ()')],
    ["assert (message.slot == 1 || message.stamp + 1 == 2)", "assert (message.slot == 1)"],
    ["assert (message.slot - message.delta < 9)", "assert (message.delta - message.slot < 9)"],
  ])("%s grants less than %s in some event", async (old, now) => {
    expect((await compare(ruled(old), ruled(now))).kinds).toBe("wider");
  });
});

describe("without the SDK", () => {
  const net = "use kl.VfsNet._\n";

  test("a new include may grant anything", async () => {
    expect((await compare(policy(""), policy(net))).kinds).toBe(
      "`use kl.VfsNet._` is new, and its rules are not known",
    );
  });

  test("a dropped denial may uncover a grant, but a dropped grant is narrower", async () => {
    expect((await compare(policy(`${net} error src=lab.Server { deny () }`), policy(net))).kinds).toBe("changed");
    expect((await compare(policy(`${net} error src=lab.Server { grant () }`), policy(net))).kinds).toBe("narrower");
  });

  test("names on opaque endpoints are followed, also where two bindings meet", async () => {
    const grant = "use EDL kl.VfsNet request dst=kl.VfsNet endpoint=net { grant () }";
    const { text } = await compare(
      policy(`${grant} request dst=kl.VfsNet interface=kl.Raw { deny () }`),
      policy(grant),
    );
    expect(text[0]).toBe("wider: request from any class to kl.VfsNet: net.* (interface=kl.Raw)");
  });
});

describe("the wire", () => {
  const broken = async (...edits: Edit[]) => (await compare(lab, edited(lab, ...edits))).wire;

  test.each<[Edit, string]>([
    [[/Start\(\);\s*Stop\(\);/, "Stop(); Start();"], "the MID of `lab.Control.Start` was 0 and is now 1"],
    [["Rollback();", ""], "the method `lab.Control.Rollback` (MID 7) is gone"],
    [["front :", "back : lab.Store front :"], "the RIID of the endpoint `front` of `lab.Server` was 0 and is now 1"],
    [["right : lab.Shelf", ""], "the endpoint `right.store` of `lab.Server` is gone"],
    [["UInt32 total", "SInt32 total"], "response of `lab.Store.Put` changed: `total` was `UInt32` and is now `SInt32`"],
    [["2 ** 5", "64"], "`name` was `string<32>` and is now `string<64>`"],
    [[/UInt32 from;\s*UInt32 to;/, "UInt32 to; UInt32 from;"], "`ranges[].from` has moved"],
    [["error UInt16 status", "error UInt16 status, error UInt8 more"], "`more` is new"],
  ])("breaks with %j", async (edit, message) => {
    expect(await broken(edit)).toContainEqual(expect.stringContaining(message));
  });

  test("holds with a method at the end, a renamed type, and a handle declared elsewhere", async () => {
    const handle: Edit = ["in bytes<64> data, in Handle file", "in Handle file, in bytes<64> data"];
    expect(await broken(["Rollback();", "Rollback(); Reset();"], [/Range/g, "Span"], handle)).toEqual([]);
  });
});

test("a file of tests cannot hide a widening, and a second policy is not taken on trust", async () => {
  const masked = { ...vault, "tests.psl": `${vault["tests.psl"]} request { grant () }`, "init.yaml": "entities: []" };
  expect((await compare(masked, edited(masked, ["request src=Guest", "request"]))).kinds).toBe("wider");
  expect((await compare(vault, { ...vault, "other.psl": "use nonsecurity._" })).kinds).toBe(
    "`new/other.psl` is a new policy",
  );
});

test("the command exits with 1 unless nothing is wider", async () => {
  const folder = scratch(sides(vault, edited(vault, ["<= 100", "<= 500"])));
  const { status, stdout } = run("nk-ts", ["diff", "old", "new"], folder);
  expect([status, stdout]).toMatchInlineSnapshot(`
    [
      1,
      "wider: request from Clerk to Safe: vault.Take
      still conditional
      - old/security.psl:32:5: request src=Clerk dst=Safe endpoint=vault method=Take
      -     assert (message.amount <= 100)
      + new/security.psl:32:5: request src=Clerk dst=Safe endpoint=vault method=Take
      +     assert (message.amount <= 500)
      only the new version grants the last of:
          clerk <- execute dst=Clerk
          safe <- execute dst=Safe
          clerk ~> safe : vault.Unlock {key : "0"}
          clerk ~> safe : vault.Take {amount : 101}
    1 wider, 0 may be wider, 0 narrower, 0 broken
    ",
    ]
  `);
  const back = run("nk-ts", ["diff", "new/security.psl", "old/security.psl", "--format", "json"], folder);
  expect([back.status, JSON.parse(back.stdout).safe]).toEqual([0, true]);
});

test.each([
  ["missing", "unreadable-file"],
  ["new/Vault.idl", "not-comparable"],
])("cannot compare with %s", async (path, code) => {
  const { diagnostics, isSafe } = await diff("old", path, { host: createMemoryHost(sides(vault, vault)) });
  expect([isSafe, diagnostics.map((it) => it.code)]).toEqual([false, [code]]);
});

const small = (rules: string, edl = "endpoints { e : I }", name = "S.edl") => ({
  "I.idl": "package I interface { Get(); Put(); }",
  [name]: `task class S\n${edl}`,
  "security.psl": `use nk.basic._ use nk.flow._ use nk.hashmap._ use EDL S task class C task class D
    execute dst=S { grant () } ${rules}`,
});
const on = (method: string, rules: string) => `request src=C dst=S endpoint=e method=${method} { ${rules} }\n`;

test.each([
  ["components { v : kl.Reboot w : kl.Net }", "`v` of `S` was `kl.Vfs` and is now `kl.Reboot`"],
  ["components { w : kl.Net v : kl.Vfs }", "the RIIDs of the component `v`"],
  ["endpoints { e : I } components { v : kl.Vfs w : kl.Net }", "the RIIDs of the component `v`"],
  ["components { v : kl.Vfs }", "`w` of `S` was opaque, and is gone"],
])("opaque components break the wire when they become %s", async (edl, message) => {
  const old = small("", "components { v : kl.Vfs w : kl.Net }");
  expect((await compare(old, small("", edl))).wire[0]).toContain(message);
});

test("a description with an unset variable may have endpoints that a rule opens", async () => {
  const partial = (rules: string) => small(rules, "endpoints {\ne : I\n@MORE@\n}", "S.edl.in");
  const [narrow, wide] = ["request dst=S endpoint=e { grant () }", "request dst=S { grant () }"];
  expect((await compare(partial(narrow), partial(wide))).isSafe).toBe(false);
  expect((await compare(small(wide), partial(wide))).isSafe).toBe(false);
  expect((await compare(partial(wide), partial(`/* Why. */ ${wide}`))).isSafe).toBe(true);
});

test("a smaller pool is narrower, and a larger one wider", async () => {
  const pooled = (size: number) =>
    small(`policy object s : HashSet { type Entry = UInt8 config = {set_size : 2, pool_size : ${size}} }
      execute dst=C { s.init {sid : dst_sid} }
      ${on("Put", "s.add {sid : src_sid, entry : 1}")} ${on("Get", "s.remove {sid : src_sid, entry : 1}")}`);
  expect((await compare(pooled(3), pooled(2))).kinds).toBe("narrower");
  expect((await compare(pooled(2), pooled(3))).kinds).toBe("wider");
});

test("a start that locks is missed when the call that allowed it is denied", async () => {
  const machine = (name: string) => `policy object ${name} : Flow { type State = "a" | "b"
    config = {states : ["a", "b"], initial : "a", transitions : {"a" : ["b"]}} }
    execute dst=C { ${name}.init {sid : dst_sid} }`;
  const rules = `${machine("lock")} ${machine("key")} ${on("Get", 'lock.allow {sid : src_sid, states : ["a"]}')}
    execute src=C dst=D { key.allow {sid : src_sid, states : ["b"]} lock.enter {sid : src_sid, state : "b"} }`;
  const old = small(rules + on("Put", 'key.enter {sid : src_sid, state : "b"}'));
  expect((await compare(old, small(rules))).kinds).toBe("changed,narrower");
});
