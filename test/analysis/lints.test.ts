import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { warningCodes } from "../../src/diagnostics/catalogue.js";
import { lintMessages } from "../../src/diagnostics/messages/lints.js";
import { diagnose, type Files, lab } from "../support/compile.js";

const call = "src=lab.Client dst=lab.Server";
const answer = "src=lab.Server dst=lab.Client";
const put = "dst=lab.Server endpoint=front method=Put";
const door = `use nk.flow._ policy object door : Flow { type State = "a" | "b" | "c"
  config = { states : ["a", "b", "c"], initial : "a", transitions : { "a" : ["b"], "b" : ["c"] } } }`.replace("\n", "");
const init = `entities:
  - name: lab.Server
  - name: lab.Client
    connections: [{ target: lab.Server, id: store }]`;

/** The first line is the includes, so the given lines count from 2. */
function psl(...lines: string[]) {
  return ["use lab.classes._ use nk.regex._", ...lines].join("\n");
}

function warnings(code: string, files: Files) {
  const all = diagnose({ ...lab, ...files });
  expect(
    all.filter((it) => !/ (opaque-names|unset-variable):/.test(it) && !(it.split(/ |: /)[1]! in lintMessages)),
  ).toEqual([]);
  return all.filter((it) => it.includes(` ${code}: `)).map((it) => it.replace(` ${code}:`, ""));
}

function lines(code: string, ...policy: string[]) {
  return warnings(code, { "security.psl": psl(...policy) }).map((it) => Number(it.split(":")[1]));
}

const examples = parse(readFileSync(new URL("../../fixtures/diagnostics/lints.yaml", import.meta.url), "utf8"));

const codes = Object.keys(lintMessages).filter((code) => warningCodes().includes(code));

test.each(codes)("%s has an example, and can be switched off", (code) => {
  expect(diagnose(examples[code].files)).toEqual([expect.stringContaining(` ${code}: `)]);
  expect(diagnose(examples[code].files, { allow: [code] })).toEqual([]);
});

test("a policy with an error gets no lints", () => {
  const policy = psl("execute { grant () }", "execute src=Einit { grant () }", "request src=Nobody { grant () }");
  expect(diagnose({ ...lab, "security.psl": policy })).toEqual([expect.stringContaining("unknown-class")]);
});

test("every start is a call of `main`", () => {
  const narrow = "execute dst=Einit { grant () }";
  expect(lines("redundant-grant", "execute method=main { grant () }", narrow)).toEqual([2]);
  expect(lines("unreachable-rule", "execute method=main { deny () }", narrow)).toEqual([3]);
});

test("a grant that only the default profile records is not redundant", () => {
  const grants = ["execute { audit empty grant () }", "execute dst=Einit { grant () }"];
  const profile = 'audit profile all = {0 : {base : {kss : ["granted"]}}} audit default = all 0';
  expect([lines("redundant-grant", ...grants), lines("redundant-grant", ...grants, profile)]).toEqual([[2], []]);
});

describe("redundant-grant", () => {
  const found = (...policy: string[]) => lines("redundant-grant", ...policy);

  test("is one warning, at the broadest grant", () => {
    const policy = psl(`request ${call} { grant () }`, "request { grant () }", "request src=lab.Client { grant () }");
    expect(warnings("redundant-grant", { "security.psl": policy })).toEqual([
      "security.psl:3:11 the grant for every `request` makes 2 other grants redundant: security.psl:2:41, 4:26",
    ]);
  });

  test("of two equal grants, keeps the first", () => {
    expect(found("error { grant () }", "error { grant () }")).toEqual([2]);
  });

  test("knows the interface and component of an endpoint", () => {
    expect(found(`request ${put} { grant () }`, "request interface=lab.Store { grant () }")).toEqual([3]);
    expect(found(`request ${put} { grant () }`, "request component=lab.Shelf { grant () }")).toEqual([]);
  });

  test("leaves alone conditions, audited grants, and grants that only overlap", () => {
    expect(found("request { grant () }", `request ${put} { assert (message.slot < 3) grant () }`)).toEqual([]);
    expect(found("request { assert (src_sid < 3) }", `request ${put} { grant () }`)).toEqual([]);
    expect(found("request src=lab.Client { grant () }", "request dst=lab.Server { grant () }")).toEqual([]);
    const profile = 'audit profile all = { 0 : { base : { kss : ["granted"] } } }';
    expect(found(profile, "request { grant () }", `request ${put} { audit all grant () }`)).toEqual([]);
  });

  test("names `nonsecurity` at the first narrow grant", () => {
    expect(warnings("redundant-grant", { "security.psl": psl("use nonsecurity._", "error { grant () }") })).toEqual([
      expect.stringMatching(/^security.psl:3:9 .* in `nonsecurity` makes another/),
    ]);
  });

  test("spares a shared grant that one policy needs", () => {
    const files = { "part.psl": psl("error src=lab.Server { grant () }"), "a.psl": "use part._ error { grant () }" };
    expect(warnings("redundant-grant", files)).toHaveLength(1);
    expect(warnings("redundant-grant", { ...files, "b.psl": "use part._" })).toEqual([]);
    expect(warnings("redundant-grant", { ...files, "b.psl": files["a.psl"] })).toHaveLength(2);
  });
});

