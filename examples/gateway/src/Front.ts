import { verify } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { connect, DeniedError, EncodeError } from "nk-ts/runtime";
import { createKeysProxy } from "../generated/Keys.edl.js";
import { createPluginProxy } from "../generated/Plugin.edl.js";

const { signing } = createKeysProxy(connect("keys"));
const { filter } = createPluginProxy(connect("plugin"));

async function answer({ url = "" }: IncomingMessage): Promise<object | undefined> {
  const { pathname, searchParams } = new URL(url, "http://127.0.0.1");
  if (pathname === "/key") return signing.PublicKey();
  // A debugging route that someone forgot to remove.
  if (pathname === "/export") return signing.Export();
  if (pathname !== "/sign") return undefined;
  const { result: text } = await filter.Apply({ text: searchParams.get("text") ?? "" }, { timeout: 20_000 });
  const { signature } = await signing.Sign({ text });
  return { text, signature: Buffer.from(signature).toString("base64") };
}

function statusOf(failure: unknown): number {
  return failure instanceof DeniedError ? 403 : failure instanceof EncodeError ? 400 : 502;
}

const server = createServer((request, response) => {
  answer(request).then(
    (body) => response.writeHead(body ? 200 : 404).end(JSON.stringify(body ?? {})),
    (failure) => response.writeHead(statusOf(failure)).end("{}"),
  );
});
const [, , wantedPort] = process.argv;
await once(server.listen(Number(wantedPort ?? 0), "127.0.0.1"), "listening");
const { port } = server.address() as AddressInfo;

if (wantedPort === undefined) {
  await demonstrate();
  server.close();
} else {
  console.log(`serving http://127.0.0.1:${port}/sign?text=hello`);
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => server.close());
}

async function demonstrate(): Promise<void> {
  const get = (path: string) => fetch(`http://127.0.0.1:${port}${path}`);
  const { text, signature } = (await (await get("/sign?text=+hello+")).json()) as { text: string; signature: string };
  const { pem } = (await (await get("/key")).json()) as { pem: string };
  const isValid = verify(null, Buffer.from(text), pem, Buffer.from(signature, "base64"));
  console.log(`GET /sign: "${text}" with ${isValid ? "a valid" : "AN INVALID"} signature`);
  console.log(`GET /export: ${(await get("/export")).status}`);
  await filter.TryWalls({ port });
}
