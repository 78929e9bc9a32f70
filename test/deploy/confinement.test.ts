// Each wall, tried by a real task on files, servers and processes that the test has made.
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, closeSync, openSync, readFileSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { stringify } from "yaml";
import { root, run, scratch, writeFiles } from "../support/scratch.js";
import { canConfine, solutionFiles, solve } from "../kernel/rig.js";

const helpers = `import fs from "node:fs"; import net from "node:net"; import { spawnSync } from "node:child_process";
  const tried = async (act) => { try { return (await act()) ?? "ok"; } catch (failure) { return failure.code; } };
  const reach = (to) => tried(() => new Promise((done, fail) => net.connect(to).on("error", fail).on("data", (it) => done(String(it)))));
  const read = (path) => tried(() => fs.readFileSync(path, "utf8"));
  const write = (path) => tried(() => fs.writeFileSync(path, "written"));
  const tell = (facts) => log(JSON.stringify(facts));`;

function confined(programs, tasks = {}, { files = {}, init = {} } = {}) {
  const all = Object.entries(programs).map(([name, text]) => [name, `${helpers}\n${text}`]);
  const config = { "nk.config.yaml": stringify({ confine: true, tasks }) };
  return scratch(solutionFiles({ programs: Object.fromEntries(all), init, files: { ...config, ...files } }));
}

async function factsOf(folder) {
  const { lines, failures } = await solve({ folder });
  expect(failures).toEqual([]);
  return (task) => JSON.parse(lines(task)[0]);
}

async function listening(address) {
  const server = createServer((socket) => socket.end("reached")).listen(address);
  onTestFinished(() => void server.close());
  await once(server, "listening");
  return server.address();
}

