import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { canConfine, solutionFiles } from "../kernel/rig.js";
import { readFolder } from "../support/compile.js";
import { root, run, runNode, scratch, writeFiles } from "../support/scratch.js";

const Client = `import { readFileSync, appendFileSync, existsSync } from "node:fs";
  import plain from "plain";
  import native from "native";
  const name: string = process.argv[2];
  const { echoed } = await to("server").Echo({ value: 7 });
  if (existsSync("state")) appendFileSync("state/runs", "x");
  log(echoed, plain, native, (await import(\`./plug/\${name}.js\`)).it, readFileSync(new URL("../data/word", import.meta.url), "utf8"));
  log(new Error().stack.split("\\n")[1].includes(process.cwd() + "/src/Client.ts:10"), existsSync("main.js"));`;

const files = solutionFiles({
  programs: { Server: "serveWith();", Client },
  init: { Client: { args: ["${BOOTARG:plug}"] } },
  files: {
    "nk.config.yaml": "tasks: { Client: { read: [data], write: [state] } }",
    "data/word": "word",
    "data/old": "",
    "state/runs": "left behind",
    "src/plug/a.ts": `export const it: string = "plugged"; // a remark`,
    "node_modules/plain/index.js": `module.exports = require("os").EOL === "\\n" ? "plain" : require("absent");`,
    "node_modules/native/package.json": '{ "dependencies": { "finder": "1" } }',
    "node_modules/native/index.js": `module.exports = require("finder")(__dirname + "/build/addon.node");`,
    "node_modules/native/build/addon.node": "native",
    "node_modules/finder/index.js": `module.exports = (path) => require("fs").readFileSync(path, "utf8");`,
  },
});
const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .sort();

test("a bundle runs elsewhere, open and confined, with no source and no path of the machine that made it", () => {
  const [folder, elsewhere] = [scratch(files), scratch({ "package.json": '{ "type": "commonjs" }' })];
  expect(run("nk-ts", ["bundle", "-o", "out"], folder).output).toBe("16 files in out, with a copy of `data`\n");
  const out = join(elsewhere, "a bundle");
  renameSync(join(folder, "out"), out);
  rmSync(folder, { recursive: true });
  expect(filesUnder(out).filter((name) => !name.startsWith("programs/"))).toEqual([
    ".nk-ts-bundle",
    "data/old",
    "data/word",
    "main.js",
    "node_modules/native/build/addon.node",
    "node_modules/native/index.js",
    "node_modules/native/node_modules/finder/index.js",
    "node_modules/native/package.json",
  ]);
  const text = filesUnder(out)
    .map((name) => readFileSync(join(out, name), "utf8"))
    .join();
  for (const word of [folder, root, "a remark", "EmbeddedActionsParser"]) expect(text.includes(word), word).toBe(false);

  const start = (...flags) => runNode([join(out, "main.js"), "--boot-arg", "plug=a", ...flags], root);
  const line = "[Client] 7 plain native plugged word\n";
  expect(start()).toMatchObject({ status: 0, output: `${line}[Client] true true\n` });
  expect(start("--stdin", "Nobody").status).toBe(2);
  if (!canConfine) return;
  expect(start("--confine")).toMatchObject({ status: 0, output: `${line}[Client] true false\n` });
  expect(readFileSync(join(out, "state/runs"), "utf8")).toBe("x");
});

test("a second bundle replaces the first one's files alone, and nothing is written through a link", () => {
  const folder = scratch(files);
  const bundle = (out) => run("nk-ts", ["bundle", "-o", out], folder);
  bundle("out");
  writeFiles(folder, { "out/state/runs": "kept", "data/word": "new", "own/main.js": "mine" });
  rmSync(join(folder, "data/old"));
  expect(bundle("out").status).toBe(0);
  const read = (name) => readFileSync(join(folder, name), "utf8");
  expect([read("out/state/runs"), read("out/data/word"), existsSync(join(folder, "out/data/old"))]).toEqual([
    "kept",
    "new",
    false,
  ]);

  expect(bundle("own").stderr).toMatch(/^own\/main.js.*no part of a bundle/);
  mkdirSync(join(folder, "linked"));
  symlinkSync("../own", join(folder, "linked/programs"));
  expect(bundle("linked").stderr).toContain("a link is on the way");
  expect([filesUnder(join(folder, "own")), read("own/main.js")]).toEqual([["main.js"], "mine"]);
});

test("a copy shows no task what a link in its folder leads to, and what is missing is named", () => {
  const outside = scratch({ secret: "" });
  const config = `tasks:
    Server: { read: [keys, public, state/fixed, ${outside}], write: [state, notes.txt] }
    Client: { read: [public, empty, absent] }`;
  const data = { "keys/key": "", "public/page": "", "state/own": "", "state/fixed/seed": "", "notes.txt": "" };
  const programs = { Server: "", Client: "" };
  const folder = scratch(solutionFiles({ programs, files: { ...data, "nk.config.yaml": config } }));
  mkdirSync(join(folder, "empty"));
  const links = { "public/same": "page", "public/key": "../keys/key", "public/state": "../state", "keys/far": outside };
  for (const [path, target] of Object.entries(links)) symlinkSync(target, join(folder, path));
  const { status, stderr } = run("nk-ts", ["bundle", "-o", "out"], folder);
  expect([status, stderr.match(/^(left out )?`.*?`/gm)]).toEqual([
    0,
    ["left out `keys/far`", "left out `public/key`", "`notes.txt`", "`absent`"],
  ]);
  expect(filesUnder(join(folder, "out")).filter((name) => !/^(programs|main|\.nk)/.test(name))).toEqual([
    "keys/key",
    "public/page",
    "public/same",
    "state/fixed/seed",
  ]);
  expect(readdirSync(join(folder, "out/empty"))).toEqual([]);
});

test("a run starts no program of a bundle that has replaced its own", () => {
  const rebundle = JSON.stringify([join(root, "bin/nk-ts.js"), "bundle", "..", "-o", "."]);
  const Client = `import { execFileSync } from "node:child_process"; import { writeFileSync } from "node:fs";
    writeFileSync("../src/Server.ts", "console.log('new')");
    execFileSync(process.execPath, ${rebundle});
    for (const name of ["Peer", "Server"]) await rig.startTask(name).catch((it) => log(it.message));`;
  const config = { "nk.config.yaml": "tasks: { Server: { start: on-demand }, Peer: { start: on-demand } }" };
  const folder = scratch(solutionFiles({ programs: { Server: "", Peer: `log("same");`, Client }, files: config }));
  run("nk-ts", ["bundle", "-o", "out"], folder);
  expect(runNode(["out/main.js", "--hang-timeout", "0"], folder).stdout.trimEnd().split("\n").sort()).toEqual([
    "[Client] not connected: `Server` could not be started: the bundle has been replaced since this run began",
    "[Peer] same",
  ]);
});

test("`--format json` tells what was bundled, or why nothing was", () => {
  const folder = scratch({
    ...readFolder("starter"),
    "data/a": "",
    "nk.config.yaml": "tasks: { demo.Server: { read: [data] } }",
  });
  const bundle = () => JSON.parse(run("nk-ts", ["bundle", "-o", "out", "--format", "json"], folder).stdout);
  expect(bundle()).toMatchObject({ output: "out", copied: ["data"], missing: [], diagnostics: [] });
  rmSync(join(folder, "src/Client.ts"));
  expect(bundle()).toEqual({ diagnostics: [expect.objectContaining({ code: "program-not-found" })] });
});
