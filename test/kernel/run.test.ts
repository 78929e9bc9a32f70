import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { root, run, scratch } from "../support/scratch.js";
import { grantAll, solutionFiles } from "./rig.js";

test("programs are found by forgiving rules, use their own packages, and know their own place", () => {
  const files = solutionFiles({
    programs: {},
    init: { Server: {}, Peer: { path: "romfs/1/peer" }, Client: { args: ["${BOOTARG:who}"] } },
    files: {
      "deep/er/SERVER.mts": `console.log("server", "\\u001b[31mred\\u001b[0m\\rkernel: forged"); process.stdout.write("no end");`,
      "generated/Server.ts": `console.log("never this one");`,
      "romfs.1/peer.js": `console.error("peer", typeof require("nk-ts/runtime").connect);`,
      "elsewhere/peer.ts": "",
      "src/Client.ts": `import { readFileSync } from "node:fs";
        import { DeniedError } from "nk-ts/runtime";
        import { greet } from "old";
        import { Denied, place } from "new";
        const here = readFileSync(new URL("note.txt", import.meta.url), "utf8");
        console.log(greet(process.argv[2]), Denied === DeniedError, place, here, readFileSync("src/note.txt", "utf8"), process.argv[1] === import.meta.filename);`,
      "src/note.txt": "note",
      "node_modules/old/index.js": `const word = require(require("path").join(__dirname, "word.json")); Object.assign(exports, { greet: (it) => word + it });`,
      "node_modules/old/word.json": '"hello "',
      "node_modules/new/package.json": '{ "type": "module" }',
      "node_modules/new/index.js": `export { DeniedError as Denied } from "nk-ts/runtime"; export const place = import.meta.url.split("/").at(-2);`,
    },
  });
  const folder = scratch({ ...files, "init.yaml": `${files["init.yaml"]}mount_romfs: { romfs.1: romfs/1 }\n` });
  const temporary = scratch();
  const { status, stdout, stderr } = run("nk-ts", ["run", folder, "--boot-arg", "who=you"], root, {
    TMPDIR: temporary,
  });
  expect(stderr).toBe("[Peer] peer function\n");
  expect(stdout.trimEnd().split("\n").sort()).toEqual([
    "[Client] hello you true new note note true",
    "[Server] no end",
    "[Server] server red\\u000dkernel: forged",
  ]);
  expect(status).toBe(0);
  expect(readdirSync(temporary)).toEqual([]);
});

test("each diagnostic about a program points at its place", () => {
  const cases = parse(readFileSync(join(root, "fixtures/diagnostics/run.yaml"), "utf8"));
  const firstLines = Object.values(cases)
    .slice(0, 3)
    .map(({ files }) => {
      const { status, stderr } = run("nk-ts", ["run"], scratch(files));
      return `${status} ${stderr.split("\n")[0]}`;
    });
  expect(firstLines).toEqual([
    "1 init.yaml:2:11: error[program-not-found]: cannot find the program `Server` of task `Server`",
    "1 init.yaml:2:11: error[ambiguous-program]: the program of task `Server` could be `new/Server.ts` or `old/Server.ts`",
    "1 src/Server.ts:1:16: error[program-fault]: unexpected `;`",
  ]);
});

test("a task that fails is named, with a stack trace in its own source; so is one that outlasts `--timeout`", () => {
  const programs = { Server: `await sleep(1e6);`, Client: `\nthrow new Error("oops");` };
  const failed = run("nk-ts", ["run"], scratch(solutionFiles({ programs: { Client: programs.Client } })));
  expect(failed.stderr).toMatch(/^\[Client\] .*src\/Client\.ts:4:7/m);
  expect(failed.stderr).toContain("kernel: task `Client` failed with status 1\n");
  const slow = run(
    "nk-ts",
    ["run", "--timeout", "0.1"],
    scratch(solutionFiles({ programs: { Server: programs.Server } })),
  );
  expect(slow.stderr).toBe("kernel: timed out after 0.1 s, with `Server` still busy\n");
  expect([failed.status, slow.status]).toEqual([1, 1]);
});

test("audit records go to standard error or to a log, with their text escaped", () => {
  const what = "a\nb\u001b[2J\u2028";
  const folder = scratch(
    solutionFiles({
      policy: `${grantAll} audit profile all = { 0 : { base : { kss : ["denied"] } } } audit default = all 0
        request dst=rig.Server { deny () }`,
      programs: {
        Server: "serveWith();",
        Client: `await outcome(to("server").Act({ what: ${JSON.stringify(what)} }));`,
      },
    }),
  );
  const event = "denied request src=rig.Client dst=rig.Server endpoint=main method=Act";
  expect(run("nk-ts", ["run"], folder).stderr.split("\n")).toEqual([
    expect.stringContaining(`audit: ${event} {"what":"a\\nb\\u001b[2J\\u2028"}`),
    expect.stringContaining(`kernel: ${event} (Client to Server): \`deny ()\` at security.psl:`),
    "",
  ]);
  expect(run("nk-ts", ["run", "--audit-log", "audit.jsonl"], folder).stderr).not.toContain("audit:");
  const log = readFileSync(join(folder, "audit.jsonl"), "utf8");
  expect(log).toMatch(/^[ -~]+\n$/);
  expect(JSON.parse(log)).toMatchObject({ format: 1, decision: "denied", method: "Act", parameters: { what } });
  const unwritable = run("nk-ts", ["run", "--audit-log", "no/such/folder"], folder);
  expect(unwritable).toMatchObject({ status: 1, stderr: expect.stringMatching(/^no\/such\/folder:1:1: error/) });
});

test("`--stdin` gives standard input to one task alone", () => {
  const read = `log(JSON.stringify((await import("node:fs")).readFileSync(0, "utf8")));`;
  const folder = scratch(
    solutionFiles({ init: { Server: { wait_for: "exit" } }, programs: { Server: read, Client: read } }),
  );
  const args = [join(root, "bin/nk-ts.js"), "run", folder, "--stdin", "Client"];
  expect(spawnSync(process.execPath, args, { input: "typed", encoding: "utf8" }).stdout).toBe(
    '[Server] ""\n[Client] "typed"\n',
  );
  expect(run("nk-ts", ["run", folder, "--stdin", "Nobody"])).toMatchObject({ status: 2, stdout: "" });
});
