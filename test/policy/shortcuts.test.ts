import { expect, test } from "vitest";
import { createMemoryHost, generateModule } from "../../src/index.js";
import { Shortcuts } from "../../src/runtime/security/shortcuts.js";
import { noSite } from "../../src/runtime/security/evaluation.js";
import { operators } from "../reference/operators.js";
import { loadPolicy, loadTransport } from "../support/compile.js";

const types = {
  UInt8: [0, 0xff],
  UInt16: [0, 0xffff],
  UInt32: [0, 0xffffffff],
  SInt8: [-0x80, 0x7f],
  SInt16: [-0x8000, 0x7fff],
  SInt32: [-0x80000000, 0x7fffffff],
};
const comparisons = ["==", "!=", "<", "<=", ">", ">="].map((operator) => [operator, operators[operator]]);

function filesOf(type: string, rules: string[]) {
  const methods = rules.map((_, at) => `M${at}(in ${type} before, in ${type} v, in ${type} after);`);
  const bindings = rules.map((rule, at) => `request src=C dst=S endpoint=e method=M${at} { ${rule} }`);
  return {
    "Api.idl": `package Api interface { ${methods.join(" ")} }`,
    "S.edl": "task class S endpoints { e : Api }",
    "security.psl": ["use nk.base._ use nk.basic._ use EDL S task class C", ...bindings].join("\n"),
  };
}

function setUp(type: string, rules: string[], options = {}) {
  const files = filesOf(type, rules);
  const { createSecurityModule } = loadPolicy(files, "security.psl", { includeDirs: ["."] });
  const api = loadTransport(files)("Api.idl.ts");
  const module = createSecurityModule(options);
  const [client, server] = [module.subject("C", 1), module.subject("S", 2)];
  const encode = (at: number, v: number, around = 0) =>
    api[`M${at}Request`].encode({ before: around, v, after: around });
  return { createSecurityModule, module, client, server, encode };
}

test.each(Object.entries(types))("bounds on a %s hold at every edge, the first time and later", (type, [min, max]) => {
  const limits = [min, min + 1, 5, max - 1, max];
  const cases = limits.flatMap((limit) => [
    ...comparisons.flatMap(([operator, holds]) => [
      [`assert (message.v ${operator} ${limit})`, (v) => holds(v, limit)],
      [`deny (${limit} ${operator} message.v)`, (v) => !holds(limit, v)],
    ]),
    [`assert (message.v > 1 && message.v <= ${limit})`, (v) => v > 1 && v <= limit],
    [`deny (message.v < 3 || message.v >= ${limit})`, (v) => v >= 3 && v < limit],
    [`assert (message.v < 3 || message.v >= ${limit})`, (v) => v < 3 || v >= limit],
    [`deny (message.v > 1 && message.v <= ${limit})`, (v) => v <= 1 || v > limit],
    [`assert (message.v > 1 && message.after <= ${limit})`, (v, around) => v > 1 && around <= limit],
  ]);
  const { module, client, server, encode } = setUp(
    type,
    cases.map(([rule]) => rule),
  );
  const wrong = [];
  for (const [at, [rule, holds]] of cases.entries()) {
    for (const v of [min, min, min + 1, min + 2, 0, 1, 2, 3, 4, 5, 6, max - 2, max - 1, max]) {
      for (const around of [0, min < 0 ? -1 : max]) {
        const granted = module.request(client, server, encode(at, v, around));
        const { kind, site } = module.lastReason();
        const expected = holds(v, around) ? [true, "granted", undefined] : [false, "rule-denied", at + 2];
        if (`${[granted, kind, site?.line]}` !== `${expected}`) wrong.push(`${rule} on ${v}`);
      }
    }
  }
  expect(wrong).toEqual([]);
});

test("a grant and a bound have no code of their own", () => {
  const host = createMemoryHost(filesOf("SInt16", ["grant ()", "assert (message.v < 7)"]));
  const [{ text }] = generateModule("security.psl", { host, includeDirs: ["."] }).outputs;
  expect(text).toContain("kss.grant,");
  expect(text).toContain("kss.bounded.sint16,");
  expect(text).toContain("26, -32768, 6,");
});

test("an event that was granted before is still checked in every other way", () => {
  const heard = [];
  const { createSecurityModule, module, client, server, encode } = setUp("UInt32", ["grant ()"], {
    audit: ({ reason }) => heard.push(reason.kind, module.request(client, server, good)),
  });
  const good = encode(0, 1);
  const changed = (at: number) => good.map((byte, index) => (index === at ? byte ^ 1 : byte));
  const foreign = setUp("UInt32", ["grant ()"]).client;
  const attempts = [
    ...[0, 1, 2, 3, 4, 5, 6, 7].map((at) => [client, server, changed(at), "invalid-message"]),
    [client, server, good.subarray(0, -1), "invalid-message"],
    [client, server, Uint8Array.from([...good, 0]), "invalid-message"],
    [client, server, new Int8Array(good), "invalid-message"],
    [server, server, good, "no-rule"],
    [foreign, server, good, "internal-failure"],
  ];
  for (const [src, dst, message, reason] of attempts) {
    expect([module.request(client, server, good), module.lastReason().kind]).toEqual([true, "granted"]);
    expect([module.request(src, dst, message), ...heard.splice(0)]).toEqual([false, reason, false]);
  }
  expect(module.request(undefined, server, good)).toBe(false);

  const traced = [];
  createSecurityModule({ trace: ({ calls }) => traced.push(calls.length) }).request(client, server, good);
  expect(traced).toEqual([1]);
});

test("a full table takes no more events, and keeps those that it has", () => {
  const shortcuts = new Shortcuts(10_000);
  const message = Uint8Array.from({ length: 24 }, (_, at) => (at === 4 ? 24 : 0));
  const verdicts = Array.from({ length: 300 }, (_, src) => {
    const address = { kind: 1, src, dst: 9999, riid: 0, mid: 0, endpoints: 1, methods: 1 };
    shortcuts.add(address, 24, { at: 0, low: src % 2, span: 0 }, src);
    return src;
  }).map((src) => shortcuts.decide(1, src, 9999, message));
  expect(verdicts.slice(0, 4)).toEqual([noSite, 1, noSite, 3]);
  expect(verdicts.at(-1)).toBe(-1);
  expect(shortcuts.decide(1, 0, 9998, message)).toBe(-1);
});
