import { join } from "node:path";
import { buildSync } from "esbuild";
import { build } from "../../src/index.js";
import { linkPackage, scratch, writeFiles } from "./scratch.js";

const files = {
  "Api.idl": "package Api interface { Put(in string<64> name, in UInt64 size, out string<64> echo); }",
  "Server.edl": "task class Server endpoints { api : Api }",
  "security.psl": `use nk.basic._ use nk.regex._ use nk.staticmap._ use EDL Server task class Client
    policy object limits : StaticMap { type Value = UInt64 config = { keys : { "größe" : 10 }, pool_size : 1 } }
    audit profile all = { 0 : { base : { kss : ["denied"] } } } audit default = all 0
    execute { limits.init {sid : dst_sid} }
    request dst=Server endpoint=api method=Put {
      assert (message.size <= limits.get {sid : src_sid, key : message.name})
      assert (re.match {text : message.name, pattern : "gr.*"})
    }`,
  "main.ts": `import { createInProcessTransport } from "nk-ts/runtime";
    import { PutRequest } from "./generated/Api.idl.js";
    import { decodeAuditRecord } from "./generated/audit.js";
    import { createSecurityModule } from "./generated/security.js";
    import { createServerDispatcher, createServerProxy } from "./generated/Server.edl.js";
    const denied = [];
    const security = createSecurityModule({ audit: (record) => denied.push(decodeAuditRecord(record).parameters) });
    const [client, server] = [security.subject("Client", 1), security.subject("Server", 2)];
    security.execute(server, client);
    const decisions = [10n, 11n].map((size) => security.request(client, server, PutRequest.encode({ name: "größe", size }, 0)));
    const dispatcher = createServerDispatcher({ api: { Put: ({ name }) => ({ echo: name }) } });
    createServerProxy(createInProcessTransport(dispatcher)).api.Put({ name: "größe", size: 1n })
      .then(({ echo }) => console.log(JSON.stringify({ decisions, denied, echo })));`,
};

export const portableResult = { decisions: [true, false], denied: [{ name: "größe", size: "11" }], echo: "größe" };

/** A script of generated codecs, stubs and a security module, which logs `portableResult` as JSON. */
export function portableScript(platform: "node" | "browser") {
  const folder = scratch(files);
  linkPackage(folder);
  const { diagnostics, outputs } = build(folder);
  if (outputs.length === 0) throw new Error(diagnostics.map(({ message }) => message).join("\n"));
  writeFiles("/", Object.fromEntries(outputs.map(({ path, text }) => [path, text])));
  return buildSync({ entryPoints: [join(folder, "main.ts")], bundle: true, platform, write: false }).outputFiles[0]
    .text;
}
