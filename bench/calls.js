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

/** Each with its goal for 64 calls in flight, and for one. */
const peers = [
  { name: "grpc-js", program: "grpc.js", goals: [25, 2] },
  { name: "Node's child IPC", program: "child-ipc.js", protocol: "plain", goals: [2, 1] },
  { name: "birpc", program: "child-ipc.js", protocol: "birpc", goals: [2, 1] },
];

export function calls({ scratch, effort }) {
  const perRun = { rounds: 5, roundMs: effort.roundMs };
  const [folder, codecPath] = [createFolder(scratch, solutionOf(perRun)), buildProtobuf(scratch, proto)];
  const runs = times(Math.ceil(effort.rounds / perRun.rounds), (run) => {
    const setUp = { codecPath, socket: join(scratch, `${run}.sock`), effort: perRun };
    return [
      ratesOf([command("nk-ts"), "run", folder]),
      ...peers.map(({ program, protocol }) => ratesOf([contender(program), JSON.stringify({ ...setUp, protocol })])),
    ];
  });
  const rate = (who, inFlight) => median(runs.flatMap((run) => run[who][inFlight]));
  const rows = (title, unit, column, figure) =>
    peers.map(({ name, goals }, index) => {
      return {
        name: `calls, ${title}, against ${name}`,
        ours: figure(0),
        peer: figure(index + 1),
        unit,
        goal: goals[column],
      };
    });
  return [
    ...rows("64 in flight", "/s", 0, (who) => rate(who, 64)),
    ...rows("one at a time", "us", 1, (who) => 1e6 / rate(who, 1)),
  ];
}
