import { afterEach, expect, test, vi } from "vitest";
import { Evaluator } from "../../src/analysis/proof/symbolic/expressions.js";
import { symbolicModels } from "../../src/analysis/proof/symbolic/models/index.js";
import { faultsOf } from "./compare.js";
import { models } from "./small-policies.js";

const policies = Number(process.env.NK_TS_POLICIES ?? 15);
const firstSeed = Number(process.env.NK_TS_SEED ?? 0);

afterEach(() => vi.restoreAllMocks());

test(
  "verdicts agree with an exhaustive search of the generated module",
  { timeout: 60_000 + policies * 5000 },
  async () => {
    const counts: Record<string, number> = {};
    const faults: string[] = [];
    for (let seed = firstSeed; seed < firstSeed + policies; seed++)
      faults.push(...(await faultsOf(seed, (verdict) => (counts[verdict] = (counts[verdict] ?? 0) + 1))));
    if (process.env.NK_TS_POLICIES) console.log(counts);
    expect(faults).toEqual([]);
    expect(Object.keys(counts)).toEqual(
      expect.arrayContaining(["proved", "violated in 1", "violated in 2", "violated in 3"]),
    );
    expect(counts.unknown ?? 0).toBeLessThan(policies / 2);
  },
);

const inModel = (name: string, group: string, method: string, spoil) => () => {
  const create = symbolicModels[name];
  vi.spyOn(symbolicModels, name).mockImplementation((object) => {
    const model = create(object);
    return { ...model, [group]: { ...model[group], [method]: (use) => spoil(model[group][method], use) } };
  });
};
const inEvaluator = (method: "bool" | "int", kind: string, spoil) => () => {
  const evaluate = Evaluator.prototype[method];
  vi.spyOn(Evaluator.prototype, method).mockImplementation(function (this: Evaluator, node) {
    return evaluate.call(this, node.kind === kind ? spoil(node) : node);
  } as never);
};
const withoutWrites = (rule, use) => rule({ ...use, write() {} });

// Each makes the prover miss some runs. The number is a seed whose policy uses the model.
test.each([
  ["Base: `set_level` denies", 4, inModel("Base", "rules", "setLevel", () => false)],
  [
    "Pred: `<` is taken for `>`",
    4,
    inEvaluator("bool", "compare", (it) => ({ ...it, operator: it.operator.replace("<", ">") })),
  ],
  ["Bool: `||` is taken for `&&`", 4, inEvaluator("bool", "any", (it) => ({ ...it, kind: "all" }))],
  ["Math: `&` is taken for `|`", 4, inEvaluator("int", "and", (it) => ({ ...it, kind: "or" }))],
  ["Struct: a text has no size", 4, inEvaluator("int", "length", (it) => ({ ...it, kind: "literal", value: 0n }))],
  [
    "Regex: no text matches",
    4,
    inModel("Regex", "expressions", "match", (match, use) => match({ ...use, matches: () => false })),
  ],
  ["Flow: `enter` stays where it is", 0, inModel("Flow", "rules", "enter", withoutWrites)],
  ["HashSet: `add` stores nothing", 1, inModel("HashSet", "rules", "add", withoutWrites)],
  ["StaticMap: `commit` copies nothing", 2, inModel("StaticMap", "rules", "commit", withoutWrites)],
  ["Mic: `create` gives no level", 3, inModel("Mic", "rules", "create", withoutWrites)],
])("the search catches a planted unsoundness in %s", { timeout: 120_000 }, async (name, first, plant) => {
  plant();
  let caught: string | undefined;
  for (let seed = first; caught === undefined && seed < 400; seed += models.length)
    caught = (await faultsOf(seed)).find((fault) => fault.startsWith("a false proof"));
  if (process.env.NK_TS_POLICIES) console.log(name, caught);
  expect(caught).toBeDefined();
});
