// Calls between two processes.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { median, times } from "./support/measure.js";
import { buildProtobuf, command, createFolder } from "./support/workspace.js";
import { idl, proto } from "./work/messages.js";

const contender = (name) => join(import.meta.dirname, "contenders", name);

/** Every request changes a Flow state, and every response checks it. */
export function solutionOf(effort) {
  return {
    "Work.idl": idl,
    "Server.edl": "task class Server endpoints { work : Work }",
    "init.yaml": "entities:\n- name: Server\n- name: Client\n  connections: [{ target: Server, id: server }]",
    "security.psl": `use nk.flow._ use EDL Server task class Client
      policy object phase : Flow {
        type State = "new" | "working"
        config = { states : ["new", "working"], initial : "new", transitions : { "new" : ["working"], "working" : ["working"] } }
      }
      execute { phase.init {sid : dst_sid} }
      request src=Client dst=Server endpoint=work method=Small { phase.enter {sid : src_sid, state : "working"} }
      response src=Server dst=Client { phase.allow {sid : dst_sid, states : ["working"]} }`,
    "Server.ts": `import { serve } from "nk-ts/runtime";
      import { createWorkDispatcher } from "./generated/Work.idl.js";
      serve(createWorkDispatcher({ Small: ({ value }) => ({ value: value + 1 }), Large() {} }));`,
    "Client.ts": `import { connect } from "nk-ts/runtime";
      import { createWorkProxy } from "./generated/Work.idl.js";
      import { driveCalls } from ${JSON.stringify(contender("drive-calls.js"))};
      const work = createWorkProxy(connect("server").endpoint("work"));
      await driveCalls((value) => work.Small({ value }), ${JSON.stringify(effort)});`,
  };
}

export function ratesOf(args, env = process.env) {
  return JSON.parse(/rates (.*)/.exec(execFileSync(process.execPath, args, { encoding: "utf8", env }))[1]);
}

export function calls({ scratch, effort }) {
  const perRun = { rounds: 5, roundMs: effort.roundMs };
  const [folder, codecPath] = [createFolder(scratch, solutionOf(perRun)), buildProtobuf(scratch, proto)];
  const runs = times(Math.ceil(effort.rounds / perRun.rounds), (run) => ({
    ours: ratesOf([command("nk-ts"), "run", folder]),
    peer: ratesOf([
      contender("grpc.js"),
      JSON.stringify({ codecPath, socket: join(scratch, `${run}.sock`), effort: perRun }),
    ]),
  }));
  const rate = (who, inFlight) => median(runs.flatMap((run) => run[who][inFlight]));
  return [
    {
      name: "calls, 64 in flight, against grpc-js",
      ours: rate("ours", 64),
      peer: rate("peer", 64),
      unit: "/s",
      goal: 25,
    },
    {
      name: "calls, one at a time, against grpc-js",
      ours: 1e6 / rate("ours", 1),
      peer: 1e6 / rate("peer", 1),
      unit: "us",
      goal: 2,
    },
  ];
}
