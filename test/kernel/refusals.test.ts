import { expect, test } from "vitest";
import { Frame } from "../../src/runtime/task/frames.js";
import { grantAll, solve } from "./rig.js";

/** A policy under which each of these selectors grants one event for each source, with every decision of it audited. */
function once(...selectors) {
  const objects = selectors.map((_, index) => `once${index}`);
  return `use nk.flow._ ${grantAll}
    ${objects.map((it) => `policy object ${it} : Flow { type State = "new" | "used" config = { states : ["new", "used"], initial : "new", transitions : { "new" : ["used"] } } }`).join("\n")}
    audit profile all = { 0 : { ${objects.map((it) => `${it} : { kss : ["granted", "denied"] }`).join()} } }
    execute { ${objects.map((it) => `${it}.init {sid : dst_sid}`).join(" ")} }
    ${selectors.map((it, index) => `${it} { audit all ${objects[index]}.enter {sid : src_sid, state : "used"} }`).join("\n")}`;
}

async function audited(solution, options = {}) {
  const records = [];
  const onAudit = ({ event, granted, reason }) =>
    records.push(`${event.kind} ${event.method} ${granted ? "granted" : (reason.detail ?? reason.kind)}`);
  return { ...(await solve(solution, { onAudit, ...options })), records };
}

const toKernel = (endpoint, method) => `request src=rig.Client dst=kl.core.Core endpoint=${endpoint} method=${method}`;
const notHeld = "bad handle: it was closed or revoked, or never held";

test("a call that the kernel refuses uses nothing up, and is recorded with its reason", async () => {
  const handleMethods = ["CreateUserObject", "Copy", "GetSidByHandle", "Revoke", "Close"];
  const run = await audited({
    policy: once(
      ...handleMethods.map((it) => toKernel("handle.Handle", it)),
      ...["Listen", "Connect"].map((it) => toKernel("cm.CM", it)),
      "request dst=rig.Server endpoint=main method=Take",
      "security src=rig.Client method=Own",
    ),
    programs: {
      Server: `serveWith(); await rig.publish("main", () => true);`,
      Client: `const stranger = { handle: 99, rights: 0 }, guard = rig.createServerSecurity(rig.connectSecurity());
        const thrice = async (call, right, ...wrong) => { for (const it of [...wrong, right, right]) await outcome(call(it)); };
        const file = { handle: 1, rights: 3 };
        await thrice(rig.createCallable, "main", "nope");
        await thrice((rights) => rig.copyHandle(file, rights), 0, 1024);
        await thrice(rig.sidOf, file, stranger);
        await thrice((file) => to("server").Take({ file }), file, stranger, { handle: 2, rights: 0 });
        await thrice((file) => guard.Own({ file, sid: 0 }), file, { ...file, rights: 7 });
        await thrice(rig.revokeHandle, file, stranger);
        await thrice(rig.closeHandle, file, stranger);
        await thrice(([server, endpoint]) => rig.connectTo({ server, endpoint }), ["Server", "main"], ["Nobody", "main"], ["Server", "other"]);
        await outcome(rig.publish("nope", () => true));
        await rig.publish("main", () => true);
        raw(frame(${Frame.kernelCall}, 999, 0, Buffer.from("?")));`,
    },
  });
  const tries = (event, ...refusals) => [...refusals, "granted", "rule-denied"].map((it) => `${event} ${it}`);
  const noEndpoint = "no such endpoint or method: `rig.Client` has no endpoint `nope`";
  expect(run.records).toEqual([
    ...tries("request CreateUserObject", noEndpoint),
    ...tries("request Copy", "a handle cannot gain rights"),
    ...tries("request GetSidByHandle", notHeld),
    ...tries("request Take", notHeld, "a handle lacks the right to be transferred"),
    ...tries("security Own", "a handle cannot gain rights"),
    ...tries("request Revoke", notHeld),
    ...tries("request Close", notHeld),
    ...tries(
      "request Connect",
      "not connected: there is no task `Nobody`",
      "not connected: `Server` has not published the endpoint",
    ),
    `request Listen ${noEndpoint}`,
    "request Listen granted",
    "request undefined invalid message: wrong arguments for a call to the kernel",
  ]);
});

