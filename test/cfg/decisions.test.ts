import { expect, test } from "vitest";
import { sizeWord } from "../../src/runtime/wire/header.js";
import { loadPolicy, readFolder } from "../support/compile.js";

const gate = readFolder("fixtures/cfg/gate");

/** The fixture's module, or one with other bindings on the fixture's machines. */
function start(bindings?: string) {
  const files = bindings ? { ...gate, "security.cfg": `#include "machines.cfg"\n${bindings}` } : gate;
  const module = loadPolicy(files, "security.cfg").createSecurityModule();
  const [kernel, server] = [module.subject("kl.core.Core", 1), module.subject("Gate", 2)];
  const visitor = (sid = 10) => module.subject("Visitor", sid);
  const run = (sid: number) => module.execute(kernel, visitor(sid));
  const call = (method: string, sid = 10) =>
    module.decideByName({ kind: "request", src: visitor(sid), dst: server, endpoint: "door", method });
  const calls = (...methods: string[]) => methods.map((method) => call(method));
  return { module, server, visitor, run, call, calls };
}

const on = (method: string, policies: string) => `request dst=gate, endpoint=door, method=${method} { ${policies} }\n`;

test("a flow instance starts by itself and follows its transitions", () => {
  expect(start().calls("Close", "Open", "Open", "Close", "Open")).toEqual([false, true, false, true, true]);
});

test("`restart` returns to the initial state from any other", () => {
  expect(start().calls("Reset", "Open", "Reset", "Open")).toEqual([true, true, true, true]);
});

test("all processes share a flow instance, and it outlives each of them", () => {
  const { module, call } = start();
  expect(call("Open", 10)).toBe(true);
  for (const sid of [0, 1, 2, 10]) module.release(sid);
  expect([call("Open", 11), call("Close", 11)]).toEqual([false, true]);
});

test("each module has its own machines", () => {
  const { createSecurityModule } = loadPolicy(gate, "security.cfg");
  const open = (module = createSecurityModule()) => {
    const [src, dst] = [module.subject("Visitor", 3), module.subject("Gate", 2)];
    return module.decideByName({ kind: "request", src, dst, endpoint: "door", method: "Open" });
  };
  expect([open(), open()]).toEqual([true, true]);
});

test("a denied event leaves the machine where it was", () => {
  const { calls } = start(
    on("Open", "barrier.enter up;") +
      on("Pass", "barrier.enter up, barrier.enter jammed, deny;") +
      on("Reset", "barrier.restart; deny;") +
      on("Close", "whenUp;"),
  );
  expect(calls("Pass", "Open", "Reset", "Close")).toEqual([false, true, false, true]);
});

test("flow2 keeps a machine for each domain, from `init` until the domain is gone", () => {
  const { module, run, call } = start();
  expect([run(10), run(11), run(10), call("Pass", 10)]).toEqual([true, true, false, false]);
  expect([call("Open"), call("Pass", 10), call("Pass", 10), call("Pass", 11)]).toEqual([true, true, false, true]);
  expect(call("Pass", 12)).toBe(false);
  module.release(10);
  expect([call("Pass", 10), run(10), call("Pass", 10)]).toEqual([false, true, true]);
});

test("`deny` refuses the listed states, and a domain with no machine", () => {
  const { calls } = start(
    on("Open", "pass.init (src);") +
      on("Close", "pass.fini (src);") +
      on("Reset", "spend (src);") +
      on("Pass", "pass.deny [spent] (src), barrier.deny [up, jammed];"),
  );
  expect(calls("Pass", "Open", "Pass", "Reset", "Pass")).toEqual([false, true, true, true, false]);
  expect(calls("Close", "Close", "Pass")).toEqual([true, false, false]);
});

test("a choice on a domain with no machine denies, even with a default case", () => {
  const { calls } = start(on("Open", "pass.init (src);") + on("Pass", "choice (pass.state (src)) { _ : grant; }"));
  expect(calls("Pass", "Open", "Pass")).toEqual([false, true, true]);
});

test("a choice with no matching case adds no policy", () => {
  const choice = "choice (barrier.state) { up : grant;; jammed : deny;; }";
  expect(start(on("Pass", choice) + on("Close", `${choice}, grant;`)).calls("Pass", "Close")).toEqual([false, true]);
});

test("an event with no binding is denied", () => {
  expect(start(on("Open", "grant;")).calls("Open", "Close")).toEqual([true, false]);
});

test.each([
  ["an alias's own configuration", "", "whenDown", true],
  ["a list replaces a list", "", "whenDown [up]", false],
  ["an alias declared later", "policy a = b; policy b = whenUp [down, up];", "a", true],
  ["an alias with no configuration", "policy a = barrier.allow;", "a [down]", true],
  ["an object keeps the keys that it is not given", "policy a = barrier.allow {states : [down]};", "a {}", true],
  ["an object's newer key wins", "policy a = barrier.allow {states : [down]};", "a {states : [up]}", false],
  ["an object gains new keys", "policy a = barrier.enter {};", "a {state : up}", true],
  ["a list replaces an object", "policy a = barrier.allow {states : [down]};", "a [up]", false],
  ["a state in a list of one", "", "barrier.enter [up]", true],
  ["an instance of base", "use family b = base;", "b.grant, b.deny", false],
])("%s", (_, declarations, policies, granted) => {
  expect(start(on("Open", `${policies};`) + declarations).call("Open")).toBe(granted);
});

test("a handle parameter names the domain of its resource", () => {
  const { module, server, visitor } = start();
  const withTicket = (mid: number, sid: number) => {
    const message = new DataView(new ArrayBuffer(40));
    message.setUint16(2, mid, true);
    message.setInt32(4, sizeWord(40, 1, false), true);
    message.setUint32(24, sid, true);
    return new Uint8Array(message.buffer);
  };
  const issue = (sid: number) => module.response(server, visitor(), withTicket(4, sid));
  const show = (sid: number) => module.request(visitor(), server, withTicket(5, sid));
  expect([show(70), issue(70), show(71), show(70), show(70)]).toEqual([false, true, false, true, false]);
});

test("a reason quotes the policy as security.cfg has it", () => {
  const { module, calls } = start();
  calls("Open", "Open");
  expect(JSON.stringify(module.lastReason())).toMatch(/security\.cfg.*whenDown|whenDown.*security\.cfg/);
});
