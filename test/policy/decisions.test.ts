import { describe, expect, test } from "vitest";
import { expectTestsToPass } from "../support/compile.js";
import { door, expectOutcomes, find, policy, put, start } from "./support.js";

const objects = `${door}
  policy object set : HashSet { type Entry = UInt8 config = {set_size : 1, pool_size : 1} }
  policy object map : StaticMap { type Value = UInt8 config = {keys : {"k" : 0}, pool_size : 1} }
  policy object mic : Mic { config = ["low", "high"] }`;

describe.each([
  ["a rule denies", "deny", "deny ()"],
  ["a rule with state denies", "deny", "door.fini {sid : 9}"],
  ["an expression fails", "fail", "assert ([true].[src_sid])"],
])("nothing changes when %s", (_, outcome, spoiler) => {
  const subject = 'mic.execute {target : 1, image : (), level : "high", levelR : ()}';
  const resource = "source : 1, target : 2, container : (), driver : 1";
  const [create, upgrade] = [`mic.create {${resource}, level : "low"}`, `mic.upgrade {${resource}, level : "high"}`];
  const [set, add] = ['map.set {sid : 1, key : "k", value : 1}', "set.add {sid : 1, entry : 1}"];
  const is = (method: string, value: number) => `assert (map.${method} {sid : 1, key : "k"} == ${value})`;

  // The change, what precedes it, and what is granted only if it was undone: by default, the change itself.
  test.each(
    [
      ["door.init {sid : 1}", ""],
      ['door.enter {sid : 1, state : "open"}', "door.init {sid : 1}"],
      ["door.fini {sid : 1}", "door.init {sid : 1}"],
      ["set.init {sid : 1}", "", "set.init {sid : 2}"],
      [add, "set.init {sid : 1}", "set.add {sid : 1, entry : 2}"],
      ["set.remove {sid : 1, entry : 1}", `set.init {sid : 1} ${add}`, "assert (set.contains {sid : 1, entry : 1})"],
      [
        "set.fini {sid : 1} set.init {sid : 1}",
        `set.init {sid : 1} ${add}`,
        "assert (set.contains {sid : 1, entry : 1})",
      ],
      [set, "map.init {sid : 1}", is("get_uncommitted", 0)],
      ["map.commit {sid : 1}", `map.init {sid : 1} ${set}`, is("get", 0)],
      ["map.rollback {sid : 1}", `map.init {sid : 1} ${set}`, is("get_uncommitted", 1)],
      [subject, ""],
      [create, subject],
      [upgrade, `${subject} ${create}`],
      [`mic.delete {${resource}}`, `${subject} ${create}`],
    ].map(([change, before, proof = change]) => [change, before, proof]),
  )("%s", (change, before, proof) =>
    expectOutcomes(objects, [`grant grant () ${before}`, `${outcome} ${change} ${spoiler}`, `grant ${proof}`]),
  );
});

test("rules see the rules before them, and expressions the state from before the event", () =>
  expectOutcomes(objects, [
    "deny set.add {sid : 1, entry : 1} set.init {sid : 1}",
    "fail set.init {sid : 1} assert (!set.contains {sid : 1, entry : 1})",
    "grant set.init {sid : 1}",
    "grant set.add {sid : 1, entry : 1} deny (set.contains {sid : 1, entry : 1})",
    "grant door.init {sid : 1}",
    'grant door.enter {sid : 1, state : "open"} choice (door.query {sid : 1}) { "shut" : grant () _ : deny () }',
  ]));

test("an include stands where it is first used, and counts once", () =>
  expectTestsToPass(
    policy(
      `${door} use first._
      execute { door.enter {sid : dst_sid, state : "open"} }
      use first._
      assert { sequence { execute dst=lab.Client } }`,
      { "first.psl": "execute { door.init {sid : dst_sid} }" },
    ),
  ));

