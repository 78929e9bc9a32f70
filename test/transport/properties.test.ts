import fc from "fast-check";
import { expect, test } from "vitest";
import { generateTransport, createMemoryHost } from "../../src/index.js";
import { ResultCode } from "../../src/runtime/index.js";
import { loadPolicy, loadTransport } from "../support/compile.js";
import { linkPackage, scratch, writeFiles } from "../support/scratch.js";
import { typeErrors } from "../support/type-errors.js";
import { randomIdl } from "./random-idl.js";

const packages = fc.sample(randomIdl, { seed: 1, numRuns: 15 });
const around = {
  "Server.edl": "task class Server endpoints { api : Api }",
  "security.psl": "use nk.base._ use EDL Server request { grant () }",
};

const damage = fc.array(
  fc.oneof(
    fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 2, 4, 0x80, 0xff))).map(
      ([at, byte]) =>
        (bytes) =>
          bytes.with(at % bytes.length, byte),
    ),
    fc.nat(12).map((count) => (bytes) => bytes.slice(0, Math.max(1, bytes.length - count))),
    fc.uint8Array({ maxLength: 9 }).map((more) => (bytes) => Uint8Array.from([...bytes, ...more])),
  ),
  { minLength: 1, maxLength: 3 },
);

test("values survive encoding and decoding, within the stated arena", () => {
  for (const { source, requests } of packages) {
    const api = loadTransport({ "Api.idl": source })("Api.idl.ts");
    requests.forEach((values, mid) => {
      const codec = api[`M${mid}Request`];
      const survives = (value) => {
        const message = codec.encode(value);
        expect(codec.decode(message)).toEqual(value);
        expect(message.length).toBeLessThanOrEqual(codec.header.size + codec.header.arena);
      };
      fc.assert(fc.property(values, survives), { seed: mid, numRuns: 15 });
    });
  }
});

test("on damaged bytes the decoder and the module's validator agree, and neither crashes", () => {
  const verdicts = { true: 0, false: 0 };
  for (const { source, requests } of packages) {
    const files = { ...around, "Api.idl": source };
    const api = loadTransport(files)("Api.idl.ts");
    const module = loadPolicy(files).createSecurityModule();
    const server = module.subject("Server", 1);
    const decodes = (message) => {
      const codec = api[`M${message[2] + 256 * message[3]}Request`];
      try {
        return codec !== undefined && message[0] + message[1] === 0 && codec.decode(message) !== undefined;
      } catch (failure) {
        expect(failure.code).toBe(ResultCode.invalidMessage);
        return false;
      }
    };
    requests.forEach((values, mid) => {
      const agree = (value, changes) => {
        const message = changes.reduce((bytes, change) => change(bytes), api[`M${mid}Request`].encode(value));
        const granted = module.request(server, server, message);
        expect([granted, module.lastReason().kind]).toEqual(
          decodes(message) ? [true, "granted"] : [false, "invalid-message"],
        );
        verdicts[`${granted}`]++;
      };
      fc.assert(fc.property(values, damage, agree), { seed: mid, numRuns: 60 });
    });
  }
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(1000);
});

test("the code of random packages compiles under the strictest flags", () => {
  const folder = scratch();
  linkPackage(folder);
  packages.forEach(({ source }, index) => {
    const { outputs } = generateTransport(["Api.idl"], { host: createMemoryHost({ "Api.idl": source }) });
    writeFiles(folder, { [`api${index}.ts`]: outputs[0].text });
  });
  expect(typeErrors(folder)).toBe("");
});
