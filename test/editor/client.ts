import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { afterAll, expect, onTestFinished, vi } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import { createMessageConnection } from "vscode-languageserver/node";
import { readFolder } from "../support/compile.js";
import { root, scratch } from "../support/scratch.js";

export const shop = readFolder("fixtures/editor/shop");

export const richClient = {
  workspace: { workspaceEdit: { resourceOperations: ["rename"] } },
  textDocument: {
    hover: { contentFormat: ["markdown"] },
    codeLens: {},
    rename: { prepareSupport: true },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix"] } } },
  },
};

/** A real `nk-ts lsp --stdio`, which serves all the tests of a file. Each of those has a folder of its own. */
export function startServer(capabilities = {}, program = join(root, "bin/nk-ts.js")) {
  const child = spawn(process.execPath, [program, "lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
  const exited = once(child, "exit");
  const connection = createMessageConnection(child.stdout, child.stdin);
  const published = new Map();
  const logged = [];
  connection.onNotification("textDocument/publishDiagnostics", (it) => void published.set(it.uri, it));
  connection.onNotification("window/logMessage", ({ message }) => void logged.push(message));
  connection.listen();
  const ready = connection.sendRequest("initialize", { processId: null, rootUri: null, capabilities });
  void ready.then(() => connection.sendNotification("initialized", {}));
  afterAll(async () => {
    await connection.sendRequest("shutdown");
    await connection.sendNotification("exit");
    expect([await exited, logged]).toEqual([[0, null], []]);
  });
  return { connection, ready, project: async (files = shop) => (await ready, project(connection, published, files)) };
}

function project(connection, published, files) {
  const folder = scratch({ ...files, ".git/HEAD": "" });
  const open = new Map();
  const uriOf = (path) => pathToFileURL(join(folder, path)).href;
  const pathOf = (uri) => relative(folder, fileURLToPath(uri));
  const textOf = (path) => open.get(path)?.text ?? readFileSync(join(folder, path), "utf8");
  const linesOf = (path) => TextDocument.create("", "", 0, textOf(path));
  const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 5 });

  function close(path) {
    open.delete(path);
    return connection.sendNotification("textDocument/didClose", { textDocument: { uri: uriOf(path) } });
  }
  onTestFinished(() => Promise.all([...open.keys()].map(close)));

  function type(path, text = textOf(path)) {
    const version = (open.get(path)?.version ?? 0) + 1;
    const textDocument = { uri: uriOf(path), version };
    open.set(path, { text, version });
    if (version > 1)
      connection.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
    else
      connection.sendNotification("textDocument/didOpen", { textDocument: { ...textDocument, languageId: "", text } });
  }

  function ask(method, path, params = {}, ...token) {
    if (!open.has(path)) type(path);
    return connection.sendRequest(
      `textDocument/${method}`,
      { textDocument: { uri: uriOf(path) }, ...params },
      ...token,
    );
  }

  /** `place` is some of the file's text, with `‸` at the cursor. */
  function askAt(method, path, place, params = {}) {
    const start = textOf(path).indexOf(place.replace("‸", ""));
    expect(start, place).not.toBe(-1);
    return ask(method, path, { position: linesOf(path).positionAt(start + place.indexOf("‸")), ...params });
  }

  /** Edits and saves, as a user would. */
  function apply({ changes = {}, documentChanges = [] }) {
    const edits = Object.entries(changes).map(([uri, edits]) => ({ textDocument: { uri }, edits }));
    for (const change of [...edits, ...documentChanges]) {
      const path = pathOf(change.oldUri ?? change.textDocument.uri);
      if (change.kind === "rename") {
        if (open.has(path)) close(path);
        renameSync(join(folder, path), fileURLToPath(change.newUri));
      } else {
        const text = TextDocument.applyEdits(linesOf(path), change.edits);
        writeFileSync(join(folder, path), text);
        if (open.has(path)) type(path, text);
      }
    }
  }

  /** The path, the line, and the text of a range. */
  const show = ({ uri, range }) => `${pathOf(uri)}:${range.start.line + 1} ${linesOf(pathOf(uri)).getText(range)}`;

  /** Waits until a file has diagnostics with just these codes. */
  const expectCodes = (path, codes) =>
    until(() => {
      const { version, diagnostics } = published.get(uriOf(path)) ?? {};
      expect([version, diagnostics?.map(({ code }) => code)]).toEqual([open.get(path)?.version, codes]);
      return diagnostics;
    });

  return { folder, uriOf, textOf, type, close, ask, askAt, apply, show, expectCodes };
}
