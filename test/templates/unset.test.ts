import { expect, test } from "vitest";
import { check, createMemoryHost } from "../../src/index.js";

const clean = {
  "Api.idl": "package Api\ninterface {\n Get();\n Put(in string<8> s);\n}",
  "Server.edl": "entity Server\nendpoints {\n open : Api\n}",
  "Store.edl": "entity Store\nendpoints {\n open : Api\n shut : Api\n}",
  "Client.edl": "entity Client",
  "Spare.edl": "entity Spare",
  "init.yaml": `entities:
- name: Spare
- name: Client
  connections:
  - { target: Server, id: one }
  - { target: store, id: two }
- name: Server
- { name: Store, task: store }`,
  "part.psl": "request src=Client dst=Server { grant () }",
  "security.psl": `use nk.base._
use nk.basic._
use nk.flow._
use nk.regex._
use nk.staticmap._
use EDL Einit
use EDL kl.core.Core
use EDL Client
use EDL Server
use EDL Store
use EDL Spare
use part._
policy object table : StaticMap {
  type Value = UInt8
  config = { pool_size : 1, keys : {
    "key" : 0,
    "other" : 0 } }
}
policy object door : Flow {
  type State = "a" | "b"
  config = { states : ["a", "b"], initial : "a", transitions : {
    "a" : ["b"],
    "b" : [] } }
}
execute { grant () }
execute dst=Store { table.init {sid : dst_sid} door.init {sid : dst_sid} }
request
  dst=Store endpoint=shut
{ deny () }
request src=Client dst=Store endpoint=open {
  assert (src_sid < 2)
  match method=Put { assert (re.match {text : message.s, pattern : "(ab)&(a.*)"}) }
  table.set {sid : dst_sid, key : "key", value : 1}
  door.enter {sid : dst_sid, state : "b"}
}
response { grant () }`,
};

const codes = (files, variables = {}) =>
  check(["."], { host: createMemoryHost(files), variables }).diagnostics.map(({ code }) => code);

function withVariable(path, text, before = "") {
  const { [path]: whole, ...others } = clean;
  return { ...others, [`${path}.in`]: whole.replace(before + text, `${before}@V@`) };
}

test.each([
  ["security.psl", "use nk.basic._"],
  ["security.psl", "nk.basic"],
  ["security.psl", "use EDL Spare"],
  ["security.psl", "Spare"],
  ["security.psl", "use EDL Store"],
  ["security.psl", "Store"],
  ["security.psl", "use part._"],
  ["security.psl", "part"],
  ["security.psl", '"key" : 0,'],
  ["security.psl", "key", '    "'],
  ["security.psl", "key", 'key : "'],
  ["security.psl", '"a" : ["b"],'],
  ["security.psl", "dst=Store endpoint=shut"],
  ["security.psl", "execute { grant () }"],
  ["security.psl", "response { grant () }"],
  ["security.psl", "ab", "("],
  ["Server.edl", "open : Api"],
  ["Api.idl", "Get();"],
  ["init.yaml", "- name: Client"],
  ["init.yaml", "- name: Server"],
  ["init.yaml", "store", "task: "],
  ["init.yaml", "one"],
])("in %s, an unset variable for %j causes no other warning", (path, text, before = "") => {
  const files = withVariable(path, text, before);
  expect(codes(files, { V: text })).toEqual([]);
  expect(codes(files)).toEqual(["unset-variable"]);
});

test("what is wrong whatever the variable holds is still reported", () => {
  const files = withVariable("security.psl", "response { grant () }");
  files["part.psl"] += "\nrequest dst=Store endpoint=shut method=Get { grant () }";
  expect(codes(files).sort()).toEqual(["unreachable-rule", "unset-variable"]);
});

test("two unset variables are not one name", () => {
  const init =
    "entities:\n- { name: A, task: @a.b@ }\n- { name: A, task: @a-b@ }\n- { name: A, task: $<X> }\n- { name: A, task: $<Y> }";
  expect(codes({ "A.edl": "entity A", "init.yaml.in": init })).toEqual(Array(4).fill("unset-variable"));
});
