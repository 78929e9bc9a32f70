import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { check } from "../../src/index.js";
import { brief } from "../support/compile.js";
import { richClient, shop, startServer } from "../editor/client.js";

const server = startServer(richClient);
const policy = "security.psl";
const edited = (path, from, to) => ({ ...shop, [path]: shop[path].replace(from, to) });

test("definition leads from each kind of name to its declaration", async () => {
  const editor = await server.project();
  for (const [path, place, expected] of [
    [policy, "EDL shop.Sto‸re", "Store.edl:1 shop.Store"],
    [policy, "src=‸shop.Buyer", "Buyer.edl:1 shop.Buyer"],
    [policy, "endpoint=de‸sk", "Store.edl:8 desk"],
    [policy, "endpoint=desk.‸orders", "Desk.cdl:4 orders"],
    [policy, "method=Place‸", "Orders.idl:7 Place"],
    [policy, "component=shop.‸Desk", "Desk.cdl:1 shop.Desk"],
    [policy, "message.it‸ems", "Orders.idl:7 items"],
    [policy, "[0].‸count", "Types.idl:8 count"],
    [policy, "ord‸er.enter", "security.psl:9 order"],
    [policy, 'state : "pla‸ced"', "security.psl:10 placed"],
    [policy, "deny ‸buyer", "security.psl:36 buyer"],
    [policy, "orders.‸Cancel {}", "Orders.idl:8 Cancel"],
    [policy, "{ ‸number : 1", "Orders.idl:8 number"],
    ["Orders.idl", "<‸Item", "Types.idl:6 Item"],
    ["Orders.idl", "Types.‸MaxItems", "Types.idl:4 MaxItems"],
    ["Store.edl", ": shop.‸Books", "Books.idl:1 shop.Books"],
    ["init.yaml", "name: shop.‸Store", "Store.edl:1 shop.Store"],
    ["init.yaml", "target: ‸store", "init.yaml:3 store"],
    ["init.yaml", "[shop.‸Buyer", "init.yaml:5 shop.Buyer"],
    ["shop.goals", "method=‸Cancel", "Orders.idl:8 Cancel"],
    ["shop.goals", "== ‸MaxItems", "Types.idl:4 MaxItems"],
  ])
    expect((await editor.askAt("definition", path, place)).map(editor.show), place).toEqual([expected]);
});

test("references cross the languages, and tell namesakes apart", async () => {
  const editor = await server.project();
  const find = async (path, place, includeDeclaration) =>
    (await editor.askAt("references", path, place, { context: { includeDeclaration } })).map(editor.show).sort();
  expect(await find("Orders.idl", "‸Place(", false)).toEqual(
    ["security.psl:25", "security.psl:39", "shop.goals:2", "shop.goals:6"].map((it) => `${it} Place`),
  );
  expect(await find(policy, "{ ‸number", true)).toEqual(["Orders.idl:8 number", "security.psl:40 number"]);
  expect(await editor.askAt("documentHighlight", policy, "object ‸order")).toHaveLength(4);
});

test("a name is followed in a declaration that does not parse", async () => {
  const editor = await server.project(edited(policy, "count > 0)", "count >"));
  expect((await editor.askAt("definition", policy, "[0].‸count")).map(editor.show)).toEqual(["Types.idl:8 count"]);
  expect((await editor.askAt("definition", policy, "method=‸Cancel")).map(editor.show)).toEqual([
    "Orders.idl:8 Cancel",
  ]);
});

