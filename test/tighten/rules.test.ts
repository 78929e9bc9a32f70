import { expect, test } from "vitest";
import { createMemoryHost } from "../../src/index.js";
import { errorsOf, expectTestsToPass } from "../support/compile.js";
import { attempt, head, initOf, recordOf, solutionOf, specs, tightened } from "./support.js";

const rulesAfter = async (rules: string) => (await tightened(solutionOf(rules))).rules;
const toKernel = "request dst=kl.core.Core { grant () }\n";
const narrowed = "request {\n    match dst=kl.core.Core { grant () }\n    match src=A dst=S { grant () }\n}\n";

test("blanket grants become the starts and channels, and the calls of the kernel stay", async () => {
  const blankets = ["execute", "request", "response", "error", "security"].map((it) => `${it} { grant () }\n`);
  const { rules, said } = await tightened(solutionOf(blankets.join("")));
  expect(rules).toBe(`execute {
    match src=kl.core.Core dst=kl.core.Core { grant () }
    match src=kl.core.Core dst=Einit { grant () }
    match src=Einit dst=A { grant () }
    match src=Einit dst=S { grant () }
}
${narrowed}response {
    match src=kl.core.Core { grant () }
    match src=S dst=A { grant () }
}
error {
    match src=kl.core.Core { grant () }
    match src=S dst=A { grant () }
}
security { grant () }
`);
  expect(said("calls-not-judged")).toEqual(["kept without judging: calls of `kl.core.Core`; security queries"]);
  expect(said("needs-from-init")[0]).toMatch(/dynamic channels, callable handles.*nothing here starts `B`$/);
});

test.each([
  [
    "one binding takes the selectors itself",
    "request dst=S {\n\tgrant()\n}\n",
    "request dst=S src=A {\n\tgrant()\n}\n",
  ],
  [
    "a nested grant is narrowed where it is, in the file's manner",
    "request dst = S, endpoint = e {\n  match method = Get { grant () } // why\n}\n",
    "request dst = S, endpoint = e {\n  match method = Get, src = A { grant () } // why\n}\n",
  ],
  [
    "a grant that narrow ones make up for goes, and its comments stay",
    `// all\nrequest { /* in */ grant (); }\n\n${toKernel}request src=A dst=S { grant () }\n`,
    `// all\n/* in */\n\n${toKernel}request src=A dst=S { grant () }\n`,
  ],
  [
    "sections that are left empty go",
    `${toKernel}\nrequest {\n  match src=B {\n    match dst=S { grant () }\n  }\n}\n\nsecurity { grant () }\n`,
    `${toKernel}\nsecurity { grant () }\n`,
  ],
  [
    "a grant beside a `match` keeps that section",
    "request dst=S {\n  grant ()\n  match endpoint=e method=Put { assert (message.x < 9) }\n}\n",
    "request dst=S {\n  match src=A { grant () }\n  match endpoint=e method=Put { assert (message.x < 9) }\n}\n",
  ],
  [
    "a grant for any server names those that there are",
    "request src=A { grant () }\n" + toKernel,
    "request src=A dst=S { grant () }\n" + toKernel,
  ],
  [
    "a channel that is denied gets no grant",
    "request dst=S { grant () }\nrequest src=A { deny () }\n",
    "request src=A { deny () }\n",
  ],
  [
    "a request that a condition grants keeps its response",
    "request src=B dst=S endpoint=e method=Get { assert (message.x == 1) }\nresponse src=S { grant () }\n",
    "request src=B dst=S endpoint=e method=Get { assert (message.x == 1) }\nresponse src=S {\n    match dst=A { grant () }\n    match dst=B endpoint=e method=Get { grant () }\n}\n",
  ],
  [
    "a marked grant stays, with its response",
    "// nk-ts: keep: a dynamic channel\nrequest src=B dst=S { grant () }\nresponse dst=B { grant () }\n" + toKernel,
    "// nk-ts: keep: a dynamic channel\nrequest src=B dst=S { grant () }\nresponse dst=B {\n    match src=kl.core.Core { grant () }\n    match src=S { grant () }\n}\n" +
      toKernel,
  ],
])("%s", async (_, before, after) => {
  expect(await rulesAfter(before)).toBe(after);
});

