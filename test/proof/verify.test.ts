import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { searchLimits } from "../../src/analysis/proof/search/search.js";
import { goalFormats } from "../../src/cli/formats/goals.js";
import { createMemoryHost, verify } from "../../src/index.js";
import { brief, diagnose, lab, readFolder } from "../support/compile.js";
import { run, scratch } from "../support/scratch.js";
import { judge, machine, solution } from "./support.js";

const verifyFiles = (files, options = {}) => verify(["."], { host: createMemoryHost(files), ...options });

test.each(["ping", "updater", "dialogs", "gateway"])("the goals of %s are proved, and none is empty", async (name) => {
  const { diagnostics, goals } = await verifyFiles(readFolder(`examples/${name}`));
  expect([diagnostics, new Set(goals.map(({ verdict }) => verdict))]).toEqual([[], new Set(["proved"])]);
});

test.each([
  ["{ never request src=lab.Clinet }", "unknown-class: "],
  ["{ never request method=Ptu }", "selector-mismatch: no method `Ptu`"],
  ["{ never request dst!=lab.Server method=Put }", "selector-mismatch: no method `Put`"],
  ["{ never request dst=lab.Client }", "bad-goal: these selectors match no endpoint"],
  ["{ never request endpoint=front }", "selector-needs: "],
  ["{ never request method!=Put }", "bad-goal: `method` cannot be excluded"],
  ["for c : lab.Client { never request src=c src!=lab.Client }", "bad-goal: `src` both is and is not `lab.Client`"],
  ["{ never security dst!=lab.Client }", "selector-not-allowed: "],
  ["{ never request when (message.slot > 1) }", "ambiguous-message: "],
  ["{ never request method=Put when (message.slot) }", "type-mismatch: "],
  ["{ never request method=Put when (message.slot > MaxNam) }", "unknown-name: "],
  ["{ never state when (message.slot > 1) }", "bad-goal: a state has no `message`"],
  ['{ never state when (door.is {sid : 1, state : "ajar"}) }', "unknown-value: "],
  ["{ never state when (door.fini {sid : 1}) }", "wrong-role: "],
  ["for c : lab.Client, c : lab.Guest { never execute dst=c }", "duplicate-name: "],
  ["for Einit : lab.Client { never execute }", "bad-goal: `Einit` already has a meaning"],
  ["for c : lab.Client { no flow from lab.Client to lab.Server }", "bad-goal: `no flow` is about classes"],
  ["{ no flow from lab.Client to lab.Server except through lab.Server }", "bad-goal: every such flow"],
])("check finds the one fault in %s", (goal, fault) => {
  const faults = diagnose(solution(machine("door", { shut: [] }), `goal "g" ${goal}`));
  expect(faults.filter((line) => line.startsWith("security.goals"))).toEqual([expect.stringContaining(fault)]);
});

test("a goal needs no include, and leaves the policy as it was", async () => {
  const goals = `goal "g" { possible request method=Find when (re.match {text : message.name, pattern : "z"} && lab.Store.MaxName == 32) }`;
  const files = {
    ...lab,
    "security.psl": "use lab.classes._ execute { grant () } request { grant () }",
    "a.goals": goals,
  };
  expect(await judge(files)).toEqual({ g: expect.stringMatching(/^proved; .*Find \{name : "z"\}$/) });
});

test("an event that both gives and takes leave gives it, but not to itself", async () => {
  const claim = "request method=Put only after request method=Find until request src=lab.Client";
  const policy = `${machine("m", { a: ["b"], b: ["a"] })} execute dst=lab.Client { m.init {sid : dst_sid} }
    request src=lab.Client interface=lab.Store method=Find { m.enter {sid : src_sid, state : "b"} }
    request src=lab.Client interface=lab.Store method=Put { m.enter {sid : src_sid, state : "a"} }`;
  const goals = `goal "one" for c : lab.Client { ${claim.replaceAll("method", "src=c method").replace("lab.Client", "c")} }
    goal "itself" { request method=Find only after request method=Find }`;
  expect(await judge(solution(policy, goals))).toEqual({
    one: "proved",
    itself: expect.stringMatching(/^violated; [^;]*$/),
  });
});

