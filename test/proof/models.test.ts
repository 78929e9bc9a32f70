import { expect, test } from "vitest";
import { createMemoryHost, verify } from "../../src/index.js";
import { lab, readFolder } from "../support/compile.js";
import { judge, machine, solution } from "./support.js";

const cases = readFolder("fixtures/goals");
const front = "request src=lab.Client dst=lab.Server endpoint=front";

test.each(Object.keys(cases).filter((name) => name.endsWith(".goals")))(
  "%s has the verdicts that it states",
  async (name) => {
    const stated = [...cases[name].matchAll(/^\/\/ (proved|violated)(?: in (\d+))?.*\ngoal "(.+?)"/gm)];
    const results = await judge({
      ...lab,
      "security.psl": cases[name.replace("goals", "psl")],
      "a.goals": cases[name],
    });
    expect(Object.keys(results)).toEqual(stated.map(([, , , title]) => title));
    for (const [, verdict, most = Infinity, title] of stated) {
      const [found, ...lines] = results[title].split("; ");
      expect([found, lines.length <= Number(most)], title).toEqual([verdict, true]);
    }
  },
);

test("unions, sequences and indexes that are calculated", async () => {
  const policy = `${front} method=Batch {
    assert (message.ranges.[message.key.index].from > 7 && message.ranges.[0].from < 5) }`;
  const never = (condition) => `{ never request method=Batch when (${condition}) }`;
  const goals = `
    goal "not the first" ${never("message.key.index == 0")}
    goal "not past the end" ${never("message.key.index >= 4")}
    goal "not by name" ${never("size (message.key.name) >= 0")}
    goal "the same element" ${never("message.key.index == 2 && message.ranges.[2].from == 7")}
    goal "the last" ${never("message.key.index == 3")}`;
  expect(await judge(solution(policy, goals))).toEqual({
    "not the first": "proved",
    "not past the end": "proved",
    "not by name": "proved",
    "the same element": "proved",
    "the last":
      "violated; client ~> server : front.Batch {ranges : [{from : 0}, {}, {}, {from : 8}], key : {index : 3}}",
  });
});

test("patterns are exact within a string's bound, and on UTF-8 alone", async () => {
  const policy = `${front} method=Find { assert (re.match {text : message.name, pattern : "(..)*"}) }`;
  const possible = (pattern, more = "") =>
    `{ possible request method=Find when (re.match {text : message.name, pattern : "${pattern}"}${more}) }`;
  const goals = `
    goal "odd" { possible request method=Find when (size (message.name) == 7) }
    goal "full" ${possible("(ab)+", " && size (message.name) == MaxName")}
    goal "too long" ${possible(`${".".repeat(33)}.*`)}
    goal "half a character" ${possible("\\x{c3}a")}
    goal "a whole one" ${possible("\\x{c3}\\x{a9}")}
    goal "quotes" ${possible('\\"\\n')}`;
  expect(await judge(solution(policy, goals))).toEqual({
    odd: "violated",
    full: `proved; client ~> server : front.Find {name : "${"ab".repeat(16)}"}`,
    "too long": "violated",
    "half a character": "violated",
    "a whole one": 'proved; client ~> server : front.Find {name : "é"}',
    quotes: 'proved; client ~> server : front.Find {name : "\\"\\n"}',
  });
});

test("a sum past 64 bits denies, and a condition that fails is false", async () => {
  const policy = `${front} method=Put { deny (message.stamp + message.slot < 10) }`;
  const goals = `
    goal "overflow" { never request method=Put when (message.stamp == 0xFFFFFFFFFFFFFFFF && message.slot > 0) }
    goal "failing" { never request method=Put when (message.stamp * 4 > 0xFFFFFFFFFFFFFFFF || [false].[message.slot + 1]) }`;
  expect(await judge(solution(policy, goals))).toEqual({
    overflow: "proved",
    failing: "proved",
  });
});

const counter = `
  policy object tries : StaticMap { type Value = UInt32 config = {keys : {"n" : 0, "pin" : 1000}, pool_size : 4} }
  execute dst=lab.Server { tries.init {sid : dst_sid} }
  security src=lab.Server {
    match method=Start {
      assert (tries.get {sid : src_sid, key : "n"} < 40)
      tries.set {sid : src_sid, key : "n", value : tries.get {sid : src_sid, key : "n"} + 1}
      tries.commit {sid : src_sid}
    }
    match method=Set { assert (message.value >= 1000) tries.set {sid : src_sid, key : "pin", value : message.value} }
    match method=Commit { tries.commit {sid : src_sid} }
    match method=Check { assert (message.value == tries.get {sid : src_sid, key : "pin"}) }
  }`;

test("a map may count, and may hold a value from a message", async () => {
  const goals = `
    goal "bounded" for s : lab.Server { never state when (tries.get {sid : s, key : "n"} > 40) }
    goal "full" for s : lab.Server { possible state when (tries.get {sid : s, key : "n"} == 40) }
    goal "long pins" { never security method=Check when (message.value < 1000) }
    goal "that pin" { never security method=Check when (message.value == 4711) }`;
  expect(await judge(solution(counter, goals))).toEqual({
    bounded: "proved",
    full: `proved${"; s ! Start {}".repeat(40)}`,
    "long pins": "proved",
    "that pin": expect.stringMatching(
      /^violated; server ! Set \{value : 4711\}; server ! \w+ \{\}; server ! Check \{value : 4711\}$/,
    ),
  });
});

