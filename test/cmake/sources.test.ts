import { describe, expect, test } from "vitest";
import { diagnose, type Files } from "../support/compile.js";

const init = `entities:
- name: shop.Bank
- name: shop.Till
  connections:
  - { id: bank, target: shop.Bank }
`;
const image = (name: string) => `build_kos_qemu_image (${name} CONNECTIONS_CFG ${name}.yaml.in)`;
const programs = `include_directories (include)
add_executable (Till till.cpp shared.c)
add_executable (Bank bank.c shared.c)
`;
const shop = {
  "CMakeLists.txt": programs + image("init"),
  "init.yaml.in": init,
  "Till.edl": "task class shop.Till",
  "Bank.edl": "task class shop.Bank endpoints { own : shop.Pay } components { desk : shop.Desk }",
  "Desk.cdl": "component shop.Desk endpoints { pay : shop.Pay }",
  "Pay.idl": "package shop.Pay interface { Charge(); }",
};

const warnings = (files: Files, options = {}) =>
  diagnose({ ...shop, ...files }, options).filter((it) => it.includes(" source-"));
/** The names that are said to be wrong. */
const wrong = (files: Files, options = {}) =>
  warnings(files, options).map((it) => /(?:channel|endpoint) `(.*?)`/.exec(it)![1]);
const connect = (name: string) => `void f() { h = ServiceLocatorConnect(${name}); }`;

test("each call is held against the init description", () => {
  const till = `void f() {
  h = ServiceLocatorConnect("bank"); ServiceLocatorConnect("Bank");
  ServiceLocatorGetRiid(h, "desk.pay"); ServiceLocatorGetRiid(h, "pay");
}`;
  const bank = 'void f() { ServiceLocatorRegister("bank", NULL, 0, &i); ServiceLocatorRegister("till", NULL, 0, &i); }';
  expect(warnings({ "till.cpp": till, "bank.c": bank }).sort()).toEqual([
    "bank.c:1:80 source-channel: no channel `till` leads to the task `shop.Bank`",
    "till.cpp:2:60 source-channel: the task `shop.Till` has no channel `Bank`",
    "till.cpp:3:66 source-endpoint: no server of the task `shop.Till` has an endpoint `pay`",
  ]);
});

test("an endpoint may be named after its class or component", () => {
  const names = ["own", "shop.Bank.own", "shop.Desk.pay", "shop.Bank.desk.pay", "shop.Desk.own"];
  const till = `void f() { ${names.map((it) => `ServiceLocatorGetRiid(h, "${it}");`).join("")} }`;
  expect(wrong({ "till.cpp": till })).toEqual(["shop.Desk.own"]);
});