test("a grant with no channel is removed, and a condition with none is only pointed out", async () => {
  const condition = "request src=S dst=S endpoint=e method=Get { assert (message.x == 1) }\n";
  const { rules, said } = await tightened(solutionOf(`request src=B dst=S { grant () }\n${condition}`));
  expect(rules).toBe(condition);
  expect(said("grant-without-channel")).toEqual([
    "`B` has no channel to `S`, so this grant is removed",
    "`S` has no channel to `S`, so this rule may not be needed",
  ]);
});

const flow = `use nk.flow._
policy object f : Flow { type State = "a" | "b"
  config = { states : ["a", "b"], initial : "a", transitions : { "a" : ["b"], "b" : ["a"] } } }
`;

test("a grant beside a stateful rule stays, as the rule grants as much", async () => {
  const { changed, said } = await tightened(solutionOf(`${flow}execute { f.init {sid : dst_sid} grant () }`));
  expect(changed).toEqual({});
  expect(said("broad-rule")).toHaveLength(1);
});

test("a `choice` that changes state keeps the grant for its missing arms", async () => {
  const choice =
    'request src=B dst=S { choice (f.query {sid : dst_sid}) { "a" : f.enter {sid : dst_sid, state : "b"} } }\n';
  expect(await rulesAfter(`${flow}${choice}request dst=S { grant () }`)).toContain("match src=B { grant () }");
});

test("an audited grant stays for the events that a condition would grant alone", async () => {
  const rules = (kss: string) =>
    `audit profile p = { 0 : { base : { kss : ["${kss}"] } } }\nrequest src=A dst=S { audit empty assert (src_sid > 0) }\nrequest dst=S { audit p grant () }\n`;
  expect(await rulesAfter(rules("granted"))).toContain("request dst=S src=A { audit p grant () }");
  expect(await rulesAfter(rules("denied"))).not.toContain("grant ()");
});

test("what a test expects stays granted, with a warning", async () => {
  const tests = "assert { sequence { s <- execute dst=S b <- execute dst=B\nb ~> s : e.Get {} } }\n";
  const files = solutionOf(`execute { grant () }\nrequest dst=S { grant () }\n${tests}`);
  const { rules, changed, said } = await tightened(files);
  expect(rules).toContain("match src=B endpoint=e method=Get { grant () }");
  expect(said("grant-kept")[1]).toContain("a test expects");
  await expectTestsToPass({ ...files, ...changed });
});

