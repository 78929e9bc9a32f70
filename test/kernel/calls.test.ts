import { expect, test } from "vitest";
import { connect } from "../../src/runtime/index.js";
import { grantAll, solve } from "./rig.js";

test("plain clients and servers need no grant for the kernel, and calls run concurrently", async () => {
  const run = await solve({
    policy: ["Server", "Peer"]
      .map((it) => `request dst=rig.${it} { grant () } response src=rig.${it} { grant () }`)
      .join("\n"),
    programs: {
      Server: `const waiting = [];
        serveWith({ Act: ({ what }, { channel }) => log(what, channel),
          Open: () => new Promise((resolve) => waiting.push(resolve) === 2 && waiting.reverse().forEach((it, rights) => it({ file: { handle: 0, rights } }))) });`,
      Peer: `serveWith({ Echo: ({ value }) => to("server").Echo({ value: value + 1 }) });`,
      Client: `const other = connect("server").endpoint("other");
        await rig.createServiceProxy(other).Act({ what: "riid " + other.riid });
        const all = await Promise.all(Array.from({ length: 20_000 }, (_, value) => to("peer").Echo({ value })));
        log(all.every(({ echoed }, index) => echoed === index + 1));
        log(...(await Promise.all([1, 2].map((rights) => outcome(to("server").Open({ rights }))))));
        const data = Buffer.alloc(9_000_000, "abc");
        log(data.equals((await to("server").Blob({ data })).echoed));
        log(await outcome(to("server").Blob({ data: new Uint8Array(17_000_000) })));
        for (const wrong of [() => connect("nope"), () => connect("server").endpoint("nope")]) try { wrong(); } catch (it) { log(it.message); }
        log(rig.thisTask());`,
    },
  });
  expect(run).toMatchObject({ ok: true, denials: [] });
  expect(run.lines("Server")).toEqual(["riid 1 server"]);
  expect(run.lines("Client")).toEqual([
    "true",
    "ok ok",
    "true",
    "TransportError -12",
    "not connected: this task has no channel `nope`; it has `server`, `peer`",
    "no such endpoint or method: `server` has no endpoint `nope`; it has `main`, `other`",
    "{ name: 'Client', className: 'rig.Client' }",
  ]);
});

test("requests, responses, errors, queries and calls to the kernel all go through the module", async () => {
  const run = await solve({
    policy: `${grantAll}
      request dst=rig.Server endpoint=other { deny () }
      response src=rig.Server endpoint=main method=Echo { assert (message.echoed != 13) }
      error src=rig.Server endpoint=main method=Act { assert (message.status != 13) }
      security src=rig.Client method=Check { assert (message.value != 13) }
      request dst=kl.core.Core endpoint=handle.Handle method=CreateUserObject { deny () }
      response src=kl.core.Core endpoint=task.Task { deny () }`,
    programs: {
      Server: `serveWith({ Act({ what }) { log(what); throw what === "bug" ? new Error("secret") : new rig.ActError({ status: +what }); } });`,
      Client: `const { main, other } = rig.createServerProxy(connect("server"));
        const guard = rig.createServerSecurity(rig.connectSecurity());
        log(await outcome(other.Act({ what: "hidden" })));
        for (const value of [1, 13]) log(await outcome(main.Echo({ value })), await outcome(main.Act({ what: "" + value })), await outcome(guard.Check({ value })));
        log(await outcome(rig.createResource(0)), await outcome(rig.notifyReady()));
        await main.Act({ what: "bug" }).catch((it) => log(it.message));`,
    },
  });
  expect(run.lines("Client")).toEqual([
    "DeniedError -1",
    "ok ActError ok",
    "DeniedError -1 DeniedError -1 DeniedError -1",
    "DeniedError -1 DeniedError -1",
    "the server failed",
  ]);
  expect(run.lines("Server")).not.toContain("hidden");
  expect(run.lines("Server")).toContain("a call to this task failed: Error: secret");
  expect(run.denials.map((it) => it.split(":")[0])).toEqual([
    "request src=rig.Client dst=rig.Server endpoint=other method=Act",
    "response src=rig.Server dst=rig.Client endpoint=main method=Echo",
    "error src=rig.Server dst=rig.Client endpoint=main method=Act",
    "security src=rig.Client method=Check",
    "request src=rig.Client dst=kl.core.Core endpoint=handle.Handle method=CreateUserObject",
    "response src=kl.core.Core dst=rig.Client endpoint=task.Task method=NotifyReady",
  ]);
});