describe("a text", () => {
  test.each([
    `#define N "no"\n${connect("N")}`,
    `#define P "n" // x\n#define N (P \\\n "o")\n${connect("N")}`,
    `static const char N[] = "no";\n${connect("N")}`,
    `constexpr const char* N{"no"};\n${connect("N")}`,
    `const std::string N = "no";\n${connect("N.c_str()")}`,
    `namespace a { constexpr auto N = "bank"; }\nnamespace b { constexpr auto N = "no"; }\n${connect("b::N")}`,
    `struct S { static constexpr const char *N = "no"; };\n${connect("S::N")}`,
    'void g() { const char *n = "bank"; }\nvoid f() { const char *n = "no"; ServiceLocatorConnect(n); }',
    `#include "names.h"\n${connect("GUARDED")}`,
    `#include <names.h>\n${connect("GUARDED")}`,
    `#if A\n#endif\nconst char *s = "/*", c = '"'; int i = 1'000;\n${connect('"no"')}`,
  ])("is known in %s", (source) => {
    const header = '// x\n#ifndef H\n#define H\n#define GUARDED "no"\n#endif\n';
    expect(wrong({ "till.cpp": source, "include/names.h": header })).toEqual(["no"]);
  });

  test.each([
    `// ${connect('"no"')}`,
    `/*\n${connect('"no"')} */`,
    `auto s = R"x(\n${connect('"no"')})x";`,
    `#if 0\n${connect('"no"')}\n#endif`,
    `#ifdef A\n#else\n${connect('"no"')}\n#endif`,
    '#define OPEN() ServiceLocatorConnect("no")',
    `#ifndef N\n#define N "no"\n#endif\n${connect("N")}`,
    `#define N "no"\n#undef N\n${connect("N")}`,
    `#define N N\n${connect("N")}`,
    `#ifdef A\n#include "names.h"\n#endif\n${connect("N")}`,
    `// #include "names.h"\n${connect("N")}`,
    `char N[] = "no";\n${connect("N")}`,
    `const char *N = "no";\nvoid g() { N = "bank"; }\n${connect("N")}`,
    'const char *n = "no";\nvoid f(const char *n) { ServiceLocatorConnect(n); }',
    'void f(const char *n = "no") { ServiceLocatorConnect(n); }',
    'const char *n = "no";\nvoid f() { auto n = g(); ServiceLocatorConnect(n); }',
    `struct S { const char *n = "no"; ${connect("n")} };`,
    `namespace a { constexpr auto N = "bank"; }\nnamespace b { constexpr auto N = "no"; }\n${connect("N")}`,
    connect('x ? "no" : "bank"'),
    connect('"b\\x61nk"'),
    'void f() { EntityConnect(a, b); ServiceLocatorConnect("no"); }',
  ])("is not known in %s", (source) => {
    expect(wrong({ "till.cpp": source, "include/names.h": '#define N "no"' })).toEqual([]);
  });
});

test("a call in a header counts", () => {
  expect(warnings({ "till.cpp": '#include "p.h"', "include/p.h": connect('"no"') })).toEqual([
    expect.stringMatching(/^include\/p.h:1:38 /),
  ]);
});

test("a file that several tasks share is wrong only if it is for all", () => {
  expect([wrong({ "shared.c": connect('"bank"') }), wrong({ "shared.c": connect('"no"') })]).toEqual([[], ["no"]]);
});

test("a call is wrong only if it is in every solution, whichever is asked for", () => {
  const files = {
    "CMakeLists.txt": `${programs}${image("init")}\n${image("more")}`,
    "more.yaml.in": `${init}  - { id: spare, target: shop.Bank }`,
    "till.cpp": connect('"spare"') + connect('"no"'),
  };
  expect([wrong(files), wrong(files, { solution: "init" })]).toEqual([["no"], []]);
});

test("a program is matched to its task by the class that it is built for", () => {
  const script = `add_nk_edl (e Till.edl)\nadd_executable (Other till.cpp)\nadd_dependencies (Other e)\n${image("init")}`;
  expect(wrong({ "CMakeLists.txt": script, "till.cpp": connect('"no"') })).toEqual(["no"]);
});

test.each([
  "@MORE@",
  "  - { id: @ID@, target: shop.Bank }",
  "  - { id: { var: ID, include: sdk.h }, target: shop.Bank }",
])("connections are not all in sight beside %s", (line) => {
  expect(wrong({ "init.yaml.in": init + line, "till.cpp": connect('"no"') })).toEqual([]);
});

test("the SDK's macros may add its own channels and those of EXTRA_CONNECTIONS", () => {
  const extra =
    'set_target_properties (${vfs_ENTITY} PROPERTIES EXTRA_CONNECTIONS "  - target: shop.Bank\n    id: extra")\n';
  const files = {
    "CMakeLists.txt": programs + extra + image("init"),
    "init.yaml.in": `${init}@INIT_Till_ENTITY_CONNECTIONS+@\n@INIT_EXTERNAL_ENTITIES@`,
    "till.cpp": `${connect('"kl.VfsNet"')} void g() { ServiceLocatorGetRiid(h, "vfs.x"); } ${connect('"no"')}`,
    "bank.c": 'void f() { ServiceLocatorRegister("extra", NULL, 0, &i); }',
  };
  expect(wrong(files)).toEqual(["no"]);
});
