import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Coverage, summarize } from "../../src/analysis/coverage/coverage.js";
import { leaveOutImpossible } from "../../src/analysis/coverage/impossible.js";
import { coverageAsLcov, coverageAsText } from "../../src/cli/formats/coverage.js";
import { runObservedTests } from "../../src/operations/test.js";
import { createMemoryHost } from "../../src/index.js";
import { type Files, lab, readFolder } from "../support/compile.js";
import { run, scratch } from "../support/scratch.js";

const vault = readFolder("fixtures/analysis/vault");

async function covered(files: Files) {
  const coverage = new Coverage();
  const host = createMemoryHost(files);
  const { ok, tests } = await runObservedTests(["."], { host }, (policy) => coverage.observe(policy));
  expect([ok, tests.filter(({ failure }) => failure)]).toEqual([true, []]);
  await leaveOutImpossible(coverage);
  return coverage.statements;
}

test("the command lists the gaps, writes lcov, and holds a minimum", () => {
  const folder = scratch(vault);
  const { status, stdout } = run("nk-ts", ["test", "--lcov", "out/lcov.info", "--min-coverage", "50.1"], folder);
  expect(status).toBe(1);
  expect(stdout).toMatchInlineSnapshot(`
    "ok   vault > opens
    security.psl:27:24: never denied: door.enter {sid : dst_sid, state : "open"}
    security.psl:28:13: never taken: choice (re.select {text : message.key}) { _ }
    security.psl:28:17: never reached: request src=Clerk dst=Safe endpoint=vault method=Unlock { deny () }
    security.psl:31:25: never reached: request src=Clerk dst=Safe endpoint=vault method=Lock { door.enter {sid : dst_sid, state : "locked"} }
    security.psl:34:9: never denied: assert (message.amount <= 100)
    security.psl:37:57: never reached: request src=Guest dst=Safe endpoint=vault method=Wipe { grant () }
    security.psl:38:21: never reached: response src=Safe { grant () }
    coverage 46.6%: 5 of 9 rules reached, 1 of 2 arms taken, 1 of 4 conditions seen denying
    coverage is below the minimum of 50.1%
    1 passed, 0 failed
    "
  `);
  expect(readFileSync(join(folder, "out/lcov.info"), "utf8").trim().split("\n").join(" ")).toMatchInlineSnapshot(
    `"TN: SF:security.psl BRDA:26,2,0,1 BRDA:26,2,1,0 BRDA:27,3,0,1 BRDA:27,3,1,0 BRDA:31,5,0,- BRDA:31,5,1,- BRDA:33,6,0,1 BRDA:33,6,1,1 BRDA:34,7,0,2 BRDA:34,7,1,0 BRF:10 BRH:5 DA:21,1 DA:22,1 DA:26,1 DA:27,1 DA:28,0 DA:31,0 DA:33,2 DA:34,2 DA:37,0 DA:38,0 LF:10 LH:6 end_of_record"`,
  );

  const json = run("nk-ts", ["test", "--format", "json", "--min-coverage", "40"], folder);
  expect([json.status, JSON.parse(json.stdout)]).toMatchObject([0, { passed: 1, coverage: { arms: { covered: 1 } } }]);
  expect(run("nk-ts", ["test", "--min-coverage", "101"], folder).status).toBe(2);
});

test.each(["a.goals", "CMakeLists.txt"])("lcov does not replace %s", (name) => {
  const folder = scratch({ ...vault, [name]: "\n" });
  const { status } = run("nk-ts", ["test", "--lcov", name], folder);
  expect([status, readFileSync(join(folder, name), "utf8")]).toEqual([1, "\n"]);
});

test("a shared file is counted once, over the tests of all its policies", async () => {
  const more = 'use security._ assert { sequence { deny Clerk ~> Safe : vault.Unlock {key : "x"} } }';
  const { rules, arms } = summarize(await covered({ ...vault, "more.psl": more }));
  expect([rules.total, arms]).toEqual([9, { covered: 2, total: 2 }]);
});