describe.runIf(canConfine)("a confined task", () => {
  test("sees its own code and the kernel, and nothing else", async () => {
    const outside = scratch({ secret: "secret" });
    const { port } = await listening({ host: "127.0.0.1", port: 0 });
    const [socket, abstract] = [await listening(`${outside}/socket`), await listening(`\0${outside}`)];
    vi.stubEnv("HOST_SECRET", "secret");
    onTestFinished(() => void vi.unstubAllEnvs());
    const Client = `tell({
      call: await to("server").Echo({ value: 7 }),
      reads: [await read("${outside}/secret"), await read("security.psl"), await read("src/Server.ts"), await read("/tmp/note")],
      writes: [await write("here"), await write("/here"), await write("${outside}/here"), await write("/tmp/own"), await write("/dev/null")],
      mounts: fs.readFileSync("/proc/self/mountinfo", "utf8").match(/programs\\/[^/ ]+(?= ro)/g).sort(),
      sockets: [await reach({ host: "127.0.0.1", port: ${port} }), await reach(${JSON.stringify(socket)}), await reach(${JSON.stringify(abstract)})],
      processes: [fs.readdirSync("/proc").filter(Number), await tried(() => process.kill(${process.pid}, 0))],
      env: [process.env, fs.readFileSync("/proc/1/environ", "utf8").includes("secret")],
      powers: fs.readFileSync("/proc/self/status", "utf8").match(/^(Cap(Prm|Eff|Bnd)|NoNewPrivs):.*/gm).map((it) => Number(it.split("\\t")[1])),
      terminal: [fs.existsSync("/dev/tty"), fs.fstatSync(0).isSocket(), await read(0)],
      setId: await tried(() => fs.chmodSync("/tmp/own", 0o4755)),
      child: String(spawnSync(process.execPath, ["-p", "6 * 7"], { stdio: ["ignore", "pipe", "ignore"] }).stdout),
    });`;
    const init = { Client: { env: { OWN: "own" } } };
    const folder = confined({ Server: `await write("/tmp/note"); serveWith();`, Client }, {}, { init });
    expect((await factsOf(folder))("Client")).toEqual({
      call: { echoed: 7 },
      reads: ["ENOENT", "ENOENT", "ENOENT", "ENOENT"],
      writes: ["EROFS", "EROFS", "ENOENT", "ok", "ok"],
      mounts: expect.toSatisfy((names) =>
        /^programs\/\d-Client.mjs,programs\/\d-Client.mjs.map,programs\/runtime.mjs$/.test(names),
      ),
      sockets: ["ECONNREFUSED", "ENOENT", "ECONNREFUSED"],
      processes: [["1", "2"], "ESRCH"],
      env: [{ HOME: "/tmp", OWN: "own", PWD: folder }, false],
      powers: [0, 0, 0, 1],
      terminal: [false, true, ""],
      setId: "EPERM",
      child: "42\n",
    });
  });

  test("gets what the configuration opens to it, and its packages", async () => {
    const { port } = await listening({ host: "127.0.0.1", port: 0 });
    const facts = `tell([await read("keys/key"), await write("keys/key"), await write("state/new"), await read("alias/key"),
      await write("nk.config.yaml"), await reach({ host: "127.0.0.1", port: ${port} }), fs.readdirSync(".").includes("node_modules")]);`;
    const files = {
      "keys/key": "key",
      "node_modules/old/package.json": '{ "dependencies": { "linked": "1" } }',
      "node_modules/old/index.js": `exports.word = require("linked");`,
      "store/linked/index.js": `module.exports = require("fs").readFileSync(__dirname + "/word", "utf8");`,
      "store/linked/word": "word",
    };
    const tasks = {
      Server: { read: ["keys", "alias"], write: ["state"], network: true },
      Peer: { write: ["."], read: ["keys"] },
    };
    const Client = `import { word } from "old"; if (word !== "word") throw word; ${facts}`;
    const folder = confined({ Server: facts, Peer: facts, Client }, tasks, { files });
    symlinkSync("../store/linked", join(folder, "node_modules/linked"));
    symlinkSync("keys", join(folder, "alias"));
    // `Peer` could have made that link.
    expect(run("nk-ts", ["run", "--allow", "side-channel"], folder).stderr).toMatch(
      /cannot-confine.*alias` is a link in a folder/,
    );
    writeFiles(folder, { "nk.config.yaml": stringify({ confine: true, tasks: { Server: tasks.Server } }) });
    const of = await factsOf(folder);
    expect(of("Server")).toEqual(["key", "EROFS", "ok", "key", "EROFS", "reached", false]);
    expect(of("Client")).toEqual(["ENOENT", "ENOENT", "ENOENT", "ENOENT", "EROFS", "ECONNREFUSED", true]);
    expect(readFileSync(join(folder, "state/new"), "utf8")).toBe("written");
  });

  test("cannot change the configuration or a read-only part of a folder that it writes", async () => {
    const Client = `tell([await write("new"), await write("keys/key"), await write("nk.config.yaml"),
      fs.readdirSync("/proc/self/fd").some((fd) => fs.statSync("/proc/self/fd/" + fd, { throwIfNoEntry: false })?.isDirectory())]);`;
    const folder = confined({ Client }, { Client: { write: ["."], read: ["keys"] } }, { files: { "keys/key": "" } });
    expect((await factsOf(folder))("Client")).toEqual(["ok", "EROFS", "EROFS", false]);
  });

  test("cannot get at a read-only part through a link, or by renaming a folder on the way to it", async () => {
    const Client = `tell([await write("store/a/new"), await write("store/a/b/keys/key"), await write("data/a/b/keys/key"),
      ...(await Promise.all(["data/a", "data/a/b", "store/a"].map((it) => tried(() => fs.renameSync(it, it + "2")))))]);`;
    for (const keys of ["data/a/b/keys", "store/a/b/keys"]) {
      const files = { "data/a/b/keys/key": "" };
      const folder = confined({ Client }, { Client: { write: ["store"], read: [keys] } }, { files });
      symlinkSync("data", join(folder, "store"));
      expect((await factsOf(folder))("Client")).toEqual(["ok", "EROFS", "EROFS", "EBUSY", "EBUSY", "EBUSY"]);
    }
  });

  test("does not start once a path of its own has been swapped for a link", async () => {
    const outside = scratch({ secret: "secret" });
    const programs = {
      Server: `fs.renameSync("data/part", "data/old"); fs.symlinkSync("${outside}", "data/part");`,
      Client: `log(await read("data/part/secret"));`,
    };
    const tasks = { Server: { write: ["data"] }, Client: { read: ["data/part"] } };
    const folder = confined(programs, tasks, { files: { "data/part/a": "" }, init: { Server: { wait_for: "exit" } } });
    const { failures, lines } = await solve({ folder });
    expect([failures, lines("Client")]).toEqual([[expect.stringMatching(/^Client .*part` has become a link/)], []]);
  });

  test("is killed when it, its children or its temporary files take too much memory", async () => {
    const hold = "const held = Buffer.alloc(100e6, 1); setTimeout(() => held, 30_000);";
    const programs = {
      Server: `spawnSync(process.execPath, ["-e", "${hold}"]);`,
      Peer: `for (let i = 0; i < 60; i++) fs.writeFileSync("/tmp/" + i, Buffer.alloc(2 ** 20)); await sleep(30_000);`,
      Client: `log(Buffer.alloc(10e6, 1).length); await sleep(200);`,
    };
    const limit = { memory: "64M" };
    const { failures, lines } = await solve({
      folder: confined(programs, { Server: limit, Peer: limit, Client: limit }),
    });
    expect(failures.sort()).toEqual(
      ["Peer", "Server"].map((it) => `${it} was killed: it took more than its 64 MiB of memory`),
    );
    expect(lines("Client")).toEqual(["10000000"]);
  });

  test("gets a copy of standard input, and only when it is named", () => {
    const program = `tell([await read(0), await write("/proc/self/fd/0")]);`;
    const folder = confined({ Server: program, Client: program }, {}, { files: { typed: "typed" } });
    const input = openSync(join(folder, "typed"), "r+");
    const args = [join(root, "bin/nk-ts.js"), "run", folder, "--stdin", "Client"];
    const { stdout } = spawnSync(process.execPath, args, { stdio: [input, "pipe", "pipe"], encoding: "utf8" });
    closeSync(input);
    expect(stdout.trimEnd().split("\n").sort()).toEqual(['[Client] ["typed","ENXIO"]', '[Server] ["","ENXIO"]']);
  });
});

