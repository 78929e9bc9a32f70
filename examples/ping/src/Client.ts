import { connect, DeniedError } from "nk-ts/runtime";
import { createServerProxy } from "../generated/Server.edl.js";

const { rally } = createServerProxy(connect("server"));
let count = 0;

async function play(method: "Ping" | "Pong", expected: "granted" | "denied"): Promise<void> {
  let outcome = "granted";
  try {
    const { next } = await rally[method]({ count });
    if (next !== ++count) outcome = `answered with ${next}`;
  } catch (failure) {
    if (!(failure instanceof DeniedError)) throw failure;
    outcome = "denied";
  }
  console.log(`${method}: ${outcome}${outcome === expected ? "" : `, but should have been ${expected}`}`);
  if (outcome !== expected) process.exitCode = 1;
}

await play("Ping", "granted");
await play("Pong", "granted");
await play("Ping", "granted");
console.log("now Ping again, out of turn");
await play("Ping", "denied");
await play("Pong", "granted");