test("completion offers what is legal there, in unfinished text", async () => {
  const editor = await server.project();
  const place = "request dst=shop.Store endpoint=desk.orders method=Place {";
  const suite = "assert { setup { s <- execute dst=shop.Store }\n sequence { b <- execute dst=shop.Buyer\n";
  const classes = ["Einit", "kl.core.Core", "shop.Buyer", "shop.Store"];
  for (const [path, added, expected] of [
    [policy, "request dst=‸", classes],
    [policy, "request dst=‸ interface=shop.Books { grant () }", ["shop.Store"]],
    [policy, "request dst=shop.Store endpoint=‸", ["books", "desk.orders"]],
    [policy, "request dst=shop.Store endpoint=desk.‸ {", ["orders"]],
    [policy, "request method=‸ interface=shop.Books {}", ["Audit"]],
    [policy, "request dst=shop.Store interface=‸", ["shop.Books", "shop.Orders"]],
    [policy, "response src=shop.Store endpoint=desk.orders {\n match method=Ca‸\n}", ["Cancel", "Place"]],
    [policy, "security src=shop.Store ‸", (it) => it.includes("method") && !it.includes("dst") && !it.includes("src")],
    [policy, `${place} assert (message.‸`, ["items", "rush"]],
    [policy, `${place}\n broken here\n assert (message.items.[0].‸)\n}`, ["code", "count"]],
    [policy, `${place}\n order.‸\n grant () }`, ["allow", "enter", "fini", "init"]],
    [policy, `${place} choice (order.‸`, ["query"]],
    [policy, `${place} order.enter {sid : src_sid, ‸} }`, ["state"]],
    [policy, `${place} order.enter {state : "‸`, ["none", "placed"]],
    [policy, `${place} order.allow {states : [‸]} }`, ['"none"', '"placed"']],
    [policy, `${place} choice (order.query {sid : src_sid}) {\n "‸"`, ["none", "placed"]],
    [
      policy,
      `${place}\n ‸\n}`,
      (it) => ["grant", "match", "order"].every((word) => it.includes(word)) && !it.includes("size"),
    ],
    [policy, `${suite} b ~> s : ‸`, ["books.Audit", "desk.orders.Cancel", "desk.orders.Place"]],
    [policy, `${suite} b ~> s : desk.orders.‸ }}`, ["Cancel", "Place"]],
    [policy, `${suite} b ~> s : desk.orders.Place { rush : 1, ‸`, ["items"]],
    [policy, `${suite} b <~ s : desk.orders.Place { ‸ }}}`, ["number"]],
    [
      policy,
      `${suite} ‸`,
      (it) => ["b", "s", "deny", "execute"].every((word) => it.includes(word)) && !it.includes("src"),
    ],
    [policy, "assert { ‸", ["finally", "sequence", "setup"]],
    [policy, "use EDL ‸", classes],
    [policy, "policy object x : Fl‸", (it) => it.includes("Flow")],
    [policy, "pol‸", (it) => it.includes("policy") && !it.includes("match")],
    [policy, "// request dst=‸", []],
    ["Orders.idl", "struct S { ‸", (it) => it.includes("Item") && it.includes("UInt8") && !it.includes("MaxItems")],
    ["Orders.idl", "typedef bytes<‸", ["MaxItems"]],
    ["Books.idl", "interface { M(‸", ["error", "in", "out"]],
    ["Buyer.edl", "components { a : ‸", ["shop.Desk"]],
    ["shop.goals", 'goal "g" { never request interface=shop.Books method=‸', ["Audit"]],
    ["shop.goals", 'goal "g" { request method=Cancel when (message.‸', ["number"]],
    ["init.yaml", "      - target: ‸", ["shop.Buyer", "store"]],
    ["init.yaml", "    wait_for: ‸", (it) => it.includes("ready")],
    ["init.yaml", "    pa‸", (it) => it.includes("path") && !it.includes("name")],
    ["nk.config.yaml", "allow: [‸]", (it) => it.includes("opaque-names")],
  ]) {
    editor.type(path, (shop[path] ?? "") + added.replace("‸", ""));
    const lines = ((shop[path] ?? "") + added.split("‸")[0]).split("\n");
    const position = { line: lines.length - 1, character: lines.at(-1).length };
    const labels = (await editor.ask("completion", path, { position })).map(({ label }) => label).sort();
    if (Array.isArray(expected)) expect.soft(labels, added).toEqual(expected);
    else expect.soft(labels, added).toSatisfy(expected);
    editor.type(path, shop[path] ?? "");
  }
});

