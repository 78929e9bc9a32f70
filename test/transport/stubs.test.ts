import { describe, expect, test, vi } from "vitest";
import {
  createInProcessTransport,
  DeniedError,
  EncodeError,
  ResultCode,
  ServerError,
  StatusError,
  TransportError,
} from "../../src/runtime/index.js";
import { lab, loadTransport } from "../support/compile.js";

const load = loadTransport(lab);
const { createServerDispatcher, createServerProxy, createServerSecurity, riids } = load("Server.edl.ts");
const Store = load("Store.idl.ts");
const put = { slot: 1, delta: -2, stamp: 3n };
const storeOf = (server, module = Store) =>
  module.createStoreProxy(createInProcessTransport(module.createStoreDispatcher(server)));
const failureOf = (call) =>
  call.then(
    () => expect.unreachable(),
    (failure) => failure,
  );

describe("a call", () => {
  test("reaches the endpoint that its RIID names, with sync and async servers", async () => {
    const dispatcher = createServerDispatcher({
      front: { Find: () => ({ found: 10 }) },
      left: { store: { Find: async () => ({ found: 11 }) } },
      right: { store: { Find: ({ name }, { channel }) => ({ found: name.length + channel.length }) } },
    });
    const { front, left, right } = createServerProxy(createInProcessTransport(dispatcher, { channel: "main" }));
    const answers = await Promise.all([front, left.store, right.store].map((store) => store.Find({ name: "é€😀" })));
    expect(answers).toEqual([{ found: 10 }, { found: 11 }, { found: 8 }]);
    expect(riids).toEqual({ front: 0, "left.store": 1, "right.store": 2 });
  });

  test("keeps `this` for a server that is a class", async () => {
    class Counter {
      total = 40;
      Put({ slot }) {
        return { total: (this.total += slot) };
      }
    }
    expect(await storeOf(new Counter()).Put(put)).toEqual({ total: 41 });
  });

  test("ends in three ways that can be told apart", async () => {
    const refusing = storeOf({ Put: () => Promise.reject(new Store.PutError({ status: 5 })) });
    const denied = Store.createStoreProxy({ call: () => Promise.reject(new DeniedError()) });
    const garbled = Store.createStoreProxy({ call: async () => new Uint8Array(3) });
    const failures = await Promise.all([refusing, denied, garbled].map((proxy) => failureOf(proxy.Put(put))));
    const kinds = [Store.PutError, DeniedError, TransportError];
    expect(failures.map((failure) => kinds.filter((kind) => failure instanceof kind))).toEqual(
      kinds.map((kind) => [kind]),
    );
    expect(failures[0].parameters).toEqual({ status: 5 });
    expect(failures[2].code).toBe(ResultCode.invalidMessage);
  });

  test("of a method with no error parameters can still get the error flag", async () => {
    const failure = await failureOf(storeOf({ Find: () => Promise.reject(new ServerError()) }).Find({ name: "" }));
    expect(failure.constructor).toBe(ServerError);
  });

  test.each([
    [
      "throws",
      () => {
        throw new Error("bug");
      },
    ],
    ["passes on another call's failure", () => Promise.reject(new TransportError(ResultCode.notConnected))],
    ["passes on a denial", () => Promise.reject(new DeniedError())],
    ["returns a value out of range", () => ({ total: -1 })],
    ["returns nothing", () => {}],
  ])("fails as the server's fault when that %s", async (_, Put) => {
    expect(await failureOf(storeOf({ Put }).Put(put))).toMatchObject({
      name: "TransportError",
      code: ResultCode.serverFailed,
    });
  });

  test("to an unknown RIID or MID is refused", async () => {
    const transport = createInProcessTransport(Store.createStoreDispatcher({}, 1));
    const unknownMethod = Store.FindRequest.encode({ name: "" }, 1).fill(9, 2, 3);
    for (const request of [Store.FindRequest.encode({ name: "" }, 0), unknownMethod]) {
      expect((await failureOf(transport.call(request))).code).toBe(ResultCode.noSuchMethod);
    }
  });

  test("can time out or be aborted", async () => {
    const Put = vi.fn(() => new Promise(() => {}));
    const proxy = storeOf({ Put });
    expect((await failureOf(proxy.Put(put, { signal: AbortSignal.abort() }))).code).toBe(ResultCode.aborted);
    expect(Put).not.toHaveBeenCalled();
    expect((await failureOf(proxy.Put(put, { timeout: 1 }))).code).toBe(ResultCode.timedOut);
  });

  test("on a security interface carries that interface's own RIID", async () => {
    const call = vi.fn(async (request) => request);
    await createServerSecurity({ call })["right.Stop"]();
    expect([...call.mock.calls[0][0].subarray(0, 4)]).toEqual([2, 0, 1, 0]);
  });
});

