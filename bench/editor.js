// The language server, over its standard input and output.
import { ok } from "node:assert";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-languageserver/node";
import { measureCommands, median } from "./support/measure.js";
import { command, createFolder } from "./support/workspace.js";
import { schemasOf } from "./work/schemas.js";

/** Each edit puts a new unknown name at the end of the file, and is over when a diagnostic has that name. */
async function measureEdits(folder, path, lineWith, count) {
  const probe = pathToFileURL(join(import.meta.dirname, "support/heap-probe.js")).href;
  const args = ["--expose-gc", "--import", probe, command("nk-ts"), "lsp", "--stdio"];
  const child = spawn(process.execPath, args, { stdio: ["pipe", "pipe", "inherit", "ipc"] });
  const connection = createMessageConnection(child.stdout, child.stdin);
  connection.listen();
  await connection.sendRequest("initialize", {
    processId: null,
    rootUri: pathToFileURL(folder).href,
    capabilities: {},
  });
  const [uri, text] = [pathToFileURL(path).href, `${readFileSync(path, "utf8")}\n`];
  const line = text.split("\n").length - 1;
  const range = { start: { line, character: 0 }, end: { line: line + 1, character: 0 } };
  await connection.sendNotification("textDocument/didOpen", {
    textDocument: { uri, languageId: "", version: 0, text },
  });
  const held = async () => (child.send("measure"), (await once(child, "message"))[0] / 2 ** 20);
  const [samples, megabytes] = [[], []];
  for (let version = 1; version <= count; version++) {
    const start = performance.now();
    const { diagnostics } = await new Promise((done) => {
      connection.onNotification("textDocument/publishDiagnostics", (it) => it.version === version && done(it));
      const contentChanges = [{ range, text: lineWith(`Missing${version}`) }];
      connection.sendNotification("textDocument/didChange", { textDocument: { uri, version }, contentChanges });
    });
    samples.push(performance.now() - start);
    ok(diagnostics.some(({ message }) => message.includes(`Missing${version}`)));
    if (version === count / 10 || version === count) megabytes.push(await held());
  }
  await connection.sendRequest("shutdown");
  await Promise.all([connection.sendNotification("exit"), once(child, "exit")]);
  return { ms: median(samples), megabytes };
}

function largeProject(scratch, count) {
  const folder = createFolder(scratch, schemasOf(200, 10).idl);
  return {
    folder,
    edits: () => measureEdits(folder, join(folder, "Service0.idl"), (name) => `typedef ${name} T;`, count),
  };
}

export async function editor({ scratch, effort: { runs } }) {
  const { folder, edits } = largeProject(scratch, 20 * runs);
  const verify = (output) => ok(output.startsWith("200 files checked: 0 errors"), output);
  const [peer] = measureCommands([{ cwd: folder, args: [command("nk-ts"), "check"], verify }], runs);
  return [
    {
      name: "edit to diagnostics, 200 files, against a fresh check",
      ours: (await edits()).ms,
      peer,
      unit: "ms",
      goal: 10,
    },
  ];
}

/** A thousand edits of the 200 files, and of the largest policy file in each of the given projects. */
export async function editing({ scratch, projects }) {
  const rows = [{ name: "200 files", ...(await largeProject(scratch, 1000).edits()) }];
  for (const folder of projects) {
    const [path] = readdirSync(folder, { recursive: true })
      .filter((it) => /\.psl(\.in)?$/.test(it))
      .map((it) => resolve(folder, it))
      .sort((a, b) => statSync(b).size - statSync(a).size);
    const lineWith = (name) => `request src=${name} { grant () }`;
    rows.push({ name: basename(resolve(folder)), ...(await measureEdits(resolve(folder), path, lineWith, 1000)) });
  }
  return rows;
}