test("hover says what a name is", async () => {
  const editor = await server.project();
  for (const [path, place, expected] of [
    [
      policy,
      "method=‸Place",
      /Place\(in sequence<Item, 16> items, in UInt8 rush, out UInt32 number\)[^]*Places an \\\*order\\\*\./,
    ],
    [policy, "method=‸Place", /MID 0[^]*request: \d+ bytes, arena up to \d+, `items` at \d+/],
    ["Orders.idl", "‸Cancel", /Who may call it:\n\n- `shop.Store desk.orders`: `shop.Buyer` on a condition/],
    ["Books.idl", "‸Audit", /`shop.Store books`: no one/],
    ["Orders.idl", "‸MaxItems", /const UInt32 MaxItems = 16[^]*The most items/],
    [policy, "order.‸enter", /order.enter \{sid, state\}[^]*Moves the machine/],
    [
      policy,
      "‸request src",
      /from `shop.Buyer` to `shop.Store`, on:\n\n- `shop.Store` `desk.orders`: `Place` and `Cancel`$/,
    ],
    ["init.yaml", "‸after", /start before this one/],
  ])
    expect((await editor.askAt("hover", path, place)).contents.value).toMatch(expected);
});

test("a change to git's own list of ignored files is noticed", async () => {
  const { "Types.idl": types, ...others } = shop;
  const editor = await server.project({ ...others, "more/Types.idl": types, ".git/info/exclude": "more/\n" });
  editor.type("Orders.idl");
  await editor.expectCodes("Orders.idl", ["description-not-found"]);
  writeFileSync(join(editor.folder, ".git/info/exclude"), "");
  server.connection.sendNotification("workspace/didChangeWatchedFiles", { changes: [] });
  await editor.expectCodes("Orders.idl", []);
});

