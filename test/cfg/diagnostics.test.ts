import { expect, test } from "vitest";
import { createMemoryHost, generateModule } from "../../src/index.js";
import { CfgParser } from "../../src/syntax/cfg/parser.js";
import { diagnose, loadPolicy, readFolder } from "../support/compile.js";

const gate = readFolder("fixtures/cfg/gate");
const withPolicy = (text: string) => ({ ...gate, "security.cfg": `#include "machines.cfg"\n${text}` });
const classesOf = (files: Record<string, string>) =>
  loadPolicy(files, "security.cfg").createSecurityModule().classNames.toSorted();

test("the grammar passes Chevrotain's checks", () => {
  expect(() => new CfgParser({ validate: true })).not.toThrow();
});

test("the fixture is sound", () => {
  expect(diagnose(gate)).toEqual([]);
});

test.each([
  ["request { grant deny; }", "17 policy-misuse: `grant` takes no configuration"],
  ["request { barrier.allow; }", "11 policy-misuse: `allow` needs a list of states, such as `[idle]`"],
  ["request { barrier.enter [up, down]; }", "25 policy-misuse: `enter` needs a state"],
  ["request { barrier.allow [upp]; }", "26 unknown-value: unknown state `upp`"],
  ["request { barrier.allow {state : up}; }", "26 unknown-field: no key `state` in the configuration of `allow`"],
  ["request { barrier.allow {states : [], states : [up]}; }", "39 duplicate-name: duplicate key `states`"],
  ["request { barrier.init; }", "11 cfg-unknown-name: unknown `flow` policy `init`"],
  ["request { pass.restart (src); }", "11 cfg-unknown-name: unknown `flow2` policy `restart`"],
  ["request { barier.restart; }", "11 cfg-unknown-name: unknown family instance `barier`"],
  ["request { constructor; }", "11 cfg-unknown-name: unknown policy `constructor`"],
  ["request { whenUp (src); }", "19 policy-misuse: `whenUp` takes no argument"],
  ["request { spend; }", "11 policy-misuse: `spend` needs a domain"],
  ["request { spend (src, dst); }", "23 policy-misuse: `spend` takes one argument"],
  ["request { spend (ticket); }", "18 policy-misuse: `ticket` is not `src` or `dst`"],
  ["security { spend (dst); }", "19 policy-misuse: a `security` event has no `dst`"],
  ["request { barrier.state; }", "11 policy-misuse: `barrier.state` decides nothing by itself"],
  ["request { choice (whenUp) { _ : grant; } }", "19 policy-misuse: `whenUp` cannot lead a `choice`"],
  ["request { choice (barrier.state) { _ : grant; up : deny; } }", "36 policy-misuse: `_` must be the last case"],
  ["request { choice (barrier.state) { open : grant; } }", "36 unknown-value: unknown state `open`"],
  ["request src=visiter { deny; }", "13 description-not-found: cannot find the process class `visiter`"],
  ["request dst=gate, endpoint=gate { deny; }", "28 selector-mismatch: no endpoint `gate` in `Gate`"],
  [
    "request interface=Door, method=Show { spend (tiket); }",
    "46 unknown-field: no parameter `tiket` in the request of `Show`",
  ],
  ["policy grant = deny;", "8 duplicate-name: duplicate alias `grant`"],
  ["policy whenUp = grant;", "8 duplicate-name: duplicate alias `whenUp`"],
  ["policy a = a; request { a; }", "12 alias-cycle: the alias `a` is defined by itself"],
  ["use family f = flw {}; request { f.restart; }", "16 cfg-unknown-name: unknown family `flw`"],
  ["use family f = base {};", "21 policy-misuse: the `base` family takes no configuration"],
  [
    "use family f = flow {states : [a], initial : a}; request { f.restart; }",
    "21 missing-field: missing `transitions`",
  ],
  [
    "use family f = ocap {}; policy a = f.initR; request { a; }",
    "16 unsupported-family: the `ocap` family is not supported",
  ],
  [
    '#include <kss/server/era.cfg>\nuse family f = era "f";',
    "10 unsupported-family: the `era` family is not supported",
  ],
  ['#include "lost.cfg"\nrequest { lost; }', "10 include-not-found: cannot find the included file `lost.cfg`"],
  ["policy a = ; request { a; }", "12 syntax: expected a name, found `;`"],
  ["request { }", "11 syntax: expected a policy, found `}`"],
  [
    "#define OPEN",
    "1 syntax: expected a declaration, such as `#include`, `use family`, `policy` or `request`, found `#define`",
  ],
])("%s", (text, expected) => {
  expect(diagnose(withPolicy(text))).toEqual([`security.cfg:2:${expected}`]);
});

test("parsing goes on after a fault", () => {
  const places = diagnose(withPolicy("request dst= { grant; }\npolicy x = ;\nrequest { grnat; }"));
  expect(places.map((line) => line.split(": ")[0])).toEqual([
    "security.cfg:2:14 syntax",
    "security.cfg:3:12 syntax",
    "security.cfg:4:11 cfg-unknown-name",
  ]);
});

test.each([
  ["nesting", `policy a = grant ${"[".repeat(5000)}`],
  ["choices", `request { ${"choice (barrier.state) { up : ".repeat(5000)}`],
  ["aliases", Array.from({ length: 600 }, (_, n) => `policy a${n} = a${n + 1};`).join("") + "policy a600 = grant;"],
])("there is a limit on %s", (_, text) => {
  expect(diagnose(withPolicy(text))).toEqual([expect.stringContaining("limit-exceeded")]);
});

test("an extension in capitals is not taken for PSL", () => {
  const { diagnostics } = generateModule("security.CFG", {
    host: createMemoryHost({ "security.CFG": "#include <kss/server/base.cfg>\nrequest { grant; }" }),
  });
  expect(diagnostics).toEqual([]);
});

test("PSL cannot name the families", () => {
  expect(diagnose({ "security.psl": "use nk.flow._\npolicy object f : flow2 {}" })).toEqual([
    "security.psl:2:19 unknown-model: unknown security model `flow2`",
  ]);
});

test("the classes beside the policy are known without being named, unless it lists its entities", () => {
  expect(classesOf(withPolicy(""))).toEqual(["Einit", "Gate", "Visitor", "kl.core.Core"]);
  expect(classesOf(withPolicy("entity gate; entity einit; entity core;"))).toEqual(["Einit", "Gate", "kl.core.Core"]);
});

test("a name in lower case is not guessed among several classes, or into a namespace", () => {
  const missing = ["security.cfg:2:13 description-not-found: cannot find the process class `hut`"];
  const files = withPolicy("request src=hut { grant; }");
  expect(diagnose({ ...files, "a/Hut.edl": "entity Hut", "b/HUT.edl": "entity HUT" })).toEqual(missing);
  expect(diagnose({ ...files, "Hut.edl": "entity app.Hut" })).toEqual(missing);
});

test("includes count once, are found with -I, and are inputs", () => {
  const files = {
    "app/security.cfg": '#include <site/a.cfg>\n#include "site/a.cfg"\nexecute { ok; }',
    "inc/site/a.cfg": '#include <kss/server/base.cfg>\n#include "a.cfg"\npolicy ok = grant;',
  };
  const options = { host: createMemoryHost(files), includeDirs: ["inc"], dependencyFile: "d" };
  const { diagnostics, outputs } = generateModule("app/security.cfg", options);
  expect(diagnostics).toEqual([]);
  expect(outputs.at(-1)?.text).toContain("inc/site/a.cfg");
});
