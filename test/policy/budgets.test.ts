import { expect, test } from "vitest";
import { createMemoryHost, generateModule, runTests } from "../../src/index.js";
import { buildAutomaton } from "../../src/policy/regex/automaton.js";
import { parseRegex } from "../../src/policy/regex/parse.js";
import { limits } from "../../src/source/limits.js";
import { diagnose, errorsOf, expectTestsToPass } from "../support/compile.js";
import { faultsOf, policy } from "./support.js";

const times = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, at) => line(at)).join("\n");
const matching = (object: string, pattern: string) =>
  `execute { deny (${object}.match {text : "", pattern : "${pattern}"}) }`;

test("patterns share one budget, whatever their objects", () => {
  const costly = (at: number) => `policy object re${at} : Regex {} ${matching(`re${at}`, `.*a...........${at}`)}`;
  expect(faultsOf(times(60, costly))).toEqual([expect.stringContaining("the work of building this policy's patterns")]);
});

test("an ordinary pattern takes nothing from it", () => {
  let work = 0;
  const source = "/var/(log|tmp)/app1234/[a-z_]+\\.(log|txt)";
  buildAutomaton(parseRegex(source).pattern, (steps) => (work += steps));
  expect(work).toBeLessThan(source.length * limits.regexFreeWork);
});

test("test data is encoded only to be run or generated, and then within one budget", async () => {
  const files = {
    "Api.idl": "package Api interface { Put(in array<string<8>, 1000000> names); }",
    "Server.edl": "task class Server endpoints { api : Api }",
    "security.psl": `use nk.base._ use EDL Server assert {\nsequence { ${times(80, () => "Server ~> Server : api.Put {}")} } }`,
  };
  const host = createMemoryHost(files);
  const refusal = [expect.stringMatching(/^security.psl:2:1 limit-exceeded: the size of the tests' messages/)];
  expect(diagnose(files)).toEqual([]);
  expect(generateModule("security.psl", { host }).ok).toBe(true);
  expect(errorsOf(generateModule("security.psl", { host, tests: true }).diagnostics)).toEqual(refusal);
  expect(errorsOf((await runTests(["."], { host })).diagnostics)).toEqual(refusal);
});

test("`finally` is checked for each class that a sequence gives its variables", async () => {
  const suite = (...classes: string[]) => `execute { grant () } request { grant () } assert {
    setup { s <- execute dst=lab.Server } ${classes.map((name) => `sequence { ${name && `s <- execute dst=${name}`} }`).join(" ")}
    finally { s ~> s : front.Put {} } }`;
  await expectTestsToPass(policy(suite("", "lab.Server", "lab.Server")));
  expect(faultsOf(suite("", "lab.Server", "lab.Client"))).toEqual([
    expect.stringContaining("no endpoint `front` in `lab.Client`"),
  ]);
});

test("many clients and endpoints are checked in full", () => {
  const count = 200;
  const files = {
    "Api.idl": "package Api interface { Get(); }",
    "Server.edl": `task class Server endpoints { ${times(count, (at) => `e${at} : Api`)} last : Api }`,
    "security.psl": `use nk.base._ use EDL Server ${times(
      count,
      (
        at,
      ) => `task class C${at} request src=C${at} dst=Server { grant () } response src=Server endpoint=e${at} { grant () }
        response src=Server dst=C${at} endpoint=e${at} { deny () }`,
    )}`,
  };
  expect(diagnose(files).map((line) => line.replace(/^\S+ /, ""))).toEqual(
    times(count, (at) => `response-denied: the response to \`last.Get\` and \`e${at}.Get\` is always denied`).split(
      "\n",
    ),
  );
});