test("a call can time out or be aborted, and its late answer harms nobody", async () => {
  const run = await solve({
    programs: {
      Server: `const late = [];
        serveWith({ Act: () => new Promise((resolve) => late.push(resolve)), Echo: () => (late.forEach((it) => it()), { echoed: late.length }) });`,
      Client: `log(await outcome(to("server").Act({ what: "" }, { timeout: 1 })));
        const abort = new AbortController();
        const calls = Array.from({ length: 300 }, () => outcome(to("server").Act({ what: "" }, { signal: abort.signal })));
        abort.abort();
        log(...new Set(await Promise.all(calls)));
        await to("server").Echo({ value: 0 });
        log(await outcome(to("server").Echo({ value: 0 })));`,
    },
  });
  expect(run.ok).toBe(true);
  expect(run.lines("Client")).toEqual(["TransportError -110", "TransportError -125", "ok"]);
});

test("a dynamic channel is published, found, accepted or refused, and reaches one endpoint", async () => {
  const run = await solve({
    init: { Client: { connections: [] }, Peer: { connections: [] } },
    programs: {
      Client: `const channel = await rig.connectTo({ server: "Server", endpoint: "other" });
        log(JSON.stringify(await rig.findEndpoints("rig.Service")), (await rig.findEndpoints("rig.Guard")).length);
        const { main, other } = rig.createServerProxy(channel);
        log(await outcome(rig.createServiceProxy(channel).Act({ what: "in" })), await outcome(main.Act({ what: "out" })));
        await channel.close();
        log(await outcome(other.Act({ what: "closed" })));
        for (const [server, endpoint] of [["Nobody", "main"], ["Server", "nope"], ["Server", "main"]])
          await rig.connectTo({ server, endpoint }).catch((it) => log(it.message));`,
      Peer: `await rig.connectTo({ server: "Server", endpoint: "other" }).catch((it) => log(it.message));`,
      Server: `serveWith(); await (await rig.publish("main", () => false)).withdraw();
        await rig.publish("other", async ({ className }) => className === "rig.Client");`,
    },
  });
  expect(run.ok).toBe(true);
  expect(run.lines("Client")).toEqual([
    '[{"server":"Server","endpoint":"other"}] 0',
    "ok DeniedError -1",
    "TransportError -9",
    "not connected: there is no task `Nobody`",
    "no such endpoint or method: `rig.Server` has no endpoint `nope`",
    "not connected: `Server` has not published the endpoint",
  ]);
  expect(run.lines("Peer")).toEqual(["not connected: `Server` refused the channel"]);
  expect(run.lines("Server")).toEqual(["got in"]);
});

test("an acceptance that the policy denies makes no channel", async () => {
  const run = await solve({
    policy: `${grantAll} request dst=kl.core.Core endpoint=cm.CM method=Accept { deny () }`,
    programs: {
      Server: `await rig.publish("main", () => true);`,
      Client: `log(await outcome(rig.connectTo({ server: "Server", endpoint: "main" })));`,
    },
  });
  expect(run.lines("Client")).toEqual(["TransportError -107"]);
  expect(run.denials).toEqual([
    expect.stringContaining("src=rig.Server dst=kl.core.Core endpoint=cm.CM method=Accept"),
  ]);
});

test("outside a kernel, the API says how to run the program", () => {
  expect(() => connect("server")).toThrow("start the program with `nk-ts run`");
});