describe("encoding", () => {
  test("lays a message out as the wire format says", () => {
    const message = Store.BatchRequest.encode(
      { ranges: [{ from: 1, to: 258 }], key: { kind: "name", value: "ab" } },
      3,
    );
    const header = `0300 0200 30000000 ${"00".repeat(16)}`;
    const expected = `${header} 00000000 08000000 01000000 08000000 03000000 00000000 01000000 02010000 616200`;
    expect(Buffer.from(message).toString("hex")).toBe(expected.replaceAll(" ", ""));
  });

  const key = { kind: "index", value: 0 };
  test.each([
    ["PutRequest", { ...put, slot: 2 ** 32 }, "slot"],
    ["PutRequest", { ...put, slot: 1.5 }, "slot"],
    ["PutRequest", { ...put, slot: "1" }, "slot"],
    ["PutRequest", { ...put, delta: NaN }, "delta"],
    ["PutRequest", { ...put, stamp: 3 }, "stamp"],
    ["PutRequest", { ...put, stamp: -1n }, "stamp"],
    ["PutRequest", undefined, ""],
    ["FindRequest", { name: "x".repeat(33) }, "name"],
    ["FindRequest", { name: "é".repeat(17) }, "name"],
    ["FindRequest", { name: "a\0b" }, "name"],
    ["FindRequest", { name: "\ud800" }, "name"],
    ["BatchRequest", { key, ranges: Array(5).fill({ from: 0, to: 0 }) }, "ranges"],
    ["BatchRequest", { key, ranges: [{ from: 0, to: 0 }, { from: 0 }] }, "ranges[1].to"],
    ["BatchRequest", { key, ranges: [null] }, "ranges[0]"],
    ["BatchRequest", { key: { kind: "other" }, ranges: [] }, "key.kind"],
    ["BatchRequest", { key: { kind: "index", value: 65536 }, ranges: [] }, "key.index"],
    ["WriteRequest", { data: new Uint8Array(65), file: { handle: 1, rights: 0 } }, "data"],
    ["WriteRequest", { data: new Uint8Array(), file: { handle: 1, rights: -1 } }, "file.rights"],
  ])("refuses %s %o and names the parameter", (codec, value, parameter) => {
    expect(() => Store[codec].encode(value)).toThrow(expect.objectContaining({ constructor: EncodeError, parameter }));
  });

  test("leaves nothing of a refused message in the next one", () => {
    expect(() => Store.PutRequest.encode({ slot: 0xffffffff, delta: -1, stamp: 0 })).toThrow(EncodeError);
    expect([...Store.FindResponse.encode({ found: 1 }).subarray(24)]).toEqual([1, 0, 0, 0, 0, 0, 0, 0]);
  });

  test("works from inside a getter of a value that is being encoded", () => {
    const value = {
      slot: 7,
      get delta() {
        return Store.FindRequest.encode({ name: "inner" }).length;
      },
      stamp: 1n,
    };
    expect(Store.PutRequest.decode(Store.PutRequest.encode(value))).toEqual({ slot: 7, delta: 38, stamp: 1n });
  });
});

describe("decoding refuses", () => {
  const withArena = (offset, size, arena) => {
    const message = Buffer.concat([Store.FindRequest.encode({ name: "" }).subarray(0, 32), Buffer.from(arena)]);
    message.writeUInt32LE(offset, 24);
    message.writeUInt32LE(size, 28);
    return message;
  };
  test.each([
    ["a string with no terminator", withArena(0, 1, [97])],
    ["a string of no bytes at all", withArena(0, 0, [0])],
    ["a zero inside a string", withArena(0, 3, [97, 0, 0])],
    ["bytes that are not UTF-8", withArena(0, 3, [0xc0, 0x80, 0])],
    ["an encoded surrogate", withArena(0, 4, [0xed, 0xa0, 0x80, 0])],
    ["a chunk past its bound", withArena(0, 34, [...Array(33).fill(97), 0])],
    ["a chunk outside the arena", withArena(0xffffffff, 2, [97, 0])],
    ["another method's message", Store.OpenRequest.encode({ name: "a" })],
  ])("%s", (_, message) => {
    expect(() => Store.FindRequest.decode(message)).toThrow(
      expect.objectContaining({ code: ResultCode.invalidMessage }),
    );
  });

  test("an arena where there is no variable part", () => {
    expect(() => Store.PutRequest.decode(Buffer.concat([Store.PutRequest.encode(put), Buffer.alloc(1)]))).toThrow(
      "invalid message",
    );
  });

  test("chunks that overlap, and a chunk that is not aligned", () => {
    const encoded = () =>
      Buffer.from(Store.BatchRequest.encode({ ranges: [{ from: 0, to: 0 }], key: { kind: "name", value: "" } }));
    expect(() => Store.BatchRequest.decode(encoded().fill(0, 36, 40).subarray(0, -1))).toThrow("exceed the arena");
    expect(() => Store.BatchRequest.decode(encoded().fill(1, 24, 25))).toThrow("aligned");
  });

  test("nothing of a text that starts with a byte-order mark", () => {
    expect(Store.FindRequest.decode(Store.FindRequest.encode({ name: "\ufeffa" }))).toEqual({ name: "\ufeffa" });
  });
});

test("without extended errors, a server's error is a status", async () => {
  const old = loadTransport(lab, { extendedErrors: false })("Store.idl.ts");
  const failure = await failureOf(storeOf({ Put: () => Promise.reject(new old.PutError(9)) }, old).Put(put));
  expect(failure).toBeInstanceOf(StatusError);
  expect(failure.status).toBe(9);
});

test("tracing prints the messages of the chosen methods", async () => {
  const print = vi.spyOn(console, "error").mockImplementation(() => {});
  const traced = loadTransport(lab, { traceClient: "headers", traceServer: "dump", traceMethods: ["lab.Store:Find"] });
  const proxy = storeOf({ Find: () => ({ found: 1 }), Put: () => ({ total: 0 }) }, traced("Store.idl.ts"));
  await proxy.Put(put);
  await proxy.Find({ name: "a" });
  const lines = print.mock.calls.flat();
  print.mockRestore();
  expect(lines.filter((line) => line.startsWith("ipc"))).toEqual([
    "ipc client request lab.Store:Find riid=0 mid=1 size=32 arena=2",
    "ipc server request lab.Store:Find riid=0 mid=1 size=32 arena=2",
    "ipc server response lab.Store:Find riid=0 mid=1 size=32 arena=0",
    "ipc client response lab.Store:Find riid=0 mid=1 size=32 arena=0",
  ]);
  expect(lines[2]).toContain("arena 6100");
});
