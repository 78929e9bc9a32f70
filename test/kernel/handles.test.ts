import { expect, test } from "vitest";
import { grantAll, solve } from "./rig.js";

const mine = "const [T, C, R, W] = [Rights.transfer, Rights.copy, 256, 512];";

test("each task has its own numbers, rights only shrink, and a provider gets its context back", async () => {
  const run = await solve({
    programs: {
      Server: `await rig.createResource(0); await rig.createResource(0); serveWith();`,
      Peer: `serveWith();`,
      Client: `${mine} const [server, peer] = [to("server"), to("peer")];
        const { file } = await server.Open({ rights: T | C | R });
        log(file.handle, rig.contextOf(file));
        log((await server.Take({ file: { ...file, rights: R, badge: 7n } })).seen);
        log((await peer.Take({ file: { ...file, rights: R } })).seen);
        log(await outcome(server.Take({ file: { ...file, rights: R | W } })), await outcome(rig.copyHandle(file, W)));
        const weak = await rig.copyHandle(file, R);
        log(await outcome(server.Take({ file: weak })), await outcome(peer.Take({ file: weak })), await outcome(rig.copyHandle(weak, R)));
        log(await outcome(server.Open({ rights: R })));
        log(await outcome(server.Take({ file: { handle: 3, rights: 0 } })), await outcome(connect(file).call(new Uint8Array(24))));
        log((await server.Take({ file: { handle: 0, rights: 9, badge: 9n } })).seen);
        await rig.closeHandle(file);
        log(await outcome(server.Take({ file })), await outcome(server.Take({ file: weak })), await outcome(rig.createResource(1.5)));`,
    },
  });
  expect(run.lines("Client")).toEqual([
    "1 undefined",
    "handle=3 rights=256 badge=0 mine",
    "handle=1 rights=256 badge=0 undefined",
    "DeniedError -1 DeniedError -1",
    "ok DeniedError -1 DeniedError -1",
    "DeniedError -1",
    "TransportError -9 TransportError -9",
    "handle=0 rights=0 badge=0 undefined",
    "TransportError -9 ok TransportError -22",
  ]);
  expect(run.denials.map((it) => it.split(": ")[1].replace("a handle ", ""))).toEqual([
    "cannot gain rights",
    "cannot gain rights",
    "lacks the right to be transferred",
    "lacks the right to be copied",
    "lacks the right to be transferred",
  ]);
});

test("the module sees SIDs, a denial transfers nothing, and every SID is released", async () => {
  const [started, released] = [[], []];
  const run = await solve(
    {
      policy: `${grantAll}
        security src=rig.Client method=Own { assert (message.file.handle == message.sid) }
        request dst=rig.Server endpoint=main method=Take { assert (message.file.rights == 1) }`,
      programs: {
        Server: `serveWith();`,
        Client: `const file = await rig.createResource(3);
          const guard = rig.createServerSecurity(rig.connectSecurity());
          const sid = await rig.sidOf(file);
          log(sid, await outcome(guard.Own({ file, sid })), await outcome(guard.Own({ file, sid: file.handle })));
          log(await outcome(to("server").Take({ file })), (await to("server").Take({ file: { ...file, rights: 1 } })).seen);
          await rig.closeHandle(await rig.createResource(0));`,
      },
    },
    (prepared) => ({
      createSecurityModule(options) {
        const module = prepared.createSecurityModule(options);
        const [execute, release] = [module.execute.bind(module), module.release.bind(module)];
        module.execute = (src, dst) => (started.push(`${src.className} ${dst.className}`), execute(src, dst));
        module.release = (sid) => (released.push(sid), release(sid));
        return module;
      },
    }),
  );
  expect(run.lines("Client")).toEqual(["5 ok DeniedError -1", "DeniedError -1 handle=1 rights=1 badge=0 undefined"]);
  expect(started).toEqual(["kl.core.Core kl.core.Core", "kl.core.Core Einit", "Einit rig.Server", "Einit rig.Client"]);
  // Einit, the closed resource, the client, and only with the server the resource that it was given.
  expect(released).toEqual([2, 6, 4, 5, 3]);
});

test("revoking reaches every descendant, even past a closed handle, and no sibling", async () => {
  const run = await solve({
    programs: {
      Server: `const root = await rig.createResource(3, "root"), copies = [];
        serveWith({ Open: async () => ({ file: (copies[copies.length] = await rig.copyHandle(root, 1, "copy " + copies.length)) }),
          Act: () => rig.revokeHandle(copies[0]) });`,
      Peer: `const kept = [];
        serveWith({ Take: ({ file }) => (kept.push(file), { seen: "" }),
          async Act() { for (const file of kept) log(await to("server").Take({ file }).then((it) => it.seen, (it) => it.message)); } });`,
      Client: `for (const _ of [0, 1]) {
          const { file } = await to("server").Open({ rights: 0 });
          await to("peer").Take({ file });
          await rig.closeHandle(file);
        }
        await to("server").Act({ what: "revoke" });
        await to("peer").Act({ what: "try" });`,
    },
  });
  expect(run.lines("Peer")).toEqual([
    "bad handle: it was closed or revoked, or never held",
    "handle=3 rights=1 badge=0 copy 1",
  ]);
});

test("a callable handle reaches one endpoint, under the policy, and its descriptor cannot be forged", async () => {
  const run = await solve({
    policy: `${grantAll} request dst=rig.Client endpoint=other method=Echo { deny () }`,
    programs: {
      Server: `let back;
        serveWith({
          async Take({ file }) {
            back = rig.createServiceProxy(connect(file));
            const { main } = rig.createServerProxy(connect(file));
            return { seen: [await outcome(back.Act({ what: "back" })), await outcome(main.Act({ what: "main" })), await outcome(back.Echo({ value: 0 }))].join() };
          },
          Act: async (_, context) => log(JSON.stringify(context), await outcome(back.Act({ what: "revoked" }))),
        });`,
      Client: `serveWith({ Act: ({ what }, { callable }) => log(what, rig.contextOf(callable)) });
        const file = await rig.createCallable("other", "context");
        log((await to("server").Take({ file })).seen, await outcome(rig.createCallable("nope")));
        await rig.revokeHandle(file);
        const forging = { call: (request) => connect("server").call(request.fill(1, 8, 24)) };
        await rig.createServiceProxy(forging).Act({ what: "" });`,
    },
  });
  expect(run.lines("Client")).toEqual(["back context", "ok,DeniedError -1,DeniedError -1 TransportError -2"]);
  expect(run.lines("Server")).toEqual(['{"channel":"server"} TransportError -9']);
});
