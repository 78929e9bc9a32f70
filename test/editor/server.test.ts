// With a client that offers no optional capability.
import { rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { CancellationTokenSource } from "vscode-languageserver/node";
import { check } from "../../src/index.js";
import { effort } from "../support/effort.js";
import { writeFiles } from "../support/scratch.js";
import { shop, startServer } from "./client.js";

const server = startServer();
const policy = "security.psl";
const everywhere = { start: { line: 0, character: 0 }, end: { line: 999, character: 0 } };

test("an unsaved edit gives the diagnostics of `check` in other files, at the right place beside an emoji", async () => {
  const editor = await server.project();
  const text = shop["Orders.idl"].replace("Place(", "Plase(");
  editor.type("Orders.idl", text);
  const found = await editor.expectCodes(policy, ["selector-mismatch", "selector-mismatch"]);
  expect(editor.show({ uri: editor.uriOf(policy), range: found[0].range })).toBe("security.psl:25 Place");
  editor.close("Orders.idl");
  await editor.expectCodes(policy, []);

  writeFiles(editor.folder, { "Orders.idl": text });
  const checked = check([editor.folder]).diagnostics.filter(({ location }) => location.path.endsWith(policy));
  expect(found.map(({ message }) => message)).toEqual(checked.map(({ message, hint }) => `${message}\nhint: ${hint}`));
});

test("files that change, vanish or appear on disk are noticed without a word from the client", async () => {
  const editor = await server.project();
  editor.type("Store.edl");
  await editor.expectCodes("Store.edl", []);
  rmSync(join(editor.folder, "Books.idl"));
  await editor.expectCodes("Store.edl", ["description-not-found"]);
  writeFiles(editor.folder, { "new/Books.idl": "package shop.Books" });
  await editor.expectCodes("Store.edl", ["no-interface"]);
  rmSync(editor.folder, { recursive: true });
  await editor.expectCodes("Store.edl", ["description-not-found", "description-not-found"]);
});

test("files that are new, ignored or a configuration are checked, and other tools' files are not", async () => {
  const editor = await server.project({ ...shop, ".gitignore": "Old.idl", "Old.idl": "package Old struct" });
  editor.type("unsaved/Extra.idl", "package shop.Extra interface {}");
  editor.type("Buyer.edl", "task class shop.Buyer endpoints { extra : shop.Extra }");
  editor.type("Old.idl");
  editor.type("compose.yaml", "services: [");
  await editor.expectCodes("Buyer.edl", []);
  await editor.expectCodes("Old.idl", ["syntax"]);
  await editor.expectCodes("compose.yaml", []);
  editor.type("nk.config.yaml", "alow: []");
  await editor.expectCodes("nk.config.yaml", ["yaml-schema"]);
});

test("a template gets its values from CMake, as that changes", async () => {
  const cmake = (name) =>
    `project (p)\nset (MAIN ${name})\nset (OTHER Buyer)\nbuild_kos_qemu_image (image CONNECTIONS_CFG init.yaml SECURITY_PSL security.psl.in)`;
  const template = shop[policy].replace("EDL shop.Store", "EDL shop.@MAIN@");
  const files = { ...shop, "CMakeLists.txt": cmake("Store"), "security.psl.in": template };
  delete files[policy];
  const editor = await server.project(files);
  const [found] = await editor.askAt("definition", "security.psl.in", "method=‸Cancel");
  expect(editor.show(found)).toBe("Orders.idl:8 Cancel");
  editor.type("security.psl.in", "use EDL shop.@MAIN@");
  await editor.expectCodes("security.psl.in", []);
  editor.type("security.psl.in", "use EDL shop.@MAIN@ use EDL shop.@OTHER@");
  await editor.expectCodes("security.psl.in", []);
  writeFiles(editor.folder, { "CMakeLists.txt": cmake("Missing") });
  await editor.expectCodes("security.psl.in", ["description-not-found"]);
});

test("answers come in the forms that every client takes", async () => {
  const editor = await server.project({
    ...shop,
    [policy]: shop[policy].replace("use nk.flow._\n", "").replaceAll("\n", "\r\n"),
  });
  expect((await editor.askAt("hover", "Orders.idl", "‸Place(")).contents.kind).toBe("plaintext");
  expect((await editor.ask("documentSymbol", "Books.idl")).at(-1)).toMatchObject({
    name: "Audit",
    containerName: "interface",
  });
  await expect(editor.askAt("rename", "Buyer.edl", "‸Buyer", { newName: "Client" })).rejects.toThrow(
    /this editor cannot/,
  );

  const [command] = await editor.ask("codeAction", policy, { range: everywhere, context: { diagnostics: [] } });
  server.connection.onRequest("workspace/applyEdit", ({ edit }) => (editor.apply(edit), { applied: true }));
  await server.connection.sendRequest("workspace/executeCommand", command);
  expect(editor.textOf(policy)).toBe(shop[policy].replaceAll("\n", "\r\n"));
  const hints = await editor.ask("inlayHint", "Books.idl", { range: everywhere });
  expect(hints.map(({ label }) => label)).toEqual(["may be called by no one"]);
});

test("a cancelled request ends as such", async () => {
  const editor = await server.project();
  const source = new CancellationTokenSource();
  const asked = editor.ask("codeLens", policy, {}, source.token);
  source.cancel();
  await expect(asked).rejects.toHaveProperty("code", -32800);
});

test("any text gets an answer to every request, and then the diagnostics of `check`", async () => {
  const editor = await server.project();
  const odd = [
    "",
    "{",
    "}",
    "(",
    '"',
    "/*",
    "```",
    ".",
    "\n",
    "я🙂",
    "@X@",
    "{% if",
    "\0",
    "constructor",
    "- ",
    ": ",
    "[".repeat(300),
  ];
  const mutation = fc.tuple(fc.constantFrom(...Object.keys(shop)), fc.nat(2000), fc.nat(30), fc.constantFrom(...odd));
  const methods = ["completion", "hover", "definition", "references", "documentSymbol", "foldingRange", "formatting"];
  const property = fc.asyncProperty(mutation, async ([path, at, cut, added]) => {
    const characters = [...shop[path]];
    const before = characters.slice(0, at % characters.length).join("");
    const text = before + added + characters.slice((at % characters.length) + cut).join("");
    const position = {
      line: before.split("\n").length - 1,
      character: before.split("\n").at(-1).length + added.length,
    };
    editor.type(path, text);
    for (const method of [...methods, "semanticTokens/full", "codeAction"])
      await editor.ask(method, path, { position, range: everywhere, context: {} });
    await editor
      .ask("rename", path, { position, newName: "Other" })
      .catch((it) => expect(it.message).toMatch(/^cannot rename/));
    writeFiles(editor.folder, { [path]: text });
    const { diagnostics, files } = check([editor.folder]);
    const own = diagnostics.filter(({ location }) => location.path === join(editor.folder, path));
    if (files.includes(join(editor.folder, path)))
      await editor.expectCodes(
        path,
        own.map(({ code }) => code),
      );
    writeFiles(editor.folder, { [path]: shop[path] });
    editor.close(path);
  });
  await fc.assert(property, { seed: 17, numRuns: 12 * effort, endOnFailure: true });
}, 600_000);

test("a folder with its own configuration is a project by itself, whose tasks that file may name", async () => {
  const inner = { ...shop, "nk.config.yaml": "externals: [other.Helper]\ntasks:\n  store: { network: true }\n" };
  inner[policy] += "use EDL other.Helper";
  const editor = await server.project(
    Object.fromEntries(Object.entries(inner).map(([path, text]) => [`a/${path}`, text])),
  );
  editor.type(`a/${policy}`);
  await editor.expectCodes(`a/${policy}`, ["opaque-names"]);
  editor.apply(await editor.askAt("rename", "a/init.yaml", "task: ‸store", { newName: "main" }));
  expect(editor.textOf("a/nk.config.yaml")).toContain("main: { network");
});
