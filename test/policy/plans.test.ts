// What the comparison with the reference evaluator cannot reach: large tables, shared ones, and odd messages.
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { Plans } from "../../src/runtime/security/plans.js";
import { Routes } from "../../src/runtime/security/routes.js";
import { Sections } from "../../src/runtime/security/sections.js";
import type { MethodRow } from "../../src/runtime/security/tables.js";
import { door, find, put, start } from "./support.js";

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);
const onPut = (client: string, body: string) =>
  `task class ${client} request src=${client} interface=lab.Store method=Put { ${body} }\n`;

test("routes keep every entry as they grow, and none once cleared", () => {
  const routes = new Routes();
  const keys = upTo(3000).map((n) => [1 + (n % 10), Math.floor(n / 10) % 10, Math.floor(n / 100)] as const);
  keys.forEach((key, n) => routes.add(...key, n + 1));
  expect(keys.map((key) => routes.get(...key) - 1)).toEqual(upTo(3000));
  expect(routes.get(11, 0, 0)).toBe(0);
  routes.clear();
  expect(keys.filter((key) => routes.get(...key) !== 0)).toEqual([]);
});

test("each client keeps its own bound while the tables grow", () => {
  const { module, server } = start(
    upTo(200)
      .map((n) => onPut(`C${n}`, `assert (message.slot == ${n})`))
      .join(""),
  );
  const slotsOf = (n: number) =>
    [n, n + 1].filter((slot) => module.request(module.subject(`C${n}`, 5), server, put(BigInt(slot))));
  for (const round of [1, 2]) expect(upTo(200).flatMap(slotsOf), `round ${round}`).toEqual(upTo(200));
});

/** Class `n` serves `methods` methods. Section `n` is for its requests, and `shared` more are for everyone's. */
function plansOf(classes: number, methods: number, shared: number) {
  const names = upTo(classes).map((n) => `C${n}`);
  const sections = upTo(classes + shared);
  const tables = {
    ...{ types: [], files: [], sites: [], auditProfiles: [], auditLevel: 0, constants: [], bodies: [], names },
    messages: [{ size: 24, arena: 0, handles: [], fields: [] }],
    interfaces: [{ name: "I", methods: upTo(methods).map((mid): MethodRow => [`M${mid}`, 0, 0, 0]) }],
    classes: names.map((name) => ({ name, endpoints: [["e", 0, 0] as const] })),
    selectors: sections.flatMap((n) => [1, n < classes ? n : -1, -1, -1, -1, -1, -1]),
    sections: sections.flatMap((n) => [n, 0]),
  };
  return new Plans(tables, new Sections(tables));
}

test("plans are right after full rows are forgotten", () => {
  const plans = plansOf(50, 60_000, 0);
  const clients = [...upTo(50), ...upTo(50).reverse()];
  expect(clients.map((src) => plans.find(1, src, 0, 0, 59_999) - 1)).toEqual(clients);
  expect([plans.find(1, 0, 0, 0, 60_000), plans.find(1, 0, 0, 1, 0)]).toEqual([0, 0]);
});

test("plans are right after full lists are forgotten", () => {
  const plans = plansOf(110, 1, 20_000);
  const clients = [...upTo(110), 0, 1, 109];
  const firstSections = clients.map((src) => {
    const plan = plans.find(1, src, 0, 0, 0);
    return plans.lists[~plan]?.[0]?.base;
  });
  expect(firstSections).toEqual(clients);
  expect(plans.lists.length).toBeLessThan(10);
});

test("a listener may ask another module of the same policy", () => {
  const text = `${door} execute { door.init {sid : dst_sid} }
    request endpoint=front dst=lab.Server method=Put { door.enter {sid : dst_sid, state : "open"} }`;
  const { module: other, client, server, createSecurityModule } = start(text);
  const inner: boolean[] = [];
  const module = createSecurityModule({ trace: () => inner.push(other.request(client, server, put())) });
  const outer = [module.execute(client, server), module.request(client, server, put())];
  other.execute(client, server);
  outer.push(module.request(client, server, put()));
  expect({ outer, inner }).toEqual({ outer: [true, true, false], inner: [false, false, true] });
});

test("sections that share a body keep their exact 64-bit bounds", () => {
  const bounds = [7n, 2n ** 31n, 2n ** 32n + 7n, 2n ** 53n - 1n, 2n ** 53n + 1n, 2n ** 64n - 2n];
  const { module, server } = start(
    bounds
      .map((bound, n) => onPut(`C${n}`, `assert (message.stamp <= ${bound} && message.delta > -${n + 1})`))
      .join(""),
  );
  for (const [n, bound] of bounds.entries()) {
    const messages = [put(0n, BigInt(-n), bound), put(0n, 0n, bound + 1n), put(0n, BigInt(-n - 1), 0n)];
    expect(messages.map((it) => module.request(module.subject(`C${n}`, 5), server, it))).toEqual([true, false, false]);
  }
});

test("a message that is cut short, too long or not bytes is invalid, and is audited", () => {
  const { module, client, server, records } = start("request { grant () }");
  const whole = put();
  const wrong = [
    ...upTo(whole.length).map((length) => whole.subarray(0, length)),
    ...[Uint8Array.of(...whole, 0), [...whole], Int8Array.from(whole), Uint16Array.from(whole), whole.buffer],
    ...[new DataView(whole.buffer), "text", 2 ** 40, null],
  ] as Uint8Array[];
  const named = { kind: "request", src: client, dst: server, endpoint: "front", method: "Put" } as const;
  for (const message of wrong) {
    expect([module.request(client, server, message), module.decideByName({ ...named, message })]).toEqual([
      false,
      false,
    ]);
    expect(records.splice(0).map(({ reason }) => reason.kind)).toEqual(["invalid-message", "invalid-message"]);
  }
  const foreign = runInNewContext("Uint8Array.from(bytes)", { bytes: whole });
  expect([Buffer.from(whole), foreign].map((it) => module.request(client, server, it))).toEqual([true, true]);
});

test("a method that has been granted before still needs its exact header and length", () => {
  const text = "request src=lab.Client dst=lab.Server endpoint=front method=Put { grant () }";
  const { module, client, server } = start(text, { audit: undefined });
  const whole = put();
  const wrong = [
    ...upTo(64).map((bit) => whole.with(bit >> 3, whole[bit >> 3]! ^ (1 << (bit & 7)))),
    ...upTo(whole.length).map((length) => whole.subarray(0, length)),
    Uint8Array.of(...whole, 0),
    // These two are as long as their headers say.
    ...[-8, 8].map((more) => Uint8Array.from(upTo(whole.length + more), (at) => whole[at]!).with(4, whole[4]! + more)),
  ];
  for (const message of wrong) {
    expect([whole, whole, message].map((it) => module.request(client, server, it))).toEqual([true, true, false]);
  }
  expect([module.request(server, server, whole), module.response(client, server, whole)]).toEqual([false, false]);
});

test("a method that has been granted before still has its strings validated", () => {
  const { module, client, server } = start("request { grant () }", { audit: undefined });
  const whole = find("abc");
  const messages = [whole, whole, whole.subarray(0, whole[4]), whole.with(-1, 65)];
  expect(messages.map((it) => module.request(client, server, it))).toEqual([true, true, false, false]);
});
