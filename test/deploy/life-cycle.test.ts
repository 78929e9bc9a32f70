import { expect, test } from "vitest";
import { grantAll, solve } from "../kernel/rig.js";

/** Aborts once tasks have printed "up" this many times. */
function abortWhenUp(count, reason?) {
  const [ending, killing] = [new AbortController(), new AbortController()];
  const onOutput = (_task, _stream, text) => {
    if (text.includes("up\n") && --count === 0) ending.abort(reason);
    if (text.includes("never")) killing.abort();
  };
  return { signal: ending.signal, kill: killing.signal, onOutput };
}

const busy = `const timer = setInterval(() => {}, 1000); log("up");`;

test("a signal reaches clients before their servers, who serve them to the end", async () => {
  const flush = (server, what) =>
    `process.on("SIGINT", async () => { await sleep(50); await to("${server}").Act({ what: "${what}" }); clearInterval(timer); }); ${busy}`;
  const run = await solve(
    {
      init: { Client: { connections: [{ id: "peer", target: "Peer" }] }, Plain: { name: "rig.Peer" } },
      programs: {
        Server: `serveWith(); process.on("SIGINT", (signal) => log(signal)); log("up");`,
        Peer: `serveWith({ Act: (input) => to("server").Act(input) }); ${flush("server", "peer")}`,
        Client: flush("peer", "client"),
        Plain: busy,
      },
    },
    abortWhenUp(4, "SIGINT"),
  );
  expect(run.lines("Server")).toEqual(["up", "got client", "got peer", "SIGINT"]);
  expect(run).toMatchObject({ ok: false, failures: [], notices: [] });
});

test("a client that ignores the signal is killed, and its server still gets one", async () => {
  const run = await solve(
    {
      programs: {
        Server: `serveWith(); log("up");`,
        Client: `process.on("SIGTERM", () => {}); ${busy}`,
      },
    },
    abortWhenUp(2),
  );
  expect(run.notices).toEqual(["Client was killed: it had not ended in time after SIGTERM"]);
});

test("tasks in a circle are signalled together, and `kill` does not wait", async () => {
  const program = `process.on("SIGTERM", () => log("never")); ${busy}`;
  const init = { Server: { connections: [{ id: "client", target: "Client" }] } };
  const run = await solve({ init, programs: { Server: program, Client: program } }, abortWhenUp(2));
  expect(["Server", "Client"].flatMap(run.lines)).toContain("never");
  expect(run.notices).toEqual([]);
});

const fresh = `use nk.flow._ ${grantAll}
  policy object life : Flow { type State = "new" | "used" config = { states : ["new", "used"], initial : "new", transitions : { "new" : ["used"] } } }
  execute { life.init {sid : dst_sid} }`;

test("a restart is a new start with fresh state, after which only static channels work again", async () => {
  const run = await solve(
    {
      policy: `${fresh} execute src=Einit dst=rig.Server { life.allow {sid : src_sid, states : ["new"]} }
        request dst=rig.Server endpoint=main method=Echo { life.enter {sid : dst_sid, state : "used"} }`,
      programs: {
        Server: `serveWith({ Act: () => process.exit(3), Open: async () => ({ file: await rig.createCallable("other") }) });
          await rig.publish("other", () => true);`,
        Client: `const server = to("server"), echo = (it) => outcome(it.Echo({ value: 0 }));
          const dynamic = () => rig.connectTo({ server: "Server", endpoint: "other" });
          const old = [await dynamic(), connect((await server.Open({ rights: 0 })).file)].map((it) => rig.createServiceProxy(it));
          for (let life = 0; life < 3; life++) {
            log(await echo(server), await echo(server), await echo(old[0]), await echo(old[1]), await echo(rig.createServiceProxy(await dynamic())));
            await outcome(server.Act({ what: "" }));
          }
          log(await echo(server));`,
      },
    },
    { lifeCycles: { Server: { restart: { limit: 2, delay: 20 } } } },
  );
  const [gone, denied] = ["TransportError -107", "DeniedError -1"];
  const restarted = `ok ${denied} ${gone} ${gone} ok`;
  expect(run.lines("Client")).toEqual([`ok ${denied} ok ok ok`, restarted, restarted, gone]);
  expect(run.notices).toEqual([
    "Server failed with status 3; restart 1 of 2 in 0.02 s",
    "Server failed with status 3; restart 2 of 2 in 0.04 s",
  ]);
  expect(run.failures).toEqual(["Server failed with status 3"]);
});

test("a run whose task has recovered succeeds, and a restart that the policy denies is the last", async () => {
  const solution = (policy) => ({
    policy,
    programs: {
      Server: `serveWith({ Act: never });`,
      Client: `log(await outcome(to("server").Act({ what: "" })), await outcome(to("server").Echo({ value: 0 })));`,
    },
  });
  const options = { lifeCycles: { Server: { restart: { delay: 0 } }, Client: { restart: {} } } };
  const recovered = await solve(solution(grantAll), options);
  expect([recovered.ok, recovered.lines("Client")]).toEqual([true, ["TransportError -107 ok"]]);
  const once = `${fresh} execute dst=rig.Server { life.enter {sid : src_sid, state : "used"} }`;
  const denied = await solve(solution(once), options);
  expect(denied.failures).toEqual([expect.stringContaining("Server was denied its start")]);
  expect(denied.lines("Client")).toEqual(["TransportError -107 TransportError -107"]);
});

