import { expect, test } from "vitest";
import { decodeAuditRecord } from "../../fixtures/format-1/code/audit.js";
import { createSecurityModule } from "../../fixtures/format-1/code/security.js";
import { createServerDispatcher, createServerProxy, Store } from "../../fixtures/format-1/code/Server.edl.js";
import { createInProcessTransport, kss } from "../../src/runtime/index.js";

const put = (name: string, handle = 7) => ({
  file: { handle, rights: 0 },
  keys: [{ kind: "name", value: name } as const],
});

test("stored transport code still carries calls and errors", async () => {
  const Put = ({ keys }) => (keys.length > 0 ? { total: 1n } : Promise.reject(new Store.PutError({ status: 2 })));
  const { store } = createServerProxy(createInProcessTransport(createServerDispatcher({ store: { Put } })));
  expect(await store.Put(put("open"))).toEqual({ total: 1n });
  await expect(store.Put({ ...put(""), keys: [] })).rejects.toMatchObject({ parameters: { status: 2 } });
});

test("a stored module still decides, and its decoder still writes the same entries", () => {
  const entries = [];
  const module = createSecurityModule({ audit: (record) => entries.push(decodeAuditRecord(record)) });
  const server = module.subject("Server", 2);
  const request = (...args: Parameters<typeof put>) =>
    module.request(server, server, Store.PutRequest.encode(put(...args)));
  const response = (total) => module.response(server, server, Store.PutResponse.encode({ total }));
  const error = (status) => module.response(server, server, Store.PutErrorResponse.encode({ status }));

  expect(module.execute(module.subject("kl.core.Core", 1), server)).toBe(true);
  expect([request("shut", 8), request("open"), request("open")]).toEqual([false, true, false]);
  expect([response(9n), response(10n), error(1), error(2)]).toEqual([true, false, true, false]);
  expect(entries).toMatchObject([
    {
      format: 1,
      decision: "denied",
      reason: "rule-denied",
      event: "request",
      src: { className: "Server", sid: 2 },
      method: "Put",
      parameters: { file: { handle: 7, rights: 0 }, keys: [{ name: "open" }] },
      calls: [{ object: "door", method: "enter", result: "denied", at: "security.psl:30:17" }],
    },
  ]);
});

test("a module of a later format is refused", () => {
  expect(() => kss.definePolicy({ format: 2 })).toThrow("format 2");
});
