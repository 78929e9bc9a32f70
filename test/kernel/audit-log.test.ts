import { spawnSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { JsonLog } from "../../src/cli/run/json-log.js";
import { formatAuditEntry } from "../../src/runtime/index.js";
import { loadPolicy, loadTransport } from "../support/compile.js";
import { root, scratch } from "../support/scratch.js";

const files = {
  "Api.idl": `package Api struct Row { string<9000> note; UInt8 flag; }
    interface { Put(in string<16000000> text, in sequence<Row, 100000> rows, in UInt32 amount); }`,
  "Server.edl": "task class Server endpoints { api : Api }",
  "security.psl": "use EDL Server",
};

function entryOf(value) {
  const { createSecurityModule, decodeAuditRecord } = loadPolicy(files);
  let entry;
  const module = createSecurityModule({ audit: (record) => (entry = decodeAuditRecord(record)) });
  const server = module.subject("Server", 1);
  module.request(server, server, loadTransport(files)("Api.idl.ts").PutRequest.encode(value));
  return entry;
}

test("an entry is bounded, says where it was cut, and keeps the parameters after the cut", () => {
  const row = { note: "n".repeat(5000), flag: 1 };
  const entry = entryOf({
    text: "€".repeat(1e6),
    rows: [row, row, ...Array(5e4).fill({ ...row, note: "x" })],
    amount: 7,
  });
  expect(entry.parameters).toMatchObject({ text: "€".repeat(2730), amount: 7 });
  expect(entry.parameters.rows.slice(0, 2)).toEqual([row, { note: "n".repeat(3192), flag: 1 }]);
  expect([...entry.cut.slice(0, 2), entry.cut.at(-1)]).toEqual([
    { at: "text", kept: 8190, length: 3e6 },
    { at: "rows[1].note", kept: 3192, length: 5000 },
    { at: "rows", kept: entry.parameters.rows.length, length: 50_002 },
  ]);
  expect(JSON.stringify(entry).length).toBeLessThan(25_000);
  expect(formatAuditEntry(entry)).toContain("(text cut at 8190 of 3000000)");
});

test("an entry that fits has no `cut`", () => {
  const value = { text: "\ufeffa", rows: [{ note: "", flag: 2 }], amount: 7 };
  expect(entryOf(value).parameters).toEqual(value);
  expect(entryOf(value)).not.toHaveProperty("cut");
});

test.skipIf(process.platform === "win32")("a log is private, and stays lines of JSON when a write is cut short", () => {
  const cwd = scratch();
  const contents = `import { JsonLog } from "./src/cli/run/json-log.js";
    const log = new JsonLog("log", "a");
    for (const size of [300, 3000, 5]) try { log.append({ size, text: "x".repeat(size) }); } catch ({ code }) { console.log(code); }`;
  const options = { stdin: { contents, resolveDir: root }, bundle: true, platform: "node", write: false } as const;
  const input = buildSync(options).outputFiles[0].text;
  const limited = spawnSync("sh", ["-c", 'ulimit -f 1; exec "$0"', process.execPath], { cwd, input, encoding: "utf8" });
  expect(limited.stdout).toBe("EFBIG\n");
  const lines = readFileSync(join(cwd, "log"), "utf8").trimEnd().split("\n");
  expect(lines.map((line) => JSON.parse(line).size)).toEqual([300, 5]);
  expect(statSync(join(cwd, "log")).mode & 0o777).toBe(0o600);
});

test("a record does not continue a line that an earlier run left unfinished", () => {
  const path = join(scratch({ log: '{"a":1}\n{"b"' }), "log");
  const log = new JsonLog(path, "a");
  log.append({ c: 3 });
  log.append({ d: 4 });
  log.close();
  expect(readFileSync(path, "utf8")).toBe('{"a":1}\n{"b"\n{"c":3}\n{"d":4}\n');
});

test("two runs that replace one file leave whole lines", () => {
  const path = join(scratch(), "events");
  const logs = [new JsonLog(path, "w"), new JsonLog(path, "w")];
  logs.forEach((log, index) => log.append({ text: "x".repeat(2 - index) }));
  for (const log of logs) log.close();
  expect(readFileSync(path, "utf8")).toBe('{"text":"xx"}\n{"text":"x"}\n');
});
