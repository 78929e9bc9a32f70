import { expect } from "vitest";
import { createMemoryHost, verify } from "../../src/index.js";
import { createRandom } from "../reference/random.js";
import { errorsOf, loadPolicy } from "../support/compile.js";
import { breaks, explore, shortestViolation } from "./exhaustive.js";
import { descriptions, models, randomGoal, randomPolicy } from "./small-policies.js";

const cases = new Map<number, ReturnType<typeof createCase>>();

/** The seed's remainder chooses the model that its policy is mostly about. */
function createCase(seed: number) {
  const random = createRandom(seed);
  const chosen = [models[seed % models.length], ...random.some([random.pick(models)], 0.25)];
  const { text, storesValues } = randomPolicy(random, chosen);
  const { createSecurityModule } = loadPolicy({ ...descriptions, "security.psl": text });
  const runs = explore(createSecurityModule());
  // Most random goals fall at the first event, so those that take longest are kept, beside some that seem to hold.
  const all = random
    .many(40, 40, () => randomGoal(random, chosen))
    .map((goal) => ({ goal, any: shortestViolation(runs, goal, true) }));
  const broken = all.filter(({ any }) => any !== undefined).sort((a, b) => b.any! - a.any!);
  const kept = [...broken.slice(0, 7), ...all.filter(({ any }) => any === undefined).slice(0, 4)];
  const expected = kept.map((it) => ({
    ...it,
    inTest: it.any === undefined ? undefined : shortestViolation(runs, it.goal, false),
  }));
  const written = kept.map(({ goal }, index) => `goal "${index}" ${goal.text}`).join("\n");
  const files = { ...descriptions, "security.psl": text, "security.goals": written };
  return { files, expected, createSecurityModule, isExact: !storesValues };
}

/** What the prover gets wrong on one seed. `count` is told of each verdict. */
export async function faultsOf(seed: number, count?: (verdict: string) => void) {
  const { files, expected, createSecurityModule, isExact } = cases.get(seed) ?? createCase(seed);
  if (cases.size < 20) cases.set(seed, { files, expected, createSecurityModule, isExact });
  if (process.env.NK_TS_SHOW) console.log(`${files["security.psl"]}\n${files["security.goals"]}`);
  const { diagnostics, goals } = await verify(["."], { host: createMemoryHost(files) });
  expect(errorsOf(diagnostics)).toEqual([]);
  return goals.flatMap(({ verdict, trace, reason }, index) => {
    const { goal, any, inTest } = expected[index];
    const lines = trace?.steps.map(({ text }) => text) ?? [];
    const length = lines.filter((line) => line.includes("~>")).length;
    count?.(verdict === "violated" ? `violated in ${Math.min(length, 3)}` : verdict);
    const faults = {
      "a false proof": verdict === "proved" && any !== undefined,
      "a trace that is no violation": verdict === "violated" && !breaks(createSecurityModule(), lines, goal),
      "a longer trace than needed": verdict === "violated" && length > (inTest ?? Infinity),
      "a trace that could have been a test": trace?.isTest === false && inTest !== undefined,
      [`no verdict, since ${reason}`]: verdict === "unknown" && isExact,
    };
    return Object.entries(faults).flatMap(([fault, isSo]) => (isSo ? `${fault}: seed ${seed}, goal ${index}` : []));
  });
}
