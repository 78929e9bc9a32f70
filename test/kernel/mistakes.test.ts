import { expect, test } from "vitest";
import { grantAll, solve } from "./rig.js";

const files = {
  "Stats.idl": "package rig.Stats interface { Show(in UInt32 value); }",
  "Metrics.edl": "task class rig.Metrics security rig.Stats endpoints { stats : rig.Stats spare : rig.Service }",
};

test("a proxy on the wrong channel, handle or class fails, naming both, and calls nothing", async () => {
  const run = await solve({
    files,
    policy: `use EDL rig.Metrics ${grantAll}`,
    programs: {
      Server: `serveWith({ Echo: () => (log("called"), { echoed: 0 }), Open: async () => ({ file: await rig.createCallable("main") }) });
        await rig.publish("main", () => true);`,
      Client: `const { createMetricsProxy, createMetricsSecurity } = await import("../generated/Metrics.edl.js");
        const { createStatsProxy } = await import("../generated/Stats.idl.js");
        const { stats, spare } = createMetricsProxy(connect("server"));
        const { file } = await to("server").Open({ rights: 0 });
        const others = [connect("server").endpoint("other"), await rig.connectTo({ server: "Server", endpoint: "main" }), connect(file)];
        for (const call of [stats.Show, spare.Echo, ...others.map((it) => createStatsProxy(it).Show), createMetricsSecurity(rig.connectSecurity()).Show])
          await call({ value: 7 }).catch((it) => log(it.code, it.message.replace("no such endpoint or method: the proxy is for ", "")));`,
    },
  });
  const place = (name) => `leads to \`rig.Server\`, which has \`${name} : rig.Service\` in its place`;
  expect(run.lines("Client")).toEqual([
    `-2 \`stats : rig.Stats\` of \`rig.Metrics\`, but the channel \`server\` ${place("main")}`,
    `-2 \`spare : rig.Service\` of \`rig.Metrics\`, but the channel \`server\` ${place("other")}`,
    `-2 \`rig.Stats\`, but the channel \`server\` ${place("other")}`,
    `-2 \`rig.Stats\`, but the channel ${place("main")}`,
    "-2 `rig.Stats`, but the handle leads to `main : rig.Service` of `rig.Server`",
    "-2 `rig.Stats`, but this task is of the class `rig.Client`, which has `rig.Guard` in its place",
  ]);
  expect(run.lines("Server")).toEqual([]);
});

test("a denial names its call, whichever event was denied, and its stack has the caller's frames", async () => {
  const run = await solve({
    policy: `${grantAll} security { deny () } request dst=kl.core.Core { deny () }
      request dst=rig.Server endpoint=main method=Act { deny () } response src=rig.Server { deny () }`,
    programs: {
      Server: "serveWith();",
      Client: `async function inner(call) { await call(); }
        async function outer(call) { await inner(call); }
        for (const call of [() => to("server").Act({ what: "" }), () => to("server").Echo({ value: 1 }, { timeout: 60_000 }),
          () => rig.createServerSecurity(rig.connectSecurity()).Check({ value: 1 }), () => rig.createResource(0)])
          await outer(call).catch(({ stack }) => log(stack.split("\\n")[0], /inner .*Client.ts:3[^]*outer .*Client.ts:4/.test(stack)));`,
    },
  });
  const calls = [
    "`main.Act` of `rig.Server`",
    "`main.Echo` of `rig.Server`",
    "the query `Check`",
    "`handle.Handle.CreateUserObject` of `kl.core.Core`",
  ];
  expect(run.lines("Client")).toEqual(calls.map((it) => `DeniedError: denied by the security policy: ${it} true`));
});
