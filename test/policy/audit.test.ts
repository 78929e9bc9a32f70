import { describe, expect, test } from "vitest";
import { formatAuditEntry } from "../../src/runtime/index.js";
import { door, find, put, start } from "./support.js";

const both = '{kss : ["granted", "denied"]}';
const everything = `audit profile all = {0 : {base : ${both}}} audit default = all 0`;

/** Gives a function that makes a query and returns the audited calls, or undefined if there was no record. */
function auditor(text: string) {
  const { query, records } = start(text);
  return (method: string, value?: number) => {
    query(method, value);
    expect(records.length).toBeLessThan(2);
    return records.pop()?.calls.map(({ site, result }) => `${site.object}.${site.method} ${result}`);
  };
}

test("with no profile, only invalid messages and events with no rule are recorded", () => {
  const { query, records } = start("security method=Start { grant () } security method=Stop { deny () }");
  expect([query("Start"), query("Stop"), query("Commit"), query("Start", 1)]).toEqual([true, false, false, false]);
  expect(records.map(({ event, reason }) => [event.method, reason.kind])).toEqual([
    ["Commit", "no-rule"],
    ["Start", "invalid-message"],
  ]);
});

test.each([
  ['["granted"]', ["base.grant granted"]],
  ['["denied"]', ["base.deny denied"]],
  ['["denied", "granted"]', ["base.deny denied", "base.grant granted"]],
  ["[]", undefined],
])("kss : %s picks the calls of its object by their result", (kss, calls) => {
  const ask = auditor(`policy object other : Base
    audit profile p = {0 : {base : {kss : ${kss}}}} audit default = p 0
    security { deny () other.deny () grant () }`);
  expect(ask("Start")).toEqual(calls);
});

test("a section takes the profile of the one around it, unless it has its own", () => {
  const ask = auditor(`${everything} audit profile denials = {0 : {base : {kss : ["denied"]}}}
    security method=Start { grant () }
    security { audit denials
      match method=Stop { grant () deny () }
      match method=Commit { match src=lab.Server { deny () audit empty } }
      match method=Rollback { audit all choice (re.select {text : ""}) { _ : grant () } }
    }`);
  expect(["Start", "Stop", "Commit", "Rollback"].map((it) => ask(it))).toEqual([
    ["base.grant granted"],
    ["base.deny denied"],
    undefined,
    ["base.grant granted"],
  ]);
});

describe("the run-time level", () => {
  const text = (level: number) => `policy object other : Base
    audit profile p = {5 : {other : ${both}}, 2 : {base : ${both}}} audit default = p ${level}
    security method=Start { grant () other.grant () }
    security method=Set { set_level (message.value + 0) }
    security method=Unset { set_level (message.value + 0) deny () }`;

  test.each([
    [1, undefined],
    [2, ["base.grant granted"]],
    [4, ["base.grant granted"]],
    [9, ["other.grant granted"]],
  ])("%i uses the nearest configuration that is not above it", (level, calls) =>
    expect(auditor(text(level))("Start")).toEqual(calls),
  );

  test("changes after the event that sets it, if that is granted", () => {
    const ask = auditor(text(0));
    expect([ask("Set", 2), ask("Unset", 5), ask("Start"), ask("Set", 0), ask("Start")]).toEqual([
      undefined,
      ["base.set_level granted", "base.deny denied"],
      ["base.grant granted"],
      ["base.set_level granted"],
      undefined,
    ]);
  });
});

test.each([
  [', emit : ["match"]', ["re.match evaluated"]],
  [', emit : ["select"]', ["re.select evaluated"]],
  [', emit : ["match", "select"]', ["re.select evaluated", "re.match evaluated"]],
  ["", ["re.select evaluated", "re.match evaluated"]],
  [", emit : []", undefined],
])("Regex with {kss%s}", (emit, calls) => {
  const ask = auditor(`audit profile p = {0 : {re : {kss : ["granted"]${emit}}}} audit default = p 0
    security { choice (re.select {text : "a"}) { "a" : deny (re.match {text : "a", pattern : "b"}) } }`);
  expect(ask("Start")).toEqual(calls);
});

test("omit goes by the state in which a call finds the machine", () => {
  const ask = auditor(`${door}
    audit profile p = {0 : {door : {kss : ["granted", "denied"], omit : ["shut"]}}} audit default = p 0
    security method=Start { door.init {sid : 1} }
    security method=Commit { door.enter {sid : 1, state : "open"} door.enter {sid : 1, state : "shut"} }
    security method=Stop { choice (door.query {sid : 1}) { _ : grant () } }`);
  expect(["Stop", "Start", "Stop", "Commit"].map((it) => ask(it))).toEqual([
    ["door.query failed"],
    ["door.init granted"],
    undefined,
    ["door.enter granted"],
  ]);
});

test("an operator that fails is recorded as a failure of its rule, and no other rule counts as called", () =>
  expect(auditor(`${everything} security { grant () assert ([true].[src_sid]) }`)("Start")).toEqual([
    "base.assert failed",
  ]));

describe("the decoder", () => {
  test("gives plain JSON, with 64-bit values as text", () => {
    const { module, client, server, records, decodeAuditRecord } = start(`request { deny () }\n${everything}`);
    const message = put(1n, -2n, 2n ** 64n - 1n);
    module.request(client, server, message);
    message.fill(0);
    expect(JSON.parse(JSON.stringify(decodeAuditRecord(records[0])))).toEqual({
      format: 1,
      decision: "denied",
      reason: "rule-denied",
      explanation: "`deny ()` at security.psl:1:11 denied",
      event: "request",
      src: { className: "lab.Client", sid: 1 },
      dst: { className: "lab.Server", sid: 2 },
      endpoint: "front",
      interface: "lab.Store",
      method: "Put",
      parameters: { slot: 1, delta: -2, stamp: "18446744073709551615" },
      calls: [{ object: "base", method: "deny", result: "denied", at: "security.psl:1:11" }],
    });
  });

  test("keeps the message of an event that is given by names, when its buffer is reused", () => {
    const { module, client, server, records, decodeAuditRecord } = start("");
    const message = put(7n);
    module.decideByName({ kind: "request", src: client, dst: server, endpoint: "front", method: "Put", message });
    message.fill(0);
    expect(decodeAuditRecord(records[0]).parameters).toMatchObject({ slot: 7 });
  });

  test("reads no parameters from an invalid message", () => {
    const { module, client, server, records, decodeAuditRecord } = start("");
    module.request(client, server, find("ab").subarray(0, 33));
    expect(decodeAuditRecord(records[0])).toMatchObject({ reason: "invalid-message", parameters: undefined });
  });

  test("lets no text from a message start a line or steer a terminal", () => {
    const { module, client, server, records, decodeAuditRecord } = start("");
    module.request(client, server, find('"\n\x1b\x9b\u2028\u202e'));
    expect(formatAuditEntry(decodeAuditRecord(records[0]))).toBe(
      String.raw`denied request src=lab.Client dst=lab.Server endpoint=front method=Find {"name":"\"\n\u001b\u009b\u2028\u202e"}: no rule matched`,
    );
  });
});
