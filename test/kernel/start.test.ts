import { expect, test } from "vitest";
import { grantAll, solve } from "./rig.js";

const show = `log(process.argv.slice(2).join(), process.env.A, process.env.B, process.env.C);`;
const env = { Env: { name: "env.Env" } };

test("boot arguments fill in args and env, and the Env program overrides both", async () => {
  const values = {
    args: ["${BOOTARG:x}", "-${BOOTARG:y:=2}", "${BOOTARG:z}"],
    env: { A: "${BOOTARG:x}", B: "b", C: "${BOOTARG:constructor}" },
  };
  const run = await solve(
    {
      policy: `use EDL env.Env ${grantAll}`,
      init: { ...env, Client: values, Server: values },
      programs: {
        Env: `rig.serveEnvironment(({ name }) => ({ args: [name], env: { A: "env" } }));`,
        Server: show,
        Client: show,
      },
    },
    { bootArgs: { x: "$&1" } },
  );
  expect([run.lines("Server"), run.lines("Client")]).toEqual([["$&1,-2 $&1 b undefined"], ["Client env b undefined"]]);
});

test("a task does not start without the environment that it should have had", async () => {
  const run = await solve({
    policy: `use EDL env.Env ${grantAll} response src=env.Env { deny () }`,
    init: env,
    programs: { Env: `rig.serveEnvironment(() => undefined);`, Client: show },
  });
  expect(run.failures).toEqual(["Client got no environment from `Env`: the response was denied"]);
  expect(run.lines("Client")).toEqual([]);
});

test("a task from the SDK with no program is skipped, and calls to it fail", async () => {
  const run = await solve({
    init: { Vfs: { name: "kl.VfsRamFs", wait_for: "ready" }, ...env },
    programs: {
      Client: `await rig.createServiceProxy(connect("vfs").endpoint("fs")).Echo({ value: 1 }).catch((it) => log(it.message));`,
    },
  });
  expect(run.ok).toBe(true);
  expect(run.notices).toContain("Vfs is skipped: it comes from the SDK and has no program here");
  expect(run.lines("Client")).toEqual(["not connected: `Vfs` has no program here"]);
});

test("a denied start, or a class that the policy lacks, runs nothing of that task", async () => {
  const run = await solve({
    policy: `${grantAll} execute dst=rig.Server { deny () }`,
    files: { "Stray.edl": "task class rig.Stray" },
    programs: {
      Server: `log("ran")`,
      Stray: `log("ran")`,
      Client: `log(await outcome(to("server").Echo({ value: 1 })));`,
    },
  });
  expect(run.failures).toEqual([
    expect.stringMatching(/^Server was denied its start: `deny \(\)` at security.psl/),
    "Stray was denied its start: the policy does not declare the class `rig.Stray`",
  ]);
  expect(["Server", "Stray", "Client"].flatMap(run.lines)).toEqual(["TransportError -107"]);
});

test.each(["kl.core.Core", "Einit"])("nothing starts when %s is denied", async (name) => {
  const run = await solve({ policy: `execute dst=${name} { deny () }`, programs: { Client: `log("ran")` } });
  expect(run.failures).toEqual([expect.stringContaining(`${name} was denied its start`)]);
  expect(run.lines("Client")).toEqual([]);
});

test("`wait_for` holds back later tasks, and a call waits for a server that starts later", async () => {
  const note = (text) => `(await import("node:fs")).appendFileSync("order", "${text} ");`;
  const run = await solve({
    init: {
      Peer: { wait_for: "exit_success", connections: [] },
      Client: { wait_for: "ready", after: ["Peer"] },
      Server: { after: ["Client"], wait_for: "start" },
    },
    programs: {
      Peer: `await sleep(100); ${note("peer")}`,
      Client: `const early = to("server").Act({ what: "early" }); await sleep(100); ${note("client")} await rig.notifyReady(); await early;`,
      Server: `log((await import("node:fs")).readFileSync("order", "utf8") + "server"); serveWith();`,
    },
  });
  expect(run.ok).toBe(true);
  expect(run.lines("Server")).toEqual(["peer client server", "got early"]);
});

test.each([
  ["ready", "serveWith();", "Server hung: it has nothing left to do, yet has not reached `ready`"],
  ["ready", "", "Server ended without reaching `ready`"],
  ["exit_success", "process.exit(4);", "Server failed with status 4"],
  [{ event: "exit", timeout: "50ms" }, "await sleep(1e6);", "Server hung: it did not reach `exit` within 50 ms"],
])("an unmet wait for %j starts no later task", async (wait, Server, failure) => {
  const run = await solve({ init: { Server: { wait_for: wait } }, programs: { Server, Client: `log("ran")` } });
  expect(run).toMatchObject({ failures: [failure], notices: ["Client was not started"] });
});

test("the run waits for a server's timer and for a call that the server makes afterwards", async () => {
  const run = await solve({
    programs: {
      Server: `serveWith(); setInterval(() => {}, 5).unref(); process.on("exit", () => log("stopped"));`,
      Peer: `serveWith({ Act: () => void sleep(150).then(() => to("server").Act({ what: "later" })) });`,
      Client: `await to("peer").Act({ what: "" });`,
    },
  });
  expect(run.ok).toBe(true);
  expect(run.lines("Server")).toEqual(["got later", "stopped"]);
});

test("a listener that throws ends the run with its error", async () => {
  const onOutput = () => {
    throw new Error("from the listener");
  };
  await expect(solve({ programs: { Client: `log(1); await sleep(1e6);` } }, { onOutput })).rejects.toThrow(
    "from the listener",
  );
});
