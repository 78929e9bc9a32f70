// grpc-js between two processes on a Unix socket, with protobufjs's static code and no policy.
import { fork } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import grpc from "@grpc/grpc-js";
import { driveCalls } from "./drive-calls.js";

const { codecPath, socket, effort } = JSON.parse(process.argv[2]);
const { Small } = createRequire(import.meta.url)(codecPath);
const serialize = (value) => Small.encode(value).finish();
const deserialize = (bytes) => Small.decode(bytes);
const service = {
  next: {
    path: "/Work/Next",
    requestStream: false,
    responseStream: false,
    requestSerialize: serialize,
    requestDeserialize: deserialize,
    responseSerialize: serialize,
    responseDeserialize: deserialize,
  },
};
const options = { "grpc.enable_channelz": 0, "grpc.enable_retries": 0, "grpc.enable_http_proxy": 0 };

if (process.argv[3] === "server") {
  const server = new grpc.Server(options);
  server.addService(service, { next: ({ request }, respond) => respond(null, { value: request.value + 1 }) });
  server.bindAsync(`unix:${socket}`, grpc.ServerCredentials.createInsecure(), (failure) =>
    process.send(failure?.message ?? "ready"),
  );
  process.on("disconnect", () => process.exit());
} else {
  const [state] = await once(fork(import.meta.filename, [process.argv[2], "server"]), "message");
  if (state !== "ready") throw new Error(state);
  const client = new (grpc.makeGenericClientConstructor(service))(
    `unix:${socket}`,
    grpc.credentials.createInsecure(),
    options,
  );
  const call = (value) =>
    new Promise((resolve, reject) =>
      client.next({ value }, (failure, reply) => (failure ? reject(failure) : resolve(reply))),
    );
  await driveCalls(call, effort);
  process.exit();
}
