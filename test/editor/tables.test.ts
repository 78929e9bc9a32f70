import { expect, test } from "vitest";
import { parse } from "yaml";
import { fixOf } from "../../src/diagnostics/fixes.js";
import { keysOf, modelMethods } from "../../src/editor/names/model-methods.js";
import { check, createMemoryHost } from "../../src/index.js";
import { openProject } from "../../src/solution/open.js";
import { diagnose, readFolder } from "../support/compile.js";

const diagnosticsOf = (files) => check(["."], { host: createMemoryHost(files) }).diagnostics;
const suggesting = (files) => diagnosticsOf(files).filter(({ hint }) => hint?.includes("did you mean"));

function fixed(files, diagnostic) {
  const { location, text } = fixOf(diagnostic) ?? expect.unreachable(diagnostic.message);
  const { path, line, column, length, sourceLine } = location;
  const mended = sourceLine.slice(0, column - 1) + text + sourceLine.slice(column - 1 + length);
  return {
    ...files,
    [path]: files[path]
      .split("\n")
      .with(line - 1, mended)
      .join("\n"),
  };
}

test("each example whose hint suggests a name has a fix that removes its diagnostic", () => {
  const examples = Object.values(readFolder("fixtures/diagnostics")).flatMap((text) => Object.values(parse(text)));
  const cases = examples
    .filter(({ command, encoding }) => !command && !encoding)
    .flatMap(({ files }) => suggesting(files).map((diagnostic) => ({ files, diagnostic })));
  expect(cases.length).toBeGreaterThan(5);
  for (const { files, diagnostic } of cases)
    expect(diagnosticsOf(fixed(files, diagnostic)).map(({ message }) => message)).not.toContain(diagnostic.message);
});

test.each([
  [
    "security.psl",
    ["nk.flo‸w", ": Flo‸w", "src=shop.Buye‸r", "endpoin‸t=", "desk.order‸s {", "order.ente‸r", "message.item‸s"],
  ],
  [
    "security.psl",
    ["src_si‸d", "stat‸e :", 'state : "place‸d"', "deny buye‸r", "orders.Cance‸l", "{ numbe‸r", "gran‸t ()"],
  ],
  ["Orders.idl", ["import shop.Type‸s", "<Ite‸m", "UInt3‸2"]],
  ["init.yaml", ["target: stor‸e", "connection‸s:"]],
])("the fix undoes a slip in %s", (path, places) => {
  const shop = readFolder("fixtures/editor/shop");
  for (const place of places) {
    const files = { ...shop, [path]: shop[path].replace(place.replace("‸", ""), place.replace(/‸(.)/, "$1$1")) };
    expect(fixed(files, suggesting(files)[0] ?? expect.unreachable(place))[path]).toBe(shop[path]);
  }
});

test("what is said of the models' methods has their names, roles and arguments", () => {
  const objects = { Base: "base", Pred: "pred", Bool: "bool", Math: "math", Struct: "struct", Regex: "re" };
  const head = `use nk.basic._ use nk.regex._ use nk.hashmap._ use nk.staticmap._ use nk.flow._ use nk.mic._
    policy object HashSet : HashSet { type Entry = UInt8 config = {set_size : 1, pool_size : 1} }
    policy object StaticMap : StaticMap { type Value = UInt8 config = {keys : {"a" : 0}, pool_size : 1} }
    policy object Flow : Flow { type State = "a" config = {states : ["a"], initial : "a", transitions : {}} }
    policy object Mic : Mic { config = ["a"] }\n`;
  const [{ policy }] = openProject(["."], { host: createMemoryHost({ "a.psl": head }) }, false).solutions();
  expect(Object.keys(modelMethods)).toEqual(policy.context.text.models.map(({ name }) => name));
  const calls = Object.entries(modelMethods).flatMap(([model, notes]) => {
    const name = objects[model] ?? model;
    const { methods } = policy.context.objects.find({ text: name });
    expect(Object.fromEntries(Object.entries(notes).map(([method, [role]]) => [method, role]))).toEqual(
      Object.fromEntries(Object.entries(methods).map(([method, { role }]) => [method, role.replace("check", "rule")])),
    );
    return Object.entries(notes).flatMap(([method, [role, argument]]) => {
      const call = `${name}.${method} {}`;
      const text = { rule: call, expression: `assert (${call})`, choice: `choice (${call}) {}` }[role];
      return keysOf(argument).length > 0 ? { text, keys: keysOf(argument) } : [];
    });
  });
  const faults = diagnose({ "a.psl": head + calls.map(({ text }) => `request { ${text} }`).join("\n") });
  expect(faults.map((it) => it.match(/(?<=`)\w+(?=`)/g))).toEqual(calls.map(({ keys }) => keys));
});