test("`component` selects a component's own endpoints, and `task class` makes a class apart", () =>
  expectTestsToPass(
    policy(
      `task class Twin : lab.Server
      request component=lab.Shelf { grant () }
      request dst=lab.Server component=lab.Server { match method=Find { grant () } }
      assert { sequence {
        lab.Client ~> Twin : left.store.Put {}
        lab.Client ~> lab.Server : front.Find {}
        deny lab.Client ~> lab.Server : front.Put {}
        deny lab.Client ~> Twin : front.Find {}
      } }`,
    ),
  ));

test("objects and classes may have the names of JavaScript's own", () =>
  expectOutcomes(["__proto__", "constructor", "m"].map((name) => door.replace("door", name)).join("\n"), [
    "grant __proto__.init {sid : 1} constructor.init {sid : 1} m.init {sid : 1}",
    "deny __proto__.init {sid : 1}",
  ]));

describe("an opaque endpoint", () => {
  const cases = (bindings: string, ...lines: string[]) =>
    expectTestsToPass(policy(`use EDL kl.VfsNet ${door} ${bindings} assert { sequence { ${lines.join("\n")} } }`));
  const call = "lab.Client ~> kl.VfsNet : net.Send {}";
  const named = (served: string) =>
    `request src=lab.Client dst=kl.VfsNet endpoint=net interface=${served} method=Send {}`;

  test("is matched by its names", () =>
    cases(
      "request dst=kl.VfsNet endpoint=net method=Send { grant () }",
      call,
      "deny lab.Client ~> kl.VfsNet : net.Other {}",
      "deny lab.Client ~> kl.VfsNet : other.Send {}",
    ));
  test("is not granted by a section that cannot be decided", () =>
    cases("request interface=kl.Net { grant () }", `deny ${call}`, named("kl.Net")));
  test("is denied by one", () =>
    cases("request { grant () } request interface=kl.Net { deny () }", `deny ${call}`, named("kl.Other")));
  test("is denied by one that reads the message", () =>
    cases(
      "request { grant () } request interface=lab.Store method=Put { deny (message.slot == 1) } " +
        "error src=kl.VfsNet interface=lab.Store { grant () }",
      call,
      "deny lab.Client ~> kl.VfsNet : net.Put {}",
    ));
  test("gets no state from one", () =>
    cases(
      "request { grant () } request interface=kl.Net { door.init {sid : src_sid} }",
      ...[call, call, named("kl.Net"), `deny ${named("kl.Net")}`, `deny ${call}`],
    ));
});

describe("an invalid message is denied before any rule", () => {
  const patched = (message: Uint8Array, at: number, byte: number) => message.with(at, byte);
  test.each([
    ["empty", new Uint8Array(0), "wrong length"],
    ["cut short", put().subarray(0, 39), "wrong length"],
    ["too long", Uint8Array.of(...put(), 0), "wrong length"],
    ["of an unknown endpoint", patched(put(), 0, 3), "no such endpoint or method"],
    ["of an unknown method", patched(put(), 2, 6), "no such endpoint or method"],
    ["of another size", patched(put(), 4, 48), "wrong header"],
    ["with a handle too many", patched(put(), 6, 0x80), "wrong header"],
    ["a request with the error flag", patched(put(), 7, 0x80), "wrong header"],
    ["with text outside the arena", patched(find("ab"), 24, 1), "a chunk lies outside the arena"],
    ["with text beyond its bound", find("a".repeat(33)), "a chunk is larger than its bound"],
    ["with no terminator", patched(find("ab"), 34, 99), "a string has no terminator"],
    ["with a zero inside text", patched(find("ab"), 32, 0), "a string is not UTF-8, or holds a zero byte"],
    ["with bad UTF-8", patched(find("ab"), 32, 0xff), "a string is not UTF-8, or holds a zero byte"],
  ])("%s", (_, message, detail) => {
    const { module, client, server, records } = start("request { grant () }");
    expect([put(), find("ab"), message].map((it) => module.request(client, server, it))).toEqual([true, true, false]);
    expect(records).toMatchObject([{ granted: false, reason: { kind: "invalid-message", detail }, calls: [] }]);
  });
});