const set = (size: number, pool: number) => `
  policy object held : HashSet { type Entry = UInt32 config = {set_size : ${size}, pool_size : ${pool}} }
  execute dst=lab.Server { held.init {sid : dst_sid} }`;
const holds = (entry) => `held.contains {sid : s, entry : ${entry}}`;

test("the size of a set of constants counts, and that of a set of other values is unknown", async () => {
  const goals = `goal "one" for s : lab.Server { never state when (${holds(1)} && ${holds(2)}) }`;
  const adding = (first, second) => `security method=Set { held.add {sid : src_sid, entry : ${first}} }
    security method=Unset { held.add {sid : src_sid, entry : ${second}} }`;
  expect(await judge(solution(set(1, 4) + adding(1, 2), goals))).toEqual({ one: "proved" });
  expect((await judge(solution(set(2, 4) + adding(1, 2), goals))).one).toMatch(/^violated/);
  expect((await judge(solution(set(1, 4) + adding("message.value", 2), goals))).one).toMatch(
    /^unknown; .*how many a set holds/,
  );
});

test("a set of SIDs is followed", async () => {
  const policy = `${set(8, 4)} ${front} {
    match method=Find { held.add {sid : dst_sid, entry : src_sid} }
    match method=Batch { held.remove {sid : dst_sid, entry : src_sid} }
    match method=Put { assert (held.contains {sid : dst_sid, entry : src_sid}) } }`;
  const session = (dst) =>
    `{ request src=c ${dst} method=Put only after request src=c ${dst} method=Find until request src=c ${dst} method=Batch }`;
  const goals = `goal "each" for c : lab.Client, s : lab.Server ${session("dst=s")} goal "any" for c : lab.Client ${session("")}`;
  expect(await judge(solution(policy, goals))).toEqual({
    each: "proved",
    any: expect.stringMatching(/^violated(; c ~> .*){3}$/),
  });
});

test("a pool bounds how many processes live at once, and an end frees its place", async () => {
  const policy = `${set(1, 1)} security method=Start { grant () }`;
  const goals = `
    goal "two at once" for a : lab.Server, b : lab.Server { possible state when (a != b) }
    goal "one after another" for a : lab.Server, b : lab.Server { possible security src=a method=Start }`;
  expect(await judge(solution(policy, goals))).toEqual({
    "two at once": "violated",
    "one after another": expect.stringMatching(/^proved; .*\/\/ [ab] ends/),
  });
});

test("a constant SID is shared state, and a process may have any SID", async () => {
  const policy = `${machine("door", { shut: ["open"], open: [] })}
    security method=Start { door.init {sid : 1} }
    security method=Commit { door.enter {sid : 1, state : "open"} }
    security method=Stop { door.allow {sid : 1, states : ["open"]} }
    security method=Rollback { assert (src_sid == 5) }`;
  const goals = `
    goal "opened first" { security method=Stop only after security method=Commit }
    goal "opened once" { never security method=Commit when (door.is {sid : 1, state : "open"}) }
    goal "five" { never security method=Rollback }
    goal "stop" { possible security method=Stop }`;
  expect(await judge(solution(policy, goals))).toEqual({
    "opened first": "proved",
    "opened once": "proved",
    five: expect.stringMatching(/^violated; .*\/\/ server has the SID 5; server ! Rollback \{\}$/),
    stop: "proved; server ! Start {}; server ! Commit {}; server ! Stop {}",
  });
});

test("a violation may take any number of processes", async () => {
  const steps = Object.fromEntries([0, 1, 2, 3, 4, 5].map((at) => [`s${at}`, at < 5 ? [`s${at + 1}`] : []]));
  const arms = [0, 1, 2, 3, 4].map((at) => `"s${at}" : votes.enter {sid : dst_sid, state : "s${at + 1}"}`);
  const policy = `${machine("votes", steps)} ${machine("voter", { fresh: ["done"], done: [] })}
    execute dst=lab.Server { votes.init {sid : dst_sid} }
    execute dst=lab.Client { voter.init {sid : dst_sid} }
    ${front} method=Put { voter.enter {sid : src_sid, state : "done"} choice (votes.query {sid : dst_sid}) { ${arms.join(" ")} } }`;
  const goals = 'goal "few" for s : lab.Server { never state when (votes.is {sid : s, state : "s5"}) }';
  expect(new Set((await judge(solution(policy, goals))).few.match(/client\d?/g)).size).toBe(5);
});

test("the machines of security.cfg", async () => {
  const goals = `
    goal "opened first" { request method=Pass only after request method=Open until request method=Close }
    goal "passes" { possible request method=Pass }`;
  const { goals: results } = await verify(["."], {
    host: createMemoryHost({ ...readFolder("fixtures/cfg/gate"), "a.goals": goals }),
  });
  expect(results.map(({ verdict }) => verdict)).toEqual(["proved", "proved"]);
});
