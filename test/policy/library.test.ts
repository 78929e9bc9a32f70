import { expect, test } from "vitest";
import { formatReason } from "../../src/runtime/index.js";
import { door, find, put, start } from "./support.js";

const once = `execute { door.init {sid : dst_sid} }
request dst=lab.Server endpoint=front method=Put { assert ([true, false].[message.slot]) }
security method=Start { door.enter {sid : src_sid, state : "open"} deny () }
${door}
audit profile all = {0 : {door : {kss : ["granted", "denied"]}}} audit default = all 0`;

test("each decision has its reason", () => {
  const { module, client, server } = start(once);
  const reasons = [put(0n), put(1n), put(2n), find(""), new Uint8Array(1)].map((message) => [
    module.request(client, server, message),
    formatReason(module.lastReason()),
  ]);
  const rule = "`assert ([true, false].[message.slot])` at security.psl:2:52";
  expect(reasons).toEqual([
    [true, "every matching rule granted"],
    [false, `${rule} denied`],
    [false, `${rule} failed: an index is out of bounds`],
    [false, "no rule matched"],
    [false, "invalid message: wrong length"],
  ]);
});

test("modules of one policy have their own state, and release forgets one SID", () => {
  const { module, client, server, createSecurityModule } = start(once);
  const startBoth = () => [module.execute(client, server), module.execute(client, client)];
  expect(startBoth()).toEqual([true, true]);
  expect(createSecurityModule().execute(client, server)).toBe(true);
  module.release(server.sid);
  expect(startBoth()).toEqual([true, false]);
});

test("a subject needs a known class and a SID", () => {
  const { module } = start(once);
  expect(module.classNames.toSorted()).toEqual(["Einit", "kl.core.Core", "lab.Client", "lab.Guest", "lab.Server"]);
  expect(() => module.subject("constructor", 1)).toThrow(RangeError);
  for (const sid of [-1, 0.5, 0xffffff, NaN]) expect(() => module.subject("Einit", sid)).toThrow(RangeError);
});

test("what is not a subject of this policy, or not a message, is denied", () => {
  const { module, client, server } = start("request { grant () } response { grant () }");
  for (const stranger of [start(once).client, { ...client }, undefined as never]) {
    expect(module.request(stranger, server, put())).toBe(false);
    expect(module.lastReason().kind).toBe("internal-failure");
  }
  expect(module.response(server, client, undefined as never)).toBe(false);
  expect(module.request(client, server, put())).toBe(true);
});

test("an event given by names must agree with the descriptions", () => {
  const { module, client, server } = start(`${once} request interface=lab.Store method=Find { grant () }`);
  const ask = (rest: object) => {
    module.decideByName({ kind: "request", src: client, dst: server, endpoint: "front", method: "Find", ...rest });
    return module.lastReason().kind;
  };
  expect([ask({}), ask({ method: "Put", message: put() })]).toEqual(["granted", "granted"]);
  expect(ask({ method: "Put" })).toBe("expression-failed");
  const misaddressed = { method: "Put", message: put().with(0, 1) };
  for (const wrong of [
    { endpoint: "back" },
    { method: "Lose" },
    { interface: "lab.Control" },
    { message: put() },
    misaddressed,
  ])
    expect(ask(wrong)).toBe("invalid-message");
});

test("it describes endpoints and messages", () => {
  const { module, client, server } = start(once);
  expect(module.endpoints("lab.Server")).toEqual(
    ["front", "left.store", "right.store"].map((name, riid) => ({ name, riid, interface: "lab.Store" })),
  );
  expect(module.describe("request", client, server, put().with(0, 2))).toMatchObject({
    endpoint: "right.store",
    method: "Put",
  });
  expect([0, 4, 9].map((mid) => module.handleOffsets("request", server, put().with(2, mid)))).toEqual([
    [],
    [24],
    undefined,
  ]);
});

test("trace gets every call, audited or not", () => {
  const calls: string[][] = [];
  const { query } = start(once, {
    trace: (it) => calls.push(it.calls.map(({ site, result }) => `${site.method} ${result}`)),
  });
  query("Start");
  expect(calls).toEqual([["enter denied", "deny denied"]]);
});

test.each([new Error("disk full"), Object.create(null)])(
  "a listener that throws denies, and changes nothing",
  (thrown) => {
    let calls = 0;
    const audit = () => {
      if (calls++ === 0) throw thrown;
    };
    const { module, client, server } = start(once, { audit });
    expect([module.execute(client, server), module.lastReason().kind]).toEqual([false, "internal-failure"]);
    expect(module.execute(client, server)).toBe(true);
  },
);

test("a listener cannot start a decision within a decision", () => {
  const inner: boolean[] = [];
  const { module, client, server } = start(once, { audit: () => inner.push(module.request(client, server, put())) });
  expect([module.execute(client, server), inner]).toEqual([true, [false]]);
});

test("a SID that a listener releases does not get its state back from the rollback", () => {
  const { module, client, server, query } = start(once, {
    audit: (it) => it.granted || module.release(it.event.src.sid),
  });
  expect([module.execute(client, server), query("Start"), module.execute(client, server)]).toEqual([true, false, true]);
});

test("a name that is null, as in an event from JSON, is unknown rather than different", () => {
  const { module, client } = start("use EDL kl.VfsNet request { grant () } request interface=kl.Net { deny () }");
  const event = { kind: "request", src: client, dst: module.subject("kl.VfsNet", 3), endpoint: "net" } as const;
  const ask = (served) => module.decideByName({ ...event, interface: served });
  expect(["kl.Other", "kl.Net", undefined, null].map(ask)).toEqual([true, false, false, false]);
});