test("a call to the kernel whose response is denied, or whose record cannot be written, has not taken place", async () => {
  const records = [];
  const onAudit = ({ event, granted }) => {
    if (records.push(`${event.kind} ${event.method} ${granted}`) === 3) throw new Error("the disk is full");
  };
  const run = await solve(
    {
      policy: `${once(toKernel("handle.Handle", "CreateUserObject"), "security src=rig.Client")}
        response src=kl.core.Core endpoint=handle.Handle { audit all once1.allow {sid : dst_sid, states : ["used"]} }`,
      programs: {
        Client: `const create = () => rig.createResource(0).then((it) => it.handle, (it) => it.name);
          log(await create());
          await rig.createServerSecurity(rig.connectSecurity()).Check({ value: 0 });
          log(await create(), await create());`,
      },
    },
    { onAudit },
  );
  expect(run.lines("Client")).toEqual(["DeniedError", "DeniedError 1"]);
  expect(records.slice(0, 2)).toEqual(["response CreateUserObject false", "security Check true"]);
  expect(run.denials[1]).toContain("the security module failed: the disk is full");
});

test("a start that comes to nothing uses nothing up", async () => {
  const run = await audited(
    {
      policy: `use EDL env.Env ${once("execute src=Einit dst=rig.Peer")} request dst=env.Env { deny () }`,
      files: { "Stray.edl": "task class rig.Stray" },
      init: {
        Env: { name: "env.Env" },
        Stray: {},
        Huge: { name: "rig.Peer", args: ["${BOOTARG:huge}"] },
        Needy: { name: "rig.Peer", connections: [{ id: "env", target: "Env" }] },
        Peer: { connections: [] },
      },
      programs: { Env: "rig.serveEnvironment(() => undefined);", Stray: "", Huge: "", Needy: "", Peer: `log("ran")` },
    },
    { bootArgs: { huge: "x".repeat(3e6) } },
  );
  expect(run.lines("Peer")).toEqual(["ran"]);
  expect(run.records).toEqual([
    "execute main the policy does not declare the class `rig.Stray`",
    expect.stringMatching(/^execute main could not be started: .*E2BIG/),
    "execute main granted",
  ]);
});

test("a start whose record cannot be written runs no line of its program", async () => {
  const onAudit = () => {
    throw new Error("the disk is full");
  };
  const run = await solve({ policy: once("execute dst=rig.Client"), programs: { Client: `log("ran")` } }, { onAudit });
  expect(run.failures).toEqual(["Client was denied its start: the security module failed: the disk is full"]);
  expect(run.lines("Client")).toEqual([]);
});

test("neither side gets the bytes that the other hides in a message", async () => {
  const hide = "(message) => Buffer.concat([message, Buffer.from('hid')])";
  const run = await solve({
    programs: {
      Server: `rig.serve((request) => (log(request.length), (${hide})(rig.BlobResponse.encode({ echoed: Uint8Array.of(1) }, 0))));`,
      Client: `log((await connect("server").call((${hide})(rig.BlobRequest.encode({ data: Uint8Array.of(1, 2) }, 0)))).length);`,
    },
  });
  expect([run.lines("Server"), run.lines("Client")]).toEqual([["34"], ["33"]]);
});

test("a handle whose copy was closed never comes back with the context further up", async () => {
  const run = await solve({
    programs: {
      Server: `const root = await rig.createCallable("main", "admin");
        const guest = await rig.copyHandle(root, 3, "guest");
        const copies = [await rig.copyHandle(guest, 1), await rig.copyHandle(root, 1)];
        const closing = [copies[0], copies[1], guest];
        serveWith({ Open: ({ rights }) => ({ file: copies[rights] }), Act: () => rig.closeHandle(closing.shift()),
          Take: ({ file }, { callable }) => ({ seen: String(rig.contextOf(callable ?? file)) }) });`,
      Client: `const files = [(await to("server").Open({ rights: 0 })).file, (await to("server").Open({ rights: 1 })).file];
        const seen = (server, file) => server.Take({ file }).then((it) => it.seen, (it) => it.code);
        for (let closed = 1; closed <= 3; closed++) {
          await to("server").Act({ what: "close" });
          log(...(await Promise.all(files.flatMap((it) => [seen(to("server"), it), seen(rig.createServiceProxy(connect(it)), it)]))));
        }`,
    },
  });
  expect(run.lines("Client")).toEqual([
    "guest guest admin admin",
    "guest guest admin admin",
    "undefined -107 admin admin",
  ]);
});
