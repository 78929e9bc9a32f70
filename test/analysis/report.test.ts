import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { report } from "../../src/operations/report.js";
import { printReport } from "../../src/emit/report/index.js";
import { createMemoryHost } from "../../src/index.js";
import { brief, type Files, lab, readFolder } from "../support/compile.js";
import { run, scratch } from "../support/scratch.js";

const vault = readFolder("fixtures/analysis/vault");
const resultOf = (files: Files, options = {}) => report(".", { host: createMemoryHost(files), ...options });
const reportOf = async (files: Files, options = {}) => (await resultOf(files, options)).reports[0]!;
const classes = (count: number) => Array.from({ length: count }, (_, index) => `task class C${index}`).join("\n");

test("the matrix has a verdict and bindings for each method and client", async () => {
  const json = JSON.parse(await printReport([await reportOf(vault)], "json"));
  const cell = (label: string, client: string) => {
    const { verdict, bindings } = json.calls.find((row: { label: string }) => row.label === label).request[
      json.classes.findIndex(({ name }: { name: string }) => name === client)
    ];
    return [verdict, ...bindings.map((index: number) => json.bindings[index].place)];
  };
  expect(cell("vault.Take", "Clerk")).toEqual(["conditional", "security.psl:32"]);
  expect(cell("vault.Wipe", "Guest")).toEqual(["always", "security.psl:37"]);
  expect(cell("vault.Wipe", "Clerk")).toEqual(["never"]);
});

test("an opaque class has a row for each name that the policy tells apart", async () => {
  const policy = `use lab.classes._ use EDL kl.VfsNet
    request dst=kl.VfsNet endpoint=net method=Send { grant () } request interface=lab.Store { grant () }`;
  const { calls } = await reportOf({ ...lab, "security.psl": policy });
  expect(calls.filter(({ opaque }) => opaque).map(({ server, label }) => `${server} ${label}`)).toEqual([
    "kl.core.Core *.*",
    "kl.VfsNet net.Send",
    "kl.VfsNet net.*",
    "kl.VfsNet *.*",
  ]);
});

test("mermaid draws the classes and each machine", async () => {
  expect(await printReport([await reportOf(vault)], "mermaid")).toMatchInlineSnapshot(`
    "flowchart LR
      c2("Safe")
      c3("Clerk")
      c4("Guest")
      c3 -->|"Unlock<br>Lock<br>Take"| c2
      c4 -.->|"Wipe"| c2
      subgraph box0 ["door"]
        m0((" "))
        m0s0("locked")
        m0s1("open")
        m0 -->|"execute dst#61;Safe"| m0s0
        m0s0 -->|"Unlock"| m0s1
        m0s1 -->|"Lock"| m0s0
      end
      linkStyle 1 stroke:#1a7f4b
      linkStyle 0 stroke:#b26a00
      classDef faint stroke-dasharray:4 3
    "
  `);
});

test("a state's name stays text in dot and mermaid", async () => {
  const policy = vault["security.psl"]!.replaceAll('"open"', String.raw`"\"];<b>&lt;\\N%%\n"`);
  const found = await reportOf({ ...vault, "security.psl": policy });
  expect(await printReport([found], "dot")).toContain(String.raw`[label="\"];<b>&amp;lt;\\N%%\\u000a"]`);
  expect(await printReport([found], "mermaid")).toContain('("#34;#93;#59;#60;b#62;#38;lt#59;#92;N#37;#37;#92;u000a")');
});

test("a graph past its limit is left out of the page, and a matrix past its limit is refused", async () => {
  const page = await printReport([await reportOf({ "security.psl": classes(301) })], "html");
  expect(page.match(/With \d+ nodes.*?drawn here/)?.[0]).toContain("301 nodes");
  expect((await resultOf({ "security.psl": classes(500) })).diagnostics.map(brief)).toEqual([
    expect.stringMatching(/limit-exceeded: .*cells.*250/),
  ]);
});

