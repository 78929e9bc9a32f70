import { describe, test } from "vitest";
import { door, expectOutcomes } from "./support.js";

const [last, beyond] = [0xfffffe, 0xffffff];

/** `use` makes a line for a SID. It must not hold for one that is new, finished or out of range. */
function needsState(object: string, outcome: string, use: (sid: number) => string) {
  const cycle = [`grant ${object}.init {sid : 1}`, `grant ${object}.fini {sid : 1}`];
  return [`${outcome} ${use(1)}`, ...cycle, `${outcome} ${use(1)}`, `${outcome} ${use(beyond)}`];
}

const lifeCycle = (it: string): [string, string[]][] => [
  ["init grants once for a SID", [`grant ${it}.init {sid : 0}`, `deny ${it}.init {sid : 0}`]],
  ["init denies a SID out of range", [`deny ${it}.init {sid : ${beyond}}`, `grant ${it}.init {sid : ${last}}`]],
  ["fini needs state", needsState(it, "deny", (sid) => `${it}.fini {sid : ${sid}}`)],
];

const pool = (it: string): [string, string[]] => [
  "init denies when the pool is used up, until fini frees a table",
  [
    ...[`grant ${it}.init {sid : 1} ${it}.init {sid : 2}`, `deny ${it}.init {sid : 3}`],
    ...[`grant ${it}.fini {sid : 1}`, `grant ${it}.init {sid : 3}`],
  ],
];

describe("HashSet", () => {
  const object = (type: string) =>
    `policy object set : HashSet { type Entry = ${type} config = {set_size : 2, pool_size : 2} }`;
  const init = "grant set.init {sid : 1}";
  const add = (entry, sid = 1) => `set.add {sid : ${sid}, entry : ${entry}}`;
  const remove = (entry, sid = 1) => `set.remove {sid : ${sid}, entry : ${entry}}`;
  const has = (entry, sid = 1) => `assert (set.contains {sid : ${sid}, entry : ${entry}})`;

  test.each([
    ...lifeCycle("set"),
    pool("set"),
    ["a table is reused empty", [init, `grant ${add(5)} set.fini {sid : 1}`, init, `deny ${has(5)}`]],
    [
      "add adds, to one table",
      [init, "grant set.init {sid : 2}", `grant ${add(5)}`, `grant ${has(5)}`, `deny ${has(5, 2)}`],
    ],
    ["add grants a value that is there", [init, `grant ${add(5)} ${add(5)} ${add(6)}`, `grant ${add(5)}`]],
    ["add denies in a full table", [init, `grant ${add(5)} ${add(6)}`, `deny ${add(7)}`, `deny ${has(7)}`]],
    ["add needs a table", needsState("set", "deny", (sid) => add(5, sid))],
    ["remove removes", [init, `grant ${add(5)} ${add(6)}`, `grant ${remove(5)}`, `deny ${has(5)}`, `grant ${add(7)}`]],
    ["remove grants a value that is not there", [init, `grant ${remove(5)}`]],
    ["remove needs a table", needsState("set", "deny", (sid) => remove(5, sid))],
    ["contains needs a table", needsState("set", "fail", (sid) => has(5, sid))],
  ])("%s", (_, lines) => expectOutcomes(object("UInt32"), lines));

  test.each([
    ["Boolean", "true", "src_sid == 100", "false"],
    ["UInt64", "100", "src_sid", "4294967396"],
    ["UInt64", "9007199254740993", "9007199254740893 + src_sid", "9007199254740992"],
    ["SInt8", "0", "(100 - src_sid) * -1", "-1"],
    ["[UInt8, UInt8]", "[1, 11]", "[1, 10 + 1]", "[11, 1]"],
    [
      "{a : UInt8, b : [Boolean, SInt64]}",
      "{a : 1, b : [true, -1]}",
      "{b : [true, -1], a : 1}",
      "{a : 1, b : [true, 1]}",
    ],
  ])("entries of %s are equal by value", (type, entry, same, other) =>
    expectOutcomes(object(type), [init, `grant ${add(entry)}`, `grant ${has(same)}`, `deny ${has(other)}`]),
  );
});