const deployed = {
  ...solution(
    "request { grant () } response { grant () }",
    `goal "guests" { never request src=lab.Guest dst=lab.Server }
     goal "one server" for a : lab.Server, b : lab.Server { possible execute dst=b }
     goal "two clients" for a : lab.Client, b : lab.Client { possible request src=a dst=lab.Server when (a != b) }
     goal "leak" { no flow from lab.Guest to lab.Server }`,
  ),
  "init.yaml": `entities:
    - name: lab.Server
    - { name: lab.Client, task: first, connections: [{ id: s, target: lab.Server }] }
    - { name: lab.Client, task: second }
    - name: lab.Guest`,
};

test("as deployed, only the tasks and their channels count, and what they share is a flow", async () => {
  const verdicts = async (files, asDeployed) =>
    Object.values(await judge(files, { asDeployed })).map((it) => it.split(";")[0]);
  expect(await verdicts(deployed, false)).toEqual(["violated", "proved", "proved", "violated"]);
  expect(await verdicts(deployed, true)).toEqual(["proved", "violated", "proved", "proved"]);
  const sharing = (task) => ({
    ...deployed,
    "nk.config.yaml": `tasks: { lab.Guest: { network: true }, ${task}: { network: true } }`,
  });
  expect((await judge(sharing("second"), { asDeployed: true })).leak).toBe("proved");
  expect((await judge(sharing("first"), { asDeployed: true })).leak).toBe(
    "violated; lab.Guest -> first by the network; first -> lab.Server",
  );
  const { diagnostics } = await verifyFiles(solution("", 'goal "g" { never error }'), { asDeployed: true });
  expect(diagnostics.map(brief)).toContainEqual(expect.stringContaining("needs an init description"));
});

test("as deployed, a task may start again or on demand where its configuration says so", async () => {
  const goals = `goal "twice" for a : lab.Server, b : lab.Server { never execute dst=b }
    goal "by a guest" { never execute src=lab.Guest }`;
  const verdicts = async (entry) => {
    const files = { ...deployed, "security.goals": goals, "nk.config.yaml": `tasks: { lab.Server: { ${entry} } }` };
    return Object.values(await judge(files, { asDeployed: true })).map((it) => it.split(";")[0]);
  };
  expect(await verdicts("restart: never")).toEqual(["proved", "proved"]);
  expect(await verdicts("restart: on-failure")).toEqual(["violated", "proved"]);
  expect(await verdicts("start: on-demand")).toEqual(["violated", "violated"]);
});

test("missing rules are an assumption that --strict refuses, and opaque calls have traces", async () => {
  const files = solution(
    "use kl.VfsNet._ request src=lab.Guest dst=kl.VfsNet { grant () }",
    'goal "no put" { never request method=Put } goal "no call" { never request dst=kl.VfsNet }',
  );
  expect(await judge(files)).toEqual({ "no put": "proved", "no call": "violated; guest ~> vfsNet : other.Other {}" });
  expect((await verifyFiles(files)).goals.map(({ assumptions }) => assumptions)).toEqual([
    ["the SDK's rules, which are missing, grant none of the events concerned"],
    ["the SDK's rules, which are missing, deny none of the events concerned"],
  ]);
  expect((await verifyFiles(files, { strict: true })).goals.map(({ verdict }) => verdict)).toEqual([
    "unknown",
    "unknown",
  ]);
});

test("a search that stops at its limit settles nothing", async () => {
  const cases = readFolder("fixtures/goals");
  vi.spyOn(searchLimits, "steps", "get").mockReturnValue(20);
  const results = await judge({ ...lab, "security.psl": cases["login.psl"], "a.goals": cases["login.goals"] });
  vi.restoreAllMocks();
  const stopped = expect.stringMatching(/^unknown; the search reached its limit of 20 steps/);
  expect(results).toMatchObject({ "a client puts only while logged in": stopped, "one client at a time": stopped });
});

const broken = solution(
  "request src=lab.Client interface=lab.Store method=Put { assert (message.slot < 9) }",
  'goal "a <small> {slot}" { never request method=Put when (message.slot == 8) }\ngoal "no errors" { never error }',
);