test("the command goes by the extension, and neither replaces an input nor writes after a fault", () => {
  const folder = scratch(vault);
  expect(run("nk-ts", ["report", "security.psl", "-o", "out/graph.dot"], folder).status).toBe(0);
  expect(readFileSync(join(folder, "out/graph.dot"), "utf8")).toMatch(/^digraph \{/);
  expect(run("nk-ts", ["report", "security.psl", "--format", "json", "-o", "Vault.idl"], folder).status).toBe(1);
  expect(readFileSync(join(folder, "Vault.idl"), "utf8")).toBe(vault["Vault.idl"]);
  expect(run("nk-ts", ["report", scratch({ "security.psl": "request {" }), "-o", "out/page.html"], folder).status).toBe(
    1,
  );
  expect(readdirSync(join(folder, "out"))).toEqual(["graph.dot"]);
});

test("an arrow has the events whose rules can take it", async () => {
  const { machines } = await reportOf({
    ...lab,
    "security.psl": `use lab.classes._ use nk.flow._
      policy object f : Flow { type State = "a" | "b" | "c"
        config = { states : ["a", "b", "c"], initial : "a", transitions : { "a" : ["b", "c"], "b" : ["c", "a"], "c" : ["c"] } } }
      request interface=lab.Store {
        match method=Put { f.allow {sid : dst_sid, states : ["a"]} f.enter {sid : dst_sid, state : "c"} }
        match method=Find { choice (f.query {sid : dst_sid}) { "a" : grant () _ : f.enter {sid : dst_sid, state : "c"} } }
        match method=Open { f.allow {sid : src_sid, states : ["c"]} f.enter {sid : dst_sid, state : "b"} }
      }
      error interface=lab.Store method=Put { f.enter {sid : src_sid, state : "b"} f.enter {sid : src_sid, state : "c"} }`,
  });
  expect(machines[0]!.transitions.map(({ from, to, events }) => `${from}>${to} ${events.join()}`)).toEqual([
    "null>a ",
    "a>b Open,error Put",
    "a>c Put",
    "b>c Find,error Put",
    "b>a ",
    "c>c Find",
  ]);
});

test.each([
  ["", "Safe<br>any class may call it", []],
  ["endpoint=vault method=Lock", "Safe<br>open to all#58; Lock", ["c3 -->", "c4 -.->"]],
])("a server with a grant to all for %j is labelled %j", async (selectors, label, edges) => {
  const policy = `${vault["security.psl"]} request dst=Safe ${selectors} { grant () }`.replace(
    /door\.(enter|allow) .*?\}/g,
    "grant ()",
  );
  const drawing = await printReport([await reportOf({ ...vault, "security.psl": policy })], "mermaid");
  expect(drawing).toContain(`c2("${label}")`);
  expect(drawing.match(/c\d -\.?->/g)).toEqual(edges.length > 0 ? edges : ["c3 -->"]);
});

test("a page holds every solution, and the other formats need a choice", async () => {
  const two = { ...vault, "other.psl": vault["security.psl"]!, "other.yaml": vault["init.yaml"]! };
  const namesOf = async (options) => (await resultOf(two, options)).reports.map(({ solution }) => solution).sort();
  expect(await namesOf({ takesMany: true })).toEqual(["init", "other"]);
  expect(await namesOf({ takesMany: true, solution: "other" })).toEqual(["other"]);
  expect((await resultOf(two)).diagnostics.map(({ code }) => code)).toEqual(["ambiguous-solution"]);
});

test.each([
  ["the policy", { "security.psl.in": "use nk.base._ task class A\n@MORE@\n" }],
  ["a description", { "security.psl": "use nk.base._ use EDL A", "A.edl.in": "task class A\n@MORE@\n" }],
])("a goal is unknown with an unset variable in %s", async (_, policy) => {
  const files = { ...policy, "a.goals": 'goal "g" { never execute dst=A }' };
  expect((await reportOf(files, { withGoals: true })).goals).toEqual([
    { name: "g", place: "a.goals:1", verdict: "unknown", details: ["`@MORE@` has no value"] },
  ]);
});

test("a file that adds rules to the policy gets a warning, unless it is named or only adds tests", async () => {
  const files = (rules: string) => ({
    "security.psl": "use nk.base._ task class A execute { grant () }",
    "tests.psl": `use security._ ${rules} assert { sequence { execute dst=A } }`,
  });
  const codesOf = async (path: string, rules: string) =>
    (await report(path, { host: createMemoryHost(files(rules)) })).diagnostics.map(({ code }) => code);
  expect(await codesOf(".", "request { grant () }")).toEqual(["doubtful-policy"]);
  expect(await codesOf("tests.psl", "request { grant () }")).toEqual([]);
  expect(await codesOf(".", "")).toEqual([]);
});
