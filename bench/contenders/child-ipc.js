// A parent calls its child over Node's own IPC channel, in JSON and with no policy.
import { fork } from "node:child_process";
import { once } from "node:events";
import { createBirpc } from "birpc";
import { driveCalls } from "./drive-calls.js";

const { protocol, effort } = JSON.parse(process.argv[2]);

/** With no timer for each call, and no `Proxy`. */
function birpcOn(end, functions) {
  const [post, on] = [(data) => end.send(data), (listener) => end.on("message", listener)];
  return createBirpc(functions, { post, on, timeout: -1, proxify: false });
}

const protocols = {
  /** The least that matches answers to calls: an id, and neither a method's name nor errors. */
  plain: {
    serve: () => process.on("message", ({ id, value }) => process.send({ id, value: value + 1 })),
    connect(child) {
      const open = new Map();
      let lastId = 0;
      child.on("message", (answer) => {
        open.get(answer.id)(answer);
        open.delete(answer.id);
      });
      return (value) =>
        new Promise((resolve) => {
          open.set(++lastId, resolve);
          child.send({ id: lastId, value });
        });
    },
  },
  birpc: {
    serve: () => birpcOn(process, { next: ({ value }) => ({ value: value + 1 }) }),
    connect(child) {
      const server = birpcOn(child, {});
      return (value) => server.$call("next", { value });
    },
  },
};

if (process.argv[3] === "server") {
  protocols[protocol].serve();
  process.send("ready");
} else {
  const child = fork(import.meta.filename, [process.argv[2], "server"]);
  await once(child, "message");
  await driveCalls(protocols[protocol].connect(child), effort);
  child.disconnect();
}
