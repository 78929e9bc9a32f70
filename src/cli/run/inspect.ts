import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import type { Hosting } from "../../kernel/hosting.js";

const loopback = "127.0.0.1";
const usualPort = 9229;

async function tryPort(port: number): Promise<number> {
  const server = createServer().listen(port, loopback);
  await once(server, "listening");
  const address = server.address() as AddressInfo;
  await once(server.close(), "close");
  return address.port;
}

/** Makes one task wait for a debugger, on the usual port if that is free. Node itself prints the address. */
export async function inspecting(task: string, spawn: Hosting["spawn"]): Promise<Hosting["spawn"]> {
  const flag = `--inspect-wait=${loopback}:${await tryPort(usualPort).catch(() => 0)}`;
  return (command) => spawn(command.task === task ? { ...command, args: [flag, ...command.args] } : command);
}
