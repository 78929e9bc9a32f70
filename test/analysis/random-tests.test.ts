// Generated tests are real runs, so they can refute a warning.
import { expect, test } from "vitest";
import { locate } from "../../src/diagnostics/span.js";
import { check, createMemoryHost } from "../../src/index.js";
import { generateTests } from "../../src/operations/generate-tests.js";
import { runObservedTests } from "../../src/operations/test.js";
import { descriptions, models, randomPolicy } from "../proof/small-policies.js";
import { createRandom } from "../reference/random.js";
import { effort } from "../support/effort.js";

const [count, first] = [3 * effort, Number(process.env.NK_TS_SEED ?? 3)];
const seeds = Array.from({ length: count }, (_, at) => first + at);

test.each(seeds)("the tests of random policy %i pass, and refute no warning", async (seed) => {
  const chosen = [models[seed % models.length]!, models[Math.floor(seed / models.length) % models.length]!];
  const policy = { ...descriptions, "security.psl": randomPolicy(createRandom(seed), [...new Set(chosen)]).text };
  const { generated } = await generateTests("security.psl", "tests.psl", { host: createMemoryHost(policy) });
  const host = createMemoryHost({ ...policy, "tests.psl": generated!.text });
  const seen = new Set<string>();
  const { ok, tests } = await runObservedTests(["tests.psl"], { host }, ({ sites }) => ({ calls, granted }) => {
    for (const { site, result } of calls) {
      const { line, column } = locate(sites[site.index]!.span);
      if (granted || result === "denied") seen.add(`${line}:${column} ${granted ? "grant" : "den"}`);
    }
  });
  expect([ok, tests.filter(({ failure }) => failure)]).toEqual([true, []]);
  const claims = check(["."], { host }).diagnostics.flatMap(({ message, location: { line, column } }) => {
    const never = /never (grant|den)/.exec(message)?.[1];
    return never ? `${line}:${column} ${never}` : [];
  });
  expect(claims.filter((it) => seen.has(it))).toEqual([]);
});