describe("rename", () => {
  test.each([
    ["Orders.idl", "‸Place(", "Put", 5],
    [policy, "EDL shop.‸Buyer", "Client", 8],
    ["Desk.cdl", "shop.‸Desk", "front.Counter", 3],
    ["Orders.idl", "import shop.‸Types", "Goods", 3],
    [policy, "desk.‸orders", "sales", 5],
    ["shop.goals", "message.‸rush", "hurry", 2],
    ["Types.idl", "‸count", "amount", 3],
    ["Types.idl", "‸Item {", "Line", 2],
    ["Types.idl", "‸MaxItems", "Most", 3],
    [policy, "object ‸order", "cart", 4],
    [policy, 'initial : "‸none"', "empty", 6],
    ["init.yaml", "target: ‸store", "main", 2],
  ])("%s at %s, to %s", async (path, place, newName, count) => {
    const editor = await server.project();
    const edit = await editor.askAt("rename", path, place, { newName });
    expect(JSON.stringify(edit).match(/newText/g)).toHaveLength(count);
    editor.apply(edit);
    expect(check([editor.folder]).diagnostics.map(brief)).toEqual([]);
    const moved = { Client: "Client.edl", "front.Counter": "Counter.cdl", Goods: "Goods.idl" }[newName];
    expect(existsSync(join(editor.folder, moved ?? path))).toBe(true);
  });

  test("says where the CMake files have the old name", async () => {
    const cmake =
      'project (shop)\nnk_build_edl_files (buyer NK_MODULE "shop"\n  EDL "${CMAKE_SOURCE_DIR}/Buyer.edl")\n';
    const editor = await server.project({ ...shop, "CMakeLists.txt": cmake });
    const shown = [];
    server.connection.onNotification("window/showMessage", ({ message }) => void shown.push(message));
    await editor.askAt("rename", policy, "EDL shop.‸Buyer", { newName: "Client" });
    expect(shown).toEqual(["The build files are not edited, and name `Buyer` at CMakeLists.txt:3"]);
  });

  test("counts a byte-order mark that the client has sent", async () => {
    const editor = await server.project({ ...shop, "Books.idl": `\ufeff${shop["Books.idl"]}` });
    editor.apply(await editor.askAt("rename", "Books.idl", "shop.Bo‸oks", { newName: "Ledger" }));
    expect(editor.textOf("Ledger.idl")).toMatch(/^\ufeffpackage shop\.Ledger\n/);
  });

  const including = (tags) => ({ ...edited(policy, /$/, tags), "more.inc": "request method=Place { deny () }" });
  const twoAudits = {
    ...edited("Orders.idl", "Cancel(", "Audit(); Cancel("),
    [policy]: `${shop[policy]}assert { sequence { deny request dst=shop.Store interface=shop.Books } }`,
    "shop.goals": 'goal "g" { never request method=Audit }',
  };
  test.each([
    [shop, "‸Place(", "Cancel", /has a meaning already/],
    [shop, "‸Place(", "Audit", /shop.goals:2:\d+, `Audit` has a meaning already/],
    [shop, "‸Place(", "Bad_name", /must not contain `_`/],
    [shop, "‸Place(", "a b", /not a valid name/],
    [shop, "‸UInt8", "Byte", /not declared in this project/],
    [twoAudits, "‸Audit(", "Check", /means another method too/],
    [edited(policy, "count > 0)", "count >"), "‸Place(", "Put", /security.psl:25:\d+ may name it/],
    [edited(policy, /$/, "{% if 1 == 2 %} error method=Place {} {% endif %}"), "‸Place(", "Put", /may name it/],
    [including('{% include "more.inc" %}'), "‸Place(", "Put", /more.inc, which a template includes/],
    [including('{% if 1 == 2 %}{% include "more.inc" %}{% endif %}'), "‸Place(", "Put", /more.inc, which a/],
  ])("is refused when in doubt: case %#", async (files, place, newName, reason) => {
    const editor = await server.project(files);
    await expect(editor.askAt("rename", "Orders.idl", place, { newName })).rejects.toThrow(reason);
  });
});

test.each([
  [policy, "method=Place", "method=Plase", "selector-mismatch"],
  [policy, "order.enter", "ordr.enter", "unknown-object"],
  [policy, "use nk.flow._\n", "", "missing-include"],
  [policy, "use EDL shop.Store\n", "", "unknown-class"],
  ["Orders.idl", "\n\nimport shop.Types", "", "unknown-type"],
])("the quick fix in %s restores %j", async (path, from, to, code) => {
  const editor = await server.project(edited(path, from, to));
  const range = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };
  const actions = await editor.ask("codeAction", path, { range, context: { diagnostics: [] } });
  editor.apply(actions.findLast(({ diagnostics }) => diagnostics[0].code === code).edit);
  expect(editor.textOf(path).replace(/\n+/g, "\n")).toBe(shop[path].replace(/\n+/g, "\n"));
});

test.each([
  ["Types.MaxItemss", "Types.MaxItems"],
  ["shop.Types.MaxItemss", "shop.Types.MaxItems"],
  ["Typs.MaxItems", "Types.MaxItems"],
  ["Types.Other", undefined],
])("the quick fix of the qualified name %s is %s", async (name, fixed) => {
  const editor = await server.project(edited("Orders.idl", "interface", `const UInt32 Most = ${name};\ninterface`));
  const range = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };
  const actions = await editor.ask("codeAction", "Orders.idl", { range, context: { diagnostics: [] } });
  expect(actions.find(({ title }) => title.startsWith("Change"))?.title).toBe(fixed && `Change to \`${fixed}\``);
});

