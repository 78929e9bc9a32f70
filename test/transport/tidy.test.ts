import fc from "fast-check";
import { expect, test } from "vitest";
import { createSecurityModule } from "../../fixtures/format-1/code/security.js";
import { Store } from "../../fixtures/format-1/code/Server.edl.js";
import { loadPolicy, loadTransport } from "../support/compile.js";
import { randomIdl } from "./random-idl.js";

function load(source) {
  const files = {
    "Api.idl": source,
    "Server.edl": "task class Server endpoints { api : Api }",
    "security.psl": "use nk.base._ use EDL Server request { grant () }",
  };
  const module = loadPolicy(files).createSecurityModule();
  const server = module.subject("Server", 1);
  return {
    api: loadTransport(files)("Api.idl.ts"),
    isGranted: (message) => module.request(server, server, message),
    tidy: (message) => module.tidy("request", server, message),
  };
}

test("a valid message is delivered as the encoding of its values, and an invalid one stays invalid", () => {
  const counts = { repacked: 0, invalid: 0 };
  const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 2, 4, 8, 65)), { maxLength: 2 });
  for (const { source, requests } of fc.sample(randomIdl, { seed: 2, numRuns: 10 })) {
    const { api, isGranted, tidy } = load(source);
    requests.forEach((values, mid) => {
      const codec = api[`M${mid}Request`];
      const holds = (value, changes, slack) => {
        const encoded = codec.encode(value);
        expect(tidy(encoded)).toBe(encoded);
        const sent = Uint8Array.from([...encoded, ...slack]);
        for (const [at, byte] of changes) sent[24 + (at % (sent.length - 24))] = byte;
        const delivered = tidy(sent);
        if (isGranted(sent)) expect(Buffer.compare(delivered, codec.encode(codec.decode(sent)))).toBe(0);
        else expect(delivered).toBe(sent);
        if (!isGranted(sent)) counts.invalid++;
        if (delivered !== sent) counts.repacked++;
      };
      fc.assert(fc.property(values, edits, fc.uint8Array({ maxLength: 2 }), holds), { seed: mid, numRuns: 40 });
    });
  }
  expect(Math.min(counts.repacked, counts.invalid)).toBeGreaterThan(300);
});

test("an arena may be as large as its method's largest, and no larger", () => {
  const { api, isGranted, tidy } = load("package Api interface { Ping(in string<8> t); }");
  const encoded = api.PingRequest.encode({ t: "x" });
  const withArena = (size) => Buffer.concat([encoded, Buffer.alloc(size - 2, 65)]);
  expect([9, 10].map((size) => isGranted(withArena(size)))).toEqual([true, false]);
  expect(() => api.PingRequest.decode(withArena(10))).toThrow("wrong length");
  expect([...tidy(withArena(9))]).toEqual([...encoded]);
});

test("chunks that overlap each get their own bytes, and padding in one does not touch the other", () => {
  const { api, tidy } = load(`package Api struct Pair { UInt8 a; UInt16 b; }
    interface { Put(in bytes<4> raw, in sequence<Pair, 1> pairs); }`);
  const sent = api.PutRequest.encode({ raw: Uint8Array.of(1, 2, 3, 0), pairs: [{ a: 9, b: 9 }] });
  sent[32] = 0;
  expect([...tidy(sent).subarray(40)]).toEqual([1, 2, 3, 0, 1, 0, 3, 0]);
});

test("a module of format 1 does the same", () => {
  const module = createSecurityModule();
  const server = module.subject("Server", 1);
  const encoded = Store.PutRequest.encode({ file: { handle: 7, rights: 0 }, keys: [{ kind: "name", value: "a" }] });
  expect([...module.tidy("request", server, Buffer.concat([encoded, Buffer.of(65)]))]).toEqual([...encoded]);
  module.request(server, server, Buffer.concat([encoded, Buffer.alloc(1e6)]));
  expect(module.lastReason()).toEqual({ kind: "invalid-message", detail: "wrong length" });
});