test.runIf(process.platform === "linux").each([
  [undefined, /`bwrap` is not on the PATH[^]*install bubblewrap/],
  ["echo 'bwrap: No permissions to create new namespace' >&2; exit 1", /No permissions[^]*user namespaces/],
  ["exit 0", /ran nothing/],
])("where bubblewrap is missing or does not work, nothing runs: %s", (script, message) => {
  const tools = scratch(script === undefined ? {} : { bwrap: `#!/bin/sh\n${script}` });
  if (script !== undefined) chmodSync(join(tools, "bwrap"), 0o755);
  const folder = scratch(solutionFiles({ programs: { Client: `log("ran");` } }));
  expect(run("nk-ts", ["run", "--confine"], folder, { PATH: tools })).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});

test("an import carries nothing into a confined task that its walls keep out", () => {
  const outside = scratch({ "secret.json": "1" });
  const refused = [
    '"../state/key" with { type: "text" }',
    '"../state/a.js"',
    '"../keys/a.json"',
    `"${outside}/secret.json"`,
    '"./Server.ts" with { type: "text" }',
  ];
  const allowed = ['"../own/a" with { type: "text" }', '"../table.json"', '"../keys/a.js"'];
  const names = ["state/key", "state/a.js", "keys/a.json", "keys/a.js", "own/a", "table.json"];
  const files = {
    ...Object.fromEntries(names.map((name) => [name, "1"])),
    "src/Client.ts": [...refused, ...allowed].map((it, index) => `export * as it${index} from ${it};`).join("\n"),
  };
  const tasks = { Server: { write: ["state"], read: ["keys"] }, Client: { read: ["own"] } };
  const { status, stderr } = run("nk-ts", ["run"], confined({ Server: "", Client: "" }, tasks, { files }));
  expect([status, stderr.match(/^src.*/gm)]).toEqual([
    1,
    refused.map((_, index) => expect.stringMatching(`^src/Client.ts:${index + 1}:.*a confined task may import`)),
  ]);
});