test("a failure counts as a denial; no arm, the arms after `_` and bundled rules do not count", async () => {
  const policy = `use lab.classes._ use nk.regex._ use nonsecurity._
    request interface=lab.Store method=Batch { assert (message.key.index >= 0) }
    request interface=lab.Store method=Find { choice (re.select {text : message.name}) { "a" : grant () } }
    request interface=lab.Store method=Open { choice (re.select {text : message.name}) { _ : grant () "a" : deny () } }
    assert { sequence {
      deny lab.Client ~> lab.Server : front.Batch {key : {name : "x"}}
      lab.Client ~> lab.Server : front.Find {}
      lab.Client ~> lab.Server : front.Open {}
    } }`;
  expect(summarize(await covered({ ...lab, "security.psl": policy }))).toEqual({
    rules: { covered: 2, total: 3 },
    arms: { covered: 1, total: 2 },
    denials: { covered: 1, total: 1 },
    impossible: 0,
    percent: 66.6,
  });
});

describe("a statement that differs by image", () => {
  const gaps = async (rule: string, ...values: string[]) => {
    const policy = `use lab.classes._ use nk.regex._
      request dst=lab.Server endpoint=front method=Find { ${rule} }
      assert { sequence { lab.Client ~> lab.Server : front.Find {name : "a"} } }`;
    const images = values.map((it, at) => `set(X ${it})\nbuild_kos_qemu_image(i${at} SECURITY_PSL security.psl.in)\n`);
    const statements = await covered({ ...lab, "security.psl.in": policy, "CMakeLists.txt": images.join("") });
    return coverageAsText(statements).join("\n");
  };

  test("is a condition if it is one in any", async () => {
    const values = ['"1 == 1"', '"src_sid != dst_sid"'];
    for (const order of [values, values.toReversed()])
      expect(await gaps("assert (@X@)", ...order)).toContain("0 of 1 conditions");
  });

  test("has the arms of each", async () => {
    const rule = 'choice (re.select {text : message.name}) { "a" : grant () @X@ }';
    expect(await gaps(rule, '""', '[["b" : deny ()]]')).toMatch(/never taken: .*"b"/);
  });
});

describe("what no run can do", () => {
  const door = `use lab.classes._ use nk.flow._ use nk.regex._
    policy object door : Flow { type State = "a" | "b" | "c" config = {states : ["a", "b", "c"], initial : "a", transitions : {"a" : ["b"]}} }
    execute { door.init {sid : dst_sid} }`;
  const put = "request dst=lab.Server endpoint=front method=Put";
  const tests = (cases: string) => `assert { sequence { s <- execute dst=lab.Server ${cases} } }`;
  const report = async (files: Files) =>
    coverageAsText(await covered({ ...lab, ...files })).map((it) => it.replace(/^\S+:\d+: /, ""));

  test("is left out and counted, and what can happen stays a gap", async () => {
    const policy = `${door} ${put} { choice (door.query {sid : dst_sid}) {
      "a" : door.enter {sid : dst_sid, state : "b"}
      "b" : deny ()
      "c" : assert (message.slot > 1) } } ${tests("s ~> s : front.Put {}")}`;
    expect(await report({ "security.psl": policy })).toEqual([
      'never taken: choice (door.query {sid : dst_sid}) { "b" }',
      `never reached: ${put} { deny () }`,
      "left out as impossible: 4",
      "coverage 60%: 2 of 3 rules reached, 1 of 2 arms taken, 0 of 0 conditions seen denying",
    ]);
    expect(coverageAsLcov(await covered({ ...lab, "security.psl": policy }))).toMatch(
      /BRF:3\nBRH:2\n(DA:[345],\d\n){3}LF:3\n/,
    );
  });

  test("a class that is never started still has rules to test", async () => {
    const policy = `${door.replace("execute", "execute dst=lab.Server")} ${tests("")}
      request src=lab.Guest dst=lab.Server { door.allow {sid : dst_sid, states : ["a"]} }
      ${put} { door.enter {sid : dst_sid, state : "b"} }`;
    expect((await report({ "security.psl": policy })).at(-1)).toMatch(/1 of 3 rules .* 0 of 2 conditions/);
  });

  test("a shared rule counts if it can deny in any of its policies", async () => {
    const shared = `${door} ${put} { door.allow {sid : dst_sid, states : ["a"]} }`;
    const plain = `use shared._ ${tests("s ~> s : front.Put {}")}`;
    const moving = `${plain} request dst=lab.Server endpoint=front method=Find { door.enter {sid : dst_sid, state : "b"} }`;
    const isGap = async (files: Files) =>
      (await report({ "shared.psl": shared, ...files })).join().includes("never denied: door.allow");
    expect([await isGap({ "a.psl": plain }), await isGap({ "a.psl": plain, "b.psl": moving })]).toEqual([false, true]);
  });
});
