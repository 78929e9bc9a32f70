import { spawn } from "node:child_process";
import { once } from "node:events";
import { get } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { root, scratch } from "../support/scratch.js";
import { solutionFiles } from "../kernel/rig.js";

/** Opens a WebSocket, and sends one short frame with a mask of zeros. */
async function tell(url, message) {
  const headers = { connection: "Upgrade", upgrade: "websocket", "sec-websocket-key": "AAAAAAAAAAAAAAAAAAAAAA==" };
  const [, socket] = await once(get(url.replace("ws:", "http:"), { headers }), "upgrade");
  const text = Buffer.from(JSON.stringify(message));
  socket.on("error", () => {}).write(Buffer.concat([Buffer.of(0x81, 0x80 | text.length, 0, 0, 0, 0), text]));
  await once(socket, "data");
  socket.destroy();
}

test("`--inspect` makes one task wait for a debugger on loopback", async () => {
  const folder = scratch(solutionFiles({ programs: { Server: `log("server");`, Client: `log("client");` } }));
  const child = spawn(process.execPath, [join(root, "bin/nk-ts.js"), "run", folder, "--inspect", "Client"]);
  onTestFinished(() => void child.kill());
  const closed = once(child, "close");
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  const address = () => /\[Client\] Debugger listening on (ws:\/\/127\.0\.0\.1:\S+)\n/.exec(output)?.[1];
  await expect.poll(() => address() && output, { timeout: 40_000 }).toContain("[Server] server");
  expect(output).not.toMatch(/\] client|Server\] Debugger/);
  await tell(address(), { id: 1, method: "Runtime.runIfWaitingForDebugger" });
  expect([await closed, output]).toEqual([[0, null], expect.stringContaining("[Client] client")]);
});
