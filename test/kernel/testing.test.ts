import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { DeniedError } from "../../src/runtime/index.js";
import { startSolution } from "../../src/testing/index.js";
import { loadTransport, readFolder } from "../support/compile.js";
import { scratch } from "../support/scratch.js";
import { grantAll, solutionFiles } from "./rig.js";

const load = loadTransport(readFolder("fixtures/kernel"));
const { createServerDispatcher, createServerProxy, createServerSecurity } = load("Server.edl.ts");
const { createServiceProxy } = load("Service.idl.ts");
const serving = (methods) => createServerDispatcher({ main: methods, other: methods });

async function start(solution, standIns) {
  const running = await startSolution(scratch(solutionFiles({ programs: {}, ...solution })), {
    standIns,
    hangTimeout: 40_000,
  });
  onTestFinished(async () => void (await running.stop()));
  return running;
}

test("a test calls a real task as another, with handles and queries, and sees the denials", async () => {
  const solution = await start(
    {
      policy: `${grantAll} request dst=rig.Server endpoint=other { deny () }
        security src=rig.Client method=Own { assert (message.file.handle == message.sid) }`,
      init: { Server: {}, Client: { args: ["-v"] } },
      programs: { Server: "serveWith();" },
    },
    ["Client"],
  );
  const client = await solution.task("Client");
  expect([client.thisTask(), client.args]).toEqual([{ name: "Client", className: "rig.Client" }, ["-v"]]);
  const { main, other } = createServerProxy(client.connect("server"));
  const { file } = await main.Open({ rights: 1 });
  expect((await main.Take({ file })).seen).toContain("mine");
  await expect(other.Act({ what: "hidden" })).rejects.toThrow(DeniedError);
  const guard = createServerSecurity(client.connectSecurity());
  await guard.Own({ file, sid: await client.sidOf(file) });
  await expect(guard.Own({ file, sid: 0 })).rejects.toThrow("the query `Own`");
  expect(solution.denials).toMatchObject([
    { event: "request", source: "Client", destination: "Server", endpoint: "other", method: "Act" },
    { event: "security", source: "Client", method: "Own", reason: expect.stringContaining("security.psl:") },
  ]);
  await main.Act({ what: "this" });
  expect(await solution.stop()).toEqual([]);
  expect(solution.output("Server")).toBe("got this\n");
  await expect(main.Act({ what: "late" })).rejects.toThrow("`Client` has ended");
});

test("stand-ins keep their own handles, and go through `wait_for`, failures and restarts as programs do", async () => {
  const solution = await start(
    {
      init: { Server: { wait_for: "ready" }, Client: {} },
      files: { "nk.config.yaml": "tasks: { Server: { restart: { when: on-failure, limit: 1, delay: 0s } } }" },
    },
    ["Server", "Client"],
  );
  const server = await solution.task("Server");
  const callable = await server.createCallable("main", "the server's");
  const Take = (_, context) => ({ seen: server.contextOf(context.callable) });
  server.serve(serving({ Open: () => ({ file: callable }), Take }));
  await server.notifyReady();
  const client = await solution.task("Client");
  await client.createResource(0, "the client's");
  const { main } = createServerProxy(client.connect("server"));
  const { file } = await main.Open({ rights: 0 });
  expect(await createServiceProxy(client.connect(file)).Take({ file })).toEqual({ seen: "the server's" });

  await server.exit(2);
  const again = await solution.task("Server");
  again.serve(serving({ Echo: ({ value }) => ({ echoed: value }) }));
  expect(await main.Echo({ value: 4 })).toEqual({ echoed: 4 });
  await again.exit(3);
  await expect(solution.task("Server")).rejects.toThrow("task `Server` failed with status 3");
  await client.exit();
  expect(await solution.finished).toEqual([{ task: "Server", kind: "failed", message: "failed with status 3" }]);
});

test("a task on demand, and the parameters to omit, come from the configuration", async () => {
  const solution = await start(
    {
      policy: `${grantAll} audit profile all = { 0 : { base : { kss : ["denied"] } } } audit default = all 0
        request dst=rig.Server { deny () }`,
      init: { Server: {}, Client: {} },
      files: { "nk.config.yaml": "tasks: { Server: { start: on-demand } }\naudit: { omit: [Act.what] }" },
    },
    ["Server", "Client"],
  );
  const client = await solution.task("Client");
  const { main } = createServerProxy(client.connect("server"));
  await expect(main.Echo({ value: 1 })).rejects.toThrow("`Server` is not running");
  await client.startTask("Server");
  expect((await solution.task("Server")).thisTask().name).toBe("Server");
  await Promise.allSettled([main.Act({ what: "secret" }), main.Echo({ value: 1 })]);
  expect(solution.audit.map(({ parameters, omitted }) => [parameters, omitted])).toEqual([
    [{}, ["what"]],
    [{ value: 1 }, undefined],
  ]);
});

test("a stand-in that is denied its start or is no task, and a faulty solution, fail at once", async () => {
  const files = { policy: "execute dst=rig.Server { deny () }", init: { Server: {}, Peer: {} } };
  const solution = await start(files, ["Server", "Peer"]);
  await expect(solution.task("Server")).rejects.toThrow("task `Server` was denied its start: `deny ()`");
  await expect(solution.task("Client")).rejects.toThrow("`Client` is not among the `standIns`");
  await expect(start(files, ["Server", "Peer", "Per"])).rejects.toThrow("not `Per`");
  await expect(startSolution(join(scratch(), "nothing"))).rejects.toThrow("its faults are on standard error");
});