test("symbols, folding and semantic tokens work in a file that does not parse", async () => {
  const editor = await server.project(edited(policy, "state : ", ""));
  const outline = (symbols) =>
    symbols.map(({ name, children }) => (children?.length ? [name, outline(children)] : name));
  expect(outline(await editor.ask("documentSymbol", policy))).toEqual([
    "order",
    "execute",
    "execute dst=shop.Buyer",
    ["request src=shop.Buyer dst=shop.Store endpoint=desk.orders", ["match method=Place"]],
    "response component=shop.Desk interface=shop.Orders",
    ['assert "shop"', ["setup", 'sequence "an order can be cancelled"', 'sequence "but not before it is placed"']],
  ]);
  expect(outline(await editor.ask("documentSymbol", "init.yaml"))).toEqual(["store", "shop.Buyer"]);
  const found = await server.connection.sendRequest("workspace/symbol", { query: "maxit" });
  expect(found.map(({ name }) => name)).toEqual(["MaxItems"]);
  const folds = async (path) => (await editor.ask("foldingRange", path)).map((it) => `${it.startLine}-${it.endLine}`);
  expect((await folds(policy)).slice(0, 5)).toEqual(["0-1", "3-6", "8-17", "10-16", "13-15"]);
  expect(await folds("init.yaml")).toEqual(["0-6", "1-3", "4-6", "5-6"]);

  editor.type(policy, 'use EDL shop.Buyer\n/* я\n🙂 */ error src=shop.Buyer { deny () }\nbroken "');
  const { tokenTypes } = (await server.ready).capabilities.semanticTokensProvider.legend;
  const { data } = await editor.ask("semanticTokens/full", policy);
  const tokens = [];
  for (let [at, line, column] = [0, 0, 0]; at < data.length; at += 5) {
    [line, column] = [line + data[at], (data[at] > 0 ? 0 : column) + data[at + 1]];
    const text = editor.textOf(policy).split("\n")[line];
    tokens.push(`${text.substr(column, data[at + 2])}:${tokenTypes[data[at + 3]]}`);
  }
  expect(tokens.join(" ")).toBe(
    "use:keyword EDL:keyword shop.Buyer:class /* я:comment 🙂 */:comment error:keyword src:property shop.Buyer:class " +
      'deny:function ":string',
  );
});

test("formatting keeps the line ends, and leaves faulty text alone", async () => {
  const editor = await server.project({
    "A.edl": "task class A\r\nendpoints{a:I}\r\n// end\r\n",
    "B.edl": "task  class",
  });
  editor.apply({ changes: { [editor.uriOf("A.edl")]: await editor.ask("formatting", "A.edl") } });
  expect(editor.textOf("A.edl")).toBe("task class A\r\nendpoints {\r\n    a : I\r\n}\r\n// end\r\n");
  expect(await editor.ask("formatting", "B.edl")).toEqual([]);
});

test("results stand beside tests, goals and methods, follow unsaved edits, and hold up no other request", async () => {
  const editor = await server.project();
  const lenses = async (path) =>
    (await editor.ask("codeLens", path)).map(({ range, command }) => `${range.start.line + 1} ${command.title}`);
  const first = lenses(policy);
  expect(await Promise.race([first, editor.askAt("hover", policy, "‸order.init")])).toHaveProperty("contents");
  expect(await first).toEqual(["38 passed", "42 passed"]);
  editor.type(policy, shop[policy].replace("deny buyer", "buyer"));
  expect(await lenses(policy)).toEqual([
    "38 passed",
    "42 failed at line 43",
    expect.stringMatching(/^43 expected grant.*order\.enter/),
  ]);
  editor.type(policy, shop[policy].replace("order.init", "order.nit"));
  expect(await lenses(policy)).toEqual([38, 42].map((line) => `${line} not run: the policy has errors`));
  editor.type(policy, shop[policy]);
  editor.type("shop.goals", 'goal "a" { never request method=Audit }\ngoal "b" { never response method=Cancel }');
  expect(await lenses("shop.goals")).toEqual(["1 proved", expect.stringMatching(/^2 violated: .*<~ .*Cancel/)]);
  expect(await lenses("Orders.idl")).toEqual([7, 8].map((line) => `${line} may be called by shop.Buyer`));
});