test("classes that the new selectors name are declared", async () => {
  const policy = "use nk.base._\nuse EDL S\nexecute { grant () }\n";
  const { text } = await tightened({ ...specs, "init.yaml": initOf(), "security.psl": policy });
  expect(text()).toMatch(/^use nk.base._\nuse EDL kl.core.Core\nuse EDL Einit\nuse EDL S\nexecute \{\n/);
  const parts = {
    "classes.psl": "use nk.base._ use EDL S",
    "security.psl": "// Mine\nuse classes._\nerror { grant () }",
  };
  expect((await tightened({ ...specs, "init.yaml": initOf(), ...parts })).text()).toBe(
    "// Mine\nuse classes._\nuse EDL kl.core.Core\nerror src=kl.core.Core { grant () }",
  );
});

test("`nonsecurity` is spelt out, with all that it provided", async () => {
  const policy = "use nonsecurity._ // for now\nuse EDL A\nuse EDL S\n";
  const { text } = await tightened({ ...specs, "init.yaml": initOf("A"), "security.psl": policy });
  expect(text()).toMatch(
    /^execute: kl.core.Execute\nuse nk.base._\nuse EDL kl.core.Core\nuse EDL Einit \/\/ for now\n/,
  );
  expect(text()).toContain(narrowed);
  expect(text()).toMatch(/\n\nsecurity \{ grant \(\) \}\n$/);
});

test("the SDK's servers stay open to all, and its unnamed classes keep what they may need", async () => {
  const files = { ...specs, "init.yaml.in": `${initOf("A")}@INIT_EXTERNAL_ENTITIES@\n` };
  const rules = "execute src=Einit { grant () }\nrequest { grant () }\n";
  const closed = await tightened({ ...files, "security.psl": `${head}use EDL kl.VfsNet\n${rules}` });
  expect(closed.rules).toMatch(/Einit \{\n.*dst=A .*\n.*dst=S .*\n.*dst=kl.VfsNet .*\n\}[^]*match dst=kl.VfsNet \{/);
  const open = await tightened({ ...files, "security.psl.in": `${head}@INIT_EXTERNAL_ENTITIES@\n${rules}` });
  expect(open.changed).toEqual({});
  expect(open.said("grant-kept")).toHaveLength(2);
});

test("a template keeps its variables, and its branches as they are", async () => {
  const rest =
    "request src=@WHO@ dst=S { grant () }\n{% if X %}\nsecurity { grant () }\nexecute { grant () }\n{% endif %}\n";
  const files = {
    ...specs,
    "init.yaml": initOf("A"),
    "security.psl.in": `// @WHO@\n${head}${rest}request { grant () }\n`,
  };
  const { text, said } = await tightened(files, { variables: { WHO: "B" } });
  expect(text("security.psl.in")).toBe(`// @WHO@\n${head}${rest}${narrowed}`);
  expect(said("grant-kept").map((it) => it.split("`")[1])).toEqual(["request src=B dst=S", "execute"]);
  const unset = await tightened(files);
  expect([unset.changed, unset.said("grant-kept").at(-1)]).toEqual([{}, expect.stringContaining("no value")]);
});

const twoOf = (one: string, two: string, common: string) => ({
  ...specs,
  ".git/HEAD": "",
  "common.psl": `${common}request dst=S { grant () }\n`,
  "one/init.yaml": initOf("A"),
  "one/security.psl": `use common._\n${one}`,
  "two/init.yaml": initOf("B"),
  "two/security.psl": `use common._\n${two}`,
});

test.each([".", "one", "one/security.psl"])("a shared file keeps what any solution needs, given %s", async (path) => {
  const { text } = await tightened(twoOf("", "", head), { includeDirs: ["."] }, path);
  expect(text("common.psl")).toBe(
    `${head}request dst=S {\n    match src=A { grant () }\n    match src=B { grant () }\n}\n`,
  );
});

test("a grant for a class that only one solution has moves to that one's file", async () => {
  const { text } = await tightened(twoOf("use EDL A\n", "use EDL B\n", "use nk.base._\nuse EDL S\n"));
  expect(text("common.psl")).toBe("use nk.base._\nuse EDL S\n");
  expect(text("two/security.psl")).toBe("use common._\nuse EDL B\n\nrequest src=B dst=S { grant () }\n");
});

test("a shared file stays if another solution's needs are not known, or if it is outside the project", async () => {
  const { "two/init.yaml": init, ".git/HEAD": git, ...rest } = twoOf("", "", head);
  const options = { includeDirs: ["."] };
  const causeIn = async (files) => (await tightened({ ...rest, ...files }, options, "one")).said("grant-kept").join();
  expect(await causeIn({ ".git/HEAD": git })).toContain("has no init description");
  expect(await causeIn({ ".git/HEAD": git, "two/init.yaml": `${init}  - nam: X` })).toContain("has errors");
  expect(await causeIn({})).toContain("outside the project");
});

const call = (method: string) => ({ event: "request", src: "A", dst: "S", endpoint: "e", interface: "I", method });

test("records narrow it to methods, with their answers", async () => {
  const files = {
    ...solutionOf("request src=A dst=S { grant () }\nerror src=S { grant () }\nsecurity { grant () }\n"),
    "1.jsonl": recordOf(call("Get"), { event: "security", src: "S", interface: "Q", method: "Up" }),
    "2.jsonl": recordOf(call("Put"), call("Get")),
  };
  const methods = "        match method=Get { grant () }\n        match method=Put { grant () }\n    }\n}\n";
  expect((await tightened(files, { records: ["1.jsonl", "2.jsonl"] })).rules).toBe(
    `request src=A dst=S {\n    match endpoint=e {\n${methods}error src=S {\n    match dst=A endpoint=e {\n${methods}security src=S method=Up { grant () }\n`,
  );
});

test("any class may start a task on demand, until a record tells which does", async () => {
  const files = {
    ...solutionOf("execute { grant () }\n"),
    "nk.config.yaml": "tasks: { S: { start: on-demand } }",
    run: recordOf({ event: "execute", src: "A", dst: "S" }),
  };
  const guessed = await tightened(files);
  expect(guessed.rules).toContain("match dst=S { grant () }");
  expect(guessed.said("calls-not-judged")).toEqual(["kept without judging: who starts `S`"]);
  const { rules } = await tightened(files, { records: ["run"] });
  expect(rules.match(/match .*dst=S/g)).toEqual(["match src=A dst=S", "match src=Einit dst=S"]);
});

test("a record goes to the solution whose tasks it starts", async () => {
  const starts = ["S", "A"].map((dst) => ({ event: "execute", src: "Einit", dst }));
  const files = { ...twoOf("", "", head), run: recordOf(...starts, call("Get")), part: recordOf(call("Get")) };
  const { text } = await tightened(files, { records: ["run"] });
  expect(text("common.psl")).toContain("match src=B { grant () }\n    match src=A endpoint=e method=Get { grant () }");
  expect(errorsOf((await attempt(files, { records: ["part"] })).diagnostics)[0]).toContain("ambiguous-solution");
});

test.each([
  ["", "run:1:1 faulty-record: cannot use this record: it has no events"],
  [`${recordOf(call("Get"))}\n{"form`, "run:2:1 faulty-record: cannot use this record: expected an object"],
  [recordOf(call("Gone")), "has no event `request src=A dst=S endpoint=e method=Gone`"],
  [recordOf({ ...call("Get"), src: "A { grant () }" }), "has no event"],
  [undefined, "unreadable-file"],
])("a record %j changes nothing", async (run, message) => {
  const files = { ...solutionOf("request { grant () }"), ...(run === undefined ? {} : { run }) };
  const result = await attempt(files, { records: ["run"] });
  expect([result.ok, result.files, errorsOf(result.diagnostics)]).toEqual([
    false,
    [],
    [expect.stringContaining(message)],
  ]);
});

test("a result that does not compile is not given", async () => {
  const files = { ...specs, "init.yaml": initOf(), "Einit.edl": "task class Einit endpoints { e : Missing }" };
  const result = await attempt({ ...files, "security.psl": "use nk.base._ use EDL S execute { grant () }" });
  expect([result.files, errorsOf(result.diagnostics)]).toEqual([[], [expect.stringContaining("would have an error")]]);
});

test("with nothing to tell what is needed, it refuses", async () => {
  const { ok, diagnostics } = await attempt({ ...specs, "security.psl": `${head}request { grant () }` });
  expect([ok, diagnostics[0]!.message]).toEqual([false, expect.stringContaining("no init description")]);
});

test.each([
  ["UTF-16", (text: string) => Buffer.from(`\ufeff${text}`.replaceAll("\n", "\r\n"), "utf16le")],
  ["UTF-8 with a mark", (text: string) => Buffer.from(`\ufeff${text}`)],
  ["one byte a letter, with mixed line ends", (text: string) => Buffer.from(text.replace("._\n", "._\r\n"), "latin1")],
])("%s is kept", async (_, encode) => {
  const [before, after] = ["request src=B dst=S { grant () }\n# { grant () }", "# src=A { grant () }"].map((rules) =>
    encode(`${rules.replace("#", `// ïðè\n${head}request dst=S`)} // âåò`),
  );
  const { changed } = await tightened({ ...solutionOf(""), "security.psl": before! });
  expect(changed["security.psl"]).toEqual(after);
});

test("a result that breaks a goal is not given, unless the goal did not hold before", async () => {
  const withGoal = (claim) => ({
    ...solutionOf("execute { grant () }\nrequest { grant () }\n"),
    "s.goals": `goal "g" { possible ${claim} }`,
  });
  const { files, diagnostics } = await attempt(withGoal("request src=B dst=S"));
  expect([files, diagnostics.at(-1)?.message]).toEqual([
    [],
    expect.stringContaining('the goal "g" would not be proved'),
  ]);
  for (const claim of ["request src=A dst=S", "security src=S"])
    expect((await attempt(withGoal(claim))).files).toHaveLength(1);
});

test("what solutions that cannot be listed may need is not dropped", async () => {
  const printed = await tightened(
    solutionOf("response { grant () }\n{% if X %} request src={{ X }} dst=S { grant () } {% endif %}"),
  );
  expect([printed.changed, printed.said("grant-kept")]).toEqual([{}, [expect.stringContaining("no value")]]);
  const options = [1, 2, 3, 4, 5, 6, 7].map((n) => `{% if X${n} %} task class K${n} {% endif %}`).join("");
  expect(await attempt(solutionOf(`response { grant () }\n${options}`))).toMatchObject({ ok: false, files: [] });
});

test("a file that is edited while it is judged is left alone", async () => {
  const files = solutionOf("request { grant () }\n");
  let host = createMemoryHost(files);
  const onProgress = (activity) => {
    if (activity === "tightening") host = createMemoryHost(solutionOf("// new\nrequest { grant () }\n"));
  };
  const result = await attempt(files, { host: { ...host, readFile: (path) => host.readFile(path) }, onProgress });
  expect([result.files, result.diagnostics.at(-1)?.message]).toEqual([
    [],
    expect.stringContaining("has changed since"),
  ]);
});
