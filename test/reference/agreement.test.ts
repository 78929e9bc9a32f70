import { expect, test } from "vitest";
import { createMemoryHost, generateModule } from "../../src/index.js";
import { effort } from "../support/effort.js";
import { linkPackage, scratch } from "../support/scratch.js";
import { typeErrors } from "../support/type-errors.js";
import { compare, decisionsPerPolicy, filesOf } from "./compare.js";
import { casts } from "./operators.js";
import { createRandom } from "./random.js";
import { randomPolicy } from "./random-policy.js";
import { eventKinds, externals } from "./world.js";

const decisions = 40_000 * effort;
const firstSeed = Number(process.env.NK_TS_SEED ?? 0);

const each = (prefix: string, names: string, ...results: string[]) =>
  names.split(" ").flatMap((name) => results.map((result) => `${prefix}${name} ${result}`));

/** What a sample must have shown for agreement on it to mean something. */
const required = [
  ...["no-rule", "rule-denied", "expression-failed", "invalid-message", "audited", "not audited"],
  ...each("", eventKinds.join(" "), "granted", "denied"),
  ...each("", "kl.core.Core kl.Vfs far.Away", "granted", "rule-denied", "no-rule"),
  ...each("Base.", "grant set_level", "granted"),
  ...each("", "Base.assert Base.deny Bool.assert", "granted", "denied"),
  ...each("HashSet.", "init fini add remove", "granted", "denied"),
  ...each("StaticMap.", "init fini set commit rollback", "granted", "denied"),
  ...each("Flow.", "init fini enter allow", "granted", "denied"),
  ...each("Mic.", "create delete execute upgrade call invoke read write", "granted", "denied"),
  ...each("", "HashSet.contains StaticMap.get StaticMap.get_uncommitted", "evaluated", "failed"),
  ...each("", "Flow.query Mic.query_level field element", "evaluated", "failed"),
  ...each("", "== != < <= > >= ! && || ==> pred.empty Regex.match HashSet.contains", "true", "false"),
  ...each("bool.", "all any cond", "true", "false"),
  ...each("", "+ - * & | ~ size math.neg math.abs math.sum math.product Regex.select", "evaluated"),
  ...casts.map(([name]) => `${name} evaluated`),
];

test("the generated module agrees with the reference evaluator", { timeout: 60_000 + decisions }, () => {
  const seen = new Map<string, number>();
  const least = Math.ceil(decisions / decisionsPerPolicy);
  const missing = () => required.filter((fact) => !seen.has(fact));
  let policies = 0;
  // Some facts are rare, so the sample grows until it has shown them.
  while (policies < least || (missing().length > 0 && policies < 3 * least))
    compare(firstSeed + policies++, (fact) => seen.set(fact, (seen.get(fact) ?? 0) + 1));

  const total = policies * decisionsPerPolicy;
  const granted = seen.get("granted") ?? 0;
  if (effort > 1) console.log(`${total} decisions on ${policies} policies agree; ${granted} granted`);
  expect(missing()).toEqual([]);
  expect(granted / total).toBeGreaterThan(0.15);
  expect(granted / total).toBeLessThan(0.85);
});

test("the modules and audit decoders of random policies pass the strictest type check", () => {
  const outputs = Array.from({ length: Math.min(40, Math.ceil(decisions / 5000)) }, (_, index) => {
    const host = createMemoryHost(filesOf(randomPolicy(createRandom(firstSeed + index))));
    const files = { outFile: `security${index}.ts`, auditFile: `audit${index}.ts` };
    const result = generateModule("security.psl", { host, includeDirs: ["."], externals, ...files });
    expect(result.outputs).toHaveLength(2);
    return result.outputs;
  });
  const folder = scratch(Object.fromEntries(outputs.flat().map(({ path, text }) => [path, text])));
  linkPackage(folder);
  expect(typeErrors(folder)).toBe("");
});
