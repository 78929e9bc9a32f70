// The kernel's memory while a task fails and is restarted again and again.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { command, createFolder } from "./support/workspace.js";

const [warmUp, count] = [100, 1000];

/** Each life of the worker gets a state, makes a resource with another, and calls a server with it. */
const solution = {
  "Keep.idl": "package Keep interface { Show(in Handle file); }",
  "Server.edl": "task class Server endpoints { keep : Keep }",
  "init.yaml": "entities:\n- name: Server\n- name: Worker\n  connections: [{ target: Server, id: server }]",
  "nk.config.yaml": `tasks: { Worker: { restart: { when: on-failure, limit: ${2 * count}, delay: 0s } } }`,
  "security.psl": `use nk.basic._ use nk.flow._ use EDL kl.core.Core use EDL Einit use EDL Server task class Worker
    policy object life : Flow { type State = "on" config = { states : ["on"], initial : "on", transitions : { "on" : ["on"] } } }
    execute { life.init {sid : dst_sid} }
    request dst=Server endpoint=keep method=Show { life.init {sid : message.file.handle} }
    request dst=kl.core.Core { life.allow {sid : src_sid, states : ["on"]} }
    response { life.allow {sid : dst_sid, states : ["on"]} }`,
  "Server.ts": `import { closeHandle, serve } from "nk-ts/runtime";
    import { createKeepDispatcher } from "./generated/Keep.idl.js";
    serve(createKeepDispatcher({ Show: ({ file }) => closeHandle(file) }));`,
  "Worker.ts": `import { connect, createResource, Rights } from "nk-ts/runtime";
    import { createKeepProxy } from "./generated/Keep.idl.js";
    await createKeepProxy(connect("server")).Show({ file: await createResource(Rights.transfer) });
    process.exit(7);`,
};

/**
 * Gives the megabytes that are live and resident after the warm-up, and after a thousand restarts more,
 * unless `flags` ask for a confinement that cannot be had.
 */
export async function restarts({ scratch }, flags = []) {
  const probe = new URL("support/live-memory.js", import.meta.url).href;
  const args = ["--expose-gc", "--import", probe, command("nk-ts"), "run", createFolder(scratch, solution), ...flags];
  const kernel = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "pipe"] });
  const [marks, strays] = [[], []];
  createInterface(kernel.stderr).on("line", (line) => {
    const [, restart] = /failed with status 7; restart (\d+) /.exec(line) ?? [];
    if (restart === undefined && marks.length < 2) strays.push(line);
    if ([warmUp, warmUp + count].includes(Number(restart))) kernel.kill("SIGUSR2");
  });
  createInterface(kernel.stdout).on("line", (line) => {
    const { heapUsed, external, rss } = JSON.parse(line.replace("memory ", ""));
    if (marks.push({ live: (heapUsed + external) / 2 ** 20, resident: rss / 2 ** 20 }) === 2) kernel.kill();
  });
  await once(kernel, "close");
  if (strays.some((line) => line.includes("cannot-confine"))) return undefined;
  if (marks.length < 2 || strays.length > 0)
    throw new Error(`the restarts went wrong:\n${strays.slice(0, 20).join("\n")}`);
  return { count, before: marks[0], after: marks[1] };
}