test("a program starts and stops a listed task, as the source of its `execute`", async () => {
  const run = await solve(
    {
      policy: `${grantAll} execute src=Einit dst=rig.Server { deny () } execute src=rig.Peer { deny () }`,
      programs: {
        Server: `serveWith(); process.on("SIGTERM", () => log("stopping"));`,
        Peer: `serveWith({ Act: ({ what }) => rig[what]("Server").catch((it) => log(it.message)) });`,
        Client: `const { startTask, stopTask } = rig, echo = () => outcome(to("server").Echo({ value: 0 }));
          log(await echo());
          for (const _ of [1, 2]) {
            await to("peer").Act({ what: "startTask" });
            await startTask("Server");
            await to("peer").Act({ what: "stopTask" });
            log(await echo(), await startTask("Server").catch((it) => it.message));
            await stopTask("Server");
          }
          log(await echo(), await outcome(stopTask("Server")), await stopTask("Peer").catch((it) => it.message));`,
      },
    },
    { lifeCycles: { Server: { onDemand: true } } },
  );
  expect(run).toMatchObject({ ok: true, notices: [] });
  expect(run.lines("Client")).toEqual([
    "TransportError -107",
    ...Array(2).fill("ok not connected: `Server` is running already"),
    "TransportError -107 ok not connected: there is no task `Peer` with `start: on-demand`",
  ]);
  expect(run.lines("Server")).toEqual(["stopping", "stopping"]);
  expect(run.lines("Peer").slice(0, 2)).toEqual([
    "denied by the security policy: the start of `Server`",
    "denied by the security policy: `task.Task.Terminate` of `kl.core.Core`",
  ]);
});

test("whoever started a task, and nobody else, is told how it ended", async () => {
  const run = await solve(
    {
      programs: {
        Server: `serveWith({ Act: ({ what }) => process.exit(Number(what)) });`,
        Peer: `serveWith({ Act: async () => log(await outcome(rig.waitForTask("Server"))) });`,
        Client: `const exit = (what) => outcome(to("server").Act({ what }));
          log(await outcome(rig.waitForTask("Server")));
          for (const act of [() => exit("3").then(() => exit("0")), () => exit("3").then(() => exit("3")), () => rig.stopTask("Server")]) {
            await rig.startTask("Server");
            const [end] = await Promise.all([rig.waitForTask("Server"), to("peer").Act({ what: "" }).then(act)]);
            log(end, await rig.waitForTask("Server"));
          }
          await rig.startTask("Server");
          log(await rig.waitForTask("Server"));`,
      },
    },
    { lifeCycles: { Server: { onDemand: true, restart: { limit: 1, delay: 0 } } } },
  );
  expect(run.lines("Client")).toEqual([
    "DeniedError -1",
    "exited exited",
    "failed failed",
    "stopped stopped",
    "stopped",
  ]);
  expect(run.lines("Peer")).toEqual(Array(3).fill("DeniedError -1"));
  expect(run.failures).toEqual(["Server failed with status 3"]);
});

test("a task that only waits for one that it started does not keep the signal from it", async () => {
  const programs = {
    Server: busy,
    Client: `process.on("SIGTERM", () => {}); await rig.startTask("Server"); log("up"); log(await rig.waitForTask("Server"));`,
  };
  const run = await solve({ programs }, { ...abortWhenUp(2), lifeCycles: { Server: { onDemand: true } } });
  expect([run.lines("Client"), run.notices]).toEqual([["up", "stopped"], []]);
});

test("a provider is told when a handle is closed, ends with its holder, or never reaches it", async () => {
  const run = await solve({
    policy: `${grantAll} response src=rig.Server endpoint=other { deny () }`,
    programs: {
      Server: `let release;
        async function Open({ rights }) {
          const file = await rig.createResource(1, ["closed", "passed on", "denied", "late", "on its way", "kept"][rights]);
          await rig.watchHandle(file, (it) => (log(rig.contextOf(it)), rig.closeHandle(it)));
          if (rights === 3) await new Promise((resolve) => { release = resolve; to("client").Echo({ value: 0 }); });
          return { file };
        }
        serveWith({ Open, Act: ({ what }) => (release?.(), log(what)) });`,
      Peer: `serveWith({ Act: () => process.exit(0) });`,
      Client: `const { main, other } = rig.createServerProxy(connect("server"));
        const mark = async (what) => (await main.Act({ what }), main.Echo({ value: 0 }));
        const late = new AbortController(), onItsWay = new AbortController();
        serveWith({ Echo: () => (late.abort(), { echoed: 0 }) });
        await rig.closeHandle((await main.Open({ rights: 0 })).file);
        const { file } = await main.Open({ rights: 1 });
        await to("peer").Take({ file });
        await rig.closeHandle(file);
        await mark("the peer has it");
        await outcome(to("peer").Act({ what: "" }));
        await outcome(other.Open({ rights: 2 }));
        await outcome(main.Open({ rights: 3 }, { signal: late.signal }));
        await mark("given up");
        // The answer comes while this task blocks, and is given up before it is read.
        const abandoned = outcome(main.Open({ rights: 4 }, { signal: onItsWay.signal }));
        await new Promise(process.nextTick);
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
        onItsWay.abort();
        log(await abandoned);
        await main.Open({ rights: 5 });
        await mark("ending");
        process.exit(0);`,
    },
    init: { Server: { connections: [{ id: "client", target: "Client" }] } },
  });
  expect(run.lines("Client")).toEqual(["TransportError -125"]);
  expect(run.lines("Server")).toEqual([
    "closed",
    "the peer has it",
    "passed on",
    "denied",
    "given up",
    "late",
    "on its way",
    "ending",
    "kept",
  ]);
});