describe("unreachable-rule", () => {
  const found = (...policy: string[]) => lines("unreachable-rule", ...policy);
  const select = "request dst=lab.Server endpoint=front method=Find { choice (re.select {text : message.name}) {";

  test("finds rules under a denial, wherever it stands", () => {
    expect(found(`request ${put} { grant () }`, "request dst=lab.Server { deny () }")).toEqual([2]);
    expect(found("request { deny ()", "grant () }")).toEqual([3]);
    expect(found(select, '"a" : { deny ()', "grant () } } }")).toEqual([4]);
  });

  test("allows an exception to a grant, and a conditional denial", () => {
    expect(found("request { grant () }", `request ${put} { deny () }`)).toEqual([]);
    expect(found("request { deny (src_sid == 1) }", `request ${put} { grant () }`)).toEqual([]);
  });

  test("finds arms after `_` and repeated labels", () => {
    expect(found(select, '"a" : grant ()', '"a" : deny ()', "_ : deny ()", '"b" : grant () } }')).toEqual([4, 6]);
    expect(found(select, '"a b" : grant ()', '"a  b" : deny () } }')).toEqual([]);
  });
});

describe("stateful objects", () => {
  const start = "execute { door.init {sid : dst_sid} }";
  const enter = (state: string) => `security { door.enter {sid : src_sid, state : "${state}"} }`;
  const states = (...policy: string[]) =>
    warnings("unreachable-state", { "security.psl": psl(...policy) }).map((it) => it.at(-2));

  test("must be initialized by a rule that can take effect", () => {
    expect(lines("never-initialized", door, enter("b"))).toEqual([3]);
    expect(lines("never-initialized", door, enter("b"), start)).toEqual([]);
    expect(lines("never-initialized", door, enter("b"), start, "execute { deny () }")).toEqual([3]);
    expect(lines("never-initialized", door)).toEqual([]);
  });

  test("may be initialized by rules that we do not see", () => {
    expect(lines("never-initialized", door, enter("b"), "use kl.VfsNet._")).toEqual([]);
    expect(warnings("never-initialized", { "part.psl": psl(door, enter("b")) })).toEqual([]);
    const shared = { "part.psl": psl(door, enter("b")), "security.psl": "use part._", "b.psl": `use part._ ${start}` };
    expect(warnings("never-initialized", shared)).toEqual([]);
  });

  test("reach a state only by a transition and a rule", () => {
    expect(states(door, start, enter("b"), enter("c"))).toEqual([]);
    expect(states(door, start, enter("b"))).toEqual(["c"]);
    expect(states(door, start, enter("c"))).toEqual(["b", "c"]);
    expect(states(door, start, "use kl.VfsNet._")).toEqual([]);
    expect(states(door.replace('["c"]', '["a"]'), "use kl.VfsNet._")).toEqual(["c"]);
  });
});

describe("the init description", () => {
  const found = (code: string, ...policy: string[]) =>
    warnings(code, { "security.psl.in": psl(...policy), "init.yaml": init });

  test("has tasks that cannot start", () => {
    const kernel = "execute src=kl.core.Core { grant () }";
    expect(found("start-denied", kernel, "execute dst=lab.Server { grant () }")).toEqual([
      "init.yaml:3:11 the task `lab.Client` cannot start: the policy never lets `Einit` start `lab.Client`",
    ]);
    expect(found("start-denied", "execute src=Einit { grant () }")).toEqual([expect.stringContaining("no task can")]);
    expect(found("start-denied", "execute dst=Einit { grant () } execute src=Einit { grant () }")).toEqual([
      expect.stringContaining("start `kl.core.Core`"),
    ]);
    expect(found("start-denied", "execute { assert (dst_sid > 1) }")).toEqual([]);
  });

  test.each(["use kl.VfsNet._", "@INIT_EXTERNAL_ENTITIES@", "@RULES@"])("trusts only a denial beside %s", (line) => {
    expect([...found("start-denied", line), ...found("channel-denied", line)]).toEqual([]);
    expect(found("start-denied", line, "execute dst=lab.Client { deny () }")).toHaveLength(1);
    expect(found("channel-denied", line, "request dst=lab.Server { deny () }")).toHaveLength(1);
  });

  test("has channels that carry nothing", () => {
    expect(found("channel-denied", "request src=lab.Guest { grant () }")).toEqual([
      "init.yaml:4:29 every request from `lab.Client` to `lab.Server` on the channel `store` is denied",
    ]);
    expect(found("channel-denied", `request ${put} { grant () }`)).toEqual([]);
    const refusal = "request interface=lab.Store { deny () }";
    expect(found("channel-denied", "request { grant () }", refusal)).toHaveLength(1);
  });
});

describe("response-denied", () => {
  const found = (...policy: string[]) => warnings("response-denied", { "security.psl": psl(...policy) });

  test("looks for the response in the other direction", () => {
    expect(found(`request ${call} { grant () }`, `response ${answer} { grant () }`)).toEqual([]);
    expect(found(`request ${call} { grant () }`, `response ${call} { grant () }`)).toEqual([
      "security.psl:2:1 the response to every request granted here is always denied",
    ]);
  });

  test("names the methods, when only some go unanswered", () => {
    const refusal = "response interface=lab.Store method=Put { deny () }";
    expect(found(`request ${call} endpoint=front { grant () }`, "response { grant () }", refusal)).toEqual([
      "security.psl:2:1 the response to `front.Put` is always denied",
    ]);
    const neverAsked = `request ${put} { deny () }`;
    expect(found(`request ${call} endpoint=front { grant () }`, "response { grant () }", refusal, neverAsked)).toEqual(
      [],
    );
  });

  test("is content when some client of a broad grant is answered", () => {
    expect(found("request dst=lab.Server { grant () }", `response ${answer} { grant () }`)).toEqual([]);
  });

  test("says once that nothing is answered, and not in a file of tests", () => {
    const requests = [`request ${call} { grant () }`, "request src=lab.Guest { grant () }"];
    expect(found(...requests)).toHaveLength(1);
    expect(found(...requests, "assert { sequence { lab.Client ~> lab.Server : front.Put {} } }")).toEqual([]);
  });
});
