// A chain of operators is flat in the policy, but each of its links is one more level of a term.
import { expect, test } from "vitest";
import { Coverage } from "../../src/analysis/coverage/coverage.js";
import { leaveOutImpossible } from "../../src/analysis/coverage/impossible.js";
import { createMemoryHost, verify } from "../../src/index.js";
import { diff } from "../../src/operations/diff.js";
import { generateTests } from "../../src/operations/generate-tests.js";
import { runObservedTests } from "../../src/operations/test.js";
import { diagnose, errorsOf } from "../support/compile.js";

const call = "request dst=S endpoint=e method=M";
const deep = `${Array.from({ length: 20_000 }, () => "message.a").join(" | ")} > 0`;
const tooDeep = "the conditions are nested too deeply";

const filesOf = (condition: string, folder = "") => ({
  [`${folder}I.idl`]: "package I interface { M(in UInt32 a); }",
  [`${folder}S.edl`]: "task class S endpoints { e : I }",
  [`${folder}security.goals`]: `goal "deep" { never ${call} } goal "plain" { possible execute dst=S }`,
  [`${folder}security.psl`]: `use nk.basic._ use EDL S execute { grant () } ${call} { assert (${condition}) }
    assert { sequence { s <- execute dst=S  s ~> s : e.M {a : 7} } }`,
});

test("a goal on a term too deep is unknown, and the next is still judged", async () => {
  const { goals } = await verify(["."], { host: createMemoryHost(filesOf(deep)) });
  expect(goals).toMatchObject([{ verdict: "unknown", reason: tooDeep }, { verdict: "proved" }]);
});

test("`check` says that it could not judge such a term", () => {
  expect(diagnose(filesOf(`${deep} && message.a > 5) assert (message.a < 2`))).toContainEqual(
    expect.stringContaining("check-cut-short"),
  );
});

test("an access with such a term may be wider", async () => {
  const host = createMemoryHost({ ...filesOf("message.a == 1", "old/"), ...filesOf(deep, "new/") });
  const { isSafe, policies } = await diff("old", "new", { host });
  expect([isSafe, policies[0]!.accesses]).toMatchObject([false, [{ change: "changed", why: tooDeep }]]);
});

test("a gap in its coverage still counts", async () => {
  const coverage = new Coverage();
  await runObservedTests(["."], { host: createMemoryHost(filesOf(deep)) }, (policy) => coverage.observe(policy));
  await leaveOutImpossible(coverage);
  expect(coverage.statements.at(-1)).toMatchObject({ reached: 1, denied: 0, impossible: new Set() });
});

test("no tests are generated for it, and the error says why", async () => {
  const { diagnostics } = await generateTests(".", "pinned.psl", { host: createMemoryHost(filesOf(deep)) });
  expect(errorsOf(diagnostics)).toEqual([expect.stringContaining(tooDeep)]);
});