test("each format tells of a violation, its trace and its rules", async () => {
  const result = await verifyFiles(broken);
  const [json, junit, sarif, github] = ["json", "junit", "sarif", "github"].map((it) =>
    goalFormats[it](result).join("\n"),
  );
  const step = "client ~> server : front.Put {slot : 8}";
  expect(JSON.parse(json).goals).toMatchObject([
    { name: "a <small> {slot}", verdict: "violated", trace: [expect.any(String), expect.any(String), step] },
    { name: "no errors", solution: "security", verdict: "proved", trace: [] },
  ]);
  expect(junit).toMatch(/tests="2" failures="1"[^]*name="a &[^]*granted by `assert/);
  expect(JSON.parse(sarif).runs[0].results.filter(({ level }) => level === "error")).toMatchObject([
    { ruleId: "violated-goal" },
  ]);
  expect(github).toMatch(/^::error file=security.goals,line=1,.*title=violated-goal::.*%0Aclient ~> server/m);
});

test("the command fails on a violation, and saves traces that pass as tests, again and again", () => {
  const folder = scratch(broken);
  const write = (file) => run("nk-ts", ["verify", "--write-tests", file], folder);
  expect(write("traces.psl")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("1 proved, 1 violated, 0 unknown"),
  });
  const saved = readFileSync(join(folder, "traces.psl"), "utf8");
  expect([write("traces.psl").stderr, readFileSync(join(folder, "traces.psl"), "utf8")]).toEqual(["", saved]);
  expect(run("nk-ts", ["test"], folder).stdout).toContain("1 passed, 0 failed");
  expect(write("security.psl").stderr).toContain("`nk-ts verify` did not write it");
  expect(write("more.goals").stderr).toContain("a file of this name is not read as PSL");
});

const closed = "use nk.base._ task class A task class B execute { grant () }\n";
const quiet = { "security.psl": closed, "security.goals": 'goal "g" { never request src=A }' };
const manyOptions = [1, 2, 3, 4, 5, 6, 7].map((n) => `{% if X${n} %} task class K${n} {% endif %}`).join("");

test.each([
  ["unused-goals", { "other/more.goals": 'goal "h" { never execute }' }],
  ["ambiguous-solution", { "security.psl": `${closed}{% if X %} request src={{ X }} { grant () } {% endif %}` }],
  ["ambiguous-solution", { "security.psl": closed + manyOptions }],
  ["unset-variable", { "security.psl": `${closed}use EDL S`, "S.edl.in": "task class S\n@ENDPOINTS@\n" }],
  ["unset-variable", { "init.yaml.in": "entities:\n- name: A\n@MORE@\n" }, { asDeployed: true }],
  [
    "unset-variable",
    { "init.yaml.in": "entities:\n- name: A\n  connections: [{ id: c, target: @T@ }]" },
    { asDeployed: true },
  ],
])("nothing is proved of what was not looked at: %s in case %#", async (code, files, options = {}) => {
  const { diagnostics, goals } = await verifyFiles({ ...quiet, ...files }, options);
  expect([diagnostics.filter(({ severity }) => severity === "error").map((it) => it.code), goals]).toEqual([
    [code],
    [],
  ]);
});

test.each(["one.yaml", "two.yaml"])(
  "images that share a policy have their own values in goals, with %s",
  async (init) => {
    const image = (who, name, path) =>
      `set (WHO ${who})\nbuild_kos_hw_image (${name} CONNECTIONS_CFG ${path} SECURITY_PSL security.psl)\n`;
    const { goals } = await verifyFiles({
      "security.psl": `${closed}request src=B { grant () }`,
      "security.goals.in": 'goal "g" { never request src=@WHO@ }',
      "one.yaml": "entities: [{ name: A }]",
      [init]: "entities: [{ name: B }]",
      "CMakeLists.txt": `project (p)\n${image("A", "one", "one.yaml")}${image("B", "two", init)}`,
    });
    expect(goals.map(({ verdict }) => verdict)).toEqual(["proved", "violated"]);
  },
);

test("a file of tests that denies more does not stand in for the policy", async () => {
  const { goals } = await verifyFiles({
    ...quiet,
    "security.psl": `${closed}request src=A { grant () }`,
    "tests.psl": "use security._ request { deny () } assert { sequence { execute dst=A } }",
  });
  expect(goals.map(({ solution, verdict }) => `${solution} ${verdict}`).sort()).toEqual([
    "security violated",
    "tests proved",
  ]);
});

test("a file that adds rules to what may be the policy is not taken for it in silence", async () => {
  const files = {
    ...quiet,
    "policy.psl": `${closed}request src=A { grant () }`,
    "lab.psl": "use policy._ request { deny () }",
  };
  expect((await verifyFiles(files)).diagnostics.map(({ code }) => code)).toContain("doubtful-policy");
});