describe("StaticMap", () => {
  const object = `policy object map : StaticMap { type Value = SInt64 config = {keys : {"a" : 1, "b" : -2}, pool_size : 2} }`;
  const init = "grant map.init {sid : 1}";
  const set = (value, key = '"a"', sid = 1) => `map.set {sid : ${sid}, key : ${key}, value : ${value}}`;
  const read = (method: string, value, key = '"a"', sid = 1) =>
    `assert (map.${method} {sid : ${sid}, key : ${key}} == ${value})`;
  const holds = (base, working) => `grant ${read("get", base)} ${read("get_uncommitted", working)}`;

  test.each([
    ...lifeCycle("map"),
    pool("map"),
    ["init gives the defaults", [init, `grant ${set(5)} map.commit {sid : 1} map.fini {sid : 1}`, init, holds(1, 1)]],
    [
      "set changes one key of the working instance",
      [init, `grant ${set(5)}`, holds(1, 5), `grant ${read("get_uncommited", -2, '"b"')}`],
    ],
    ["set grants an equal value", [init, `grant ${set(1)}`]],
    ["set denies an unknown key", [init, `deny ${set(5, '"c"')}`, `deny ${set(5, "[src_sid - 1]")}`]],
    ["set needs a table", needsState("map", "deny", (sid) => set(5, '"a"', sid))],
    [
      "a key may be given as bytes",
      [init, `grant ${set(5, "[97]")}`, holds(1, 5), `grant ${set(6, "[src_sid - 3]")}`, holds(1, 6)],
    ],
    ["commit copies to the base instance", [init, `grant ${set(5)} map.commit {sid : 1} ${set(6)}`, holds(5, 6)]],
    ["commit needs a table", needsState("map", "deny", (sid) => `map.commit {sid : ${sid}}`)],
    [
      "rollback copies from it",
      [init, `grant ${set(5)} map.commit {sid : 1} ${set(6)} map.rollback {sid : 1}`, holds(5, 5)],
    ],
    ["rollback needs a table", needsState("map", "deny", (sid) => `map.rollback {sid : ${sid}}`)],
    ...["get", "get_uncommitted"].flatMap((method): [string, string[]][] => [
      [
        `${method} fails on an unknown key`,
        [init, `fail ${read(method, 1, '"c"')}`, `fail ${read(method, 1, "[src_sid - 1]")}`],
      ],
      [`${method} needs a table`, needsState("map", "fail", (sid) => read(method, 1, '"a"', sid))],
    ]),
  ])("%s", (_, lines) => expectOutcomes(object, lines));
});

describe("Flow", () => {
  const init = "grant door.init {sid : 1}";
  const enter = (state: string, sid = 1) => `door.enter {sid : ${sid}, state : "${state}"}`;
  const allow = (states: string[], sid = 1) => `door.allow {sid : ${sid}, states : ${JSON.stringify(states)}}`;
  const query = (arms: string, sid = 1) => `choice (door.query {sid : ${sid}}) { ${arms} }`;

  test.each([
    ...lifeCycle("door"),
    ["init starts afresh", [init, `grant ${enter("open")} door.fini {sid : 1}`, init, `grant ${allow(["shut"])}`]],
    [
      "enter follows a transition",
      [init, `grant ${enter("open")}`, `grant ${allow(["open"])}`, `grant ${enter("shut")}`],
    ],
    [
      "enter denies any other, even to the same state",
      [init, `deny ${enter("shut")}`, `grant ${enter("open")}`, `deny ${enter("sealed")}`],
    ],
    ["enter denies from a state with no transitions", [init, `grant ${enter("sealed")}`, `deny ${enter("shut")}`]],
    ["enter needs a machine", needsState("door", "deny", (sid) => enter("open", sid))],
    [
      "allow grants in the listed states",
      [init, `grant ${allow(["open", "shut"])}`, `deny ${allow(["open"])}`, `deny ${allow([])}`],
    ],
    ["allow needs a machine", needsState("door", "deny", (sid) => allow(["shut"], sid))],
    ["query takes the state's arm", [init, `grant ${query('"open" : deny () "shut" : grant () _ : deny ()')}`]],
    ["query takes the first arm that matches", [init, `deny ${query('_ : deny () "shut" : grant ()')}`]],
    [
      "query with no arm adds no rule",
      [init, `none ${query('"open" : grant ()')}`, `grant grant () ${query('"open" : deny ()')}`],
    ],
    ["query needs a machine", needsState("door", "fail", (sid) => query("_ : grant ()", sid))],
  ])("%s", (_, lines) => expectOutcomes(door, lines));

  test("two objects keep apart the state of one SID", () =>
    expectOutcomes(door + door.replace("door", "gate"), [
      init,
      "deny gate.fini {sid : 1}",
      "grant gate.init {sid : 1}",
    ]));
});
