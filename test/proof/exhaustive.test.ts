import { afterEach, expect, test, vi } from "vitest";
import { Evaluator } from "../../src/analysis/proof/symbolic/expressions.js";
import { symbolicModels } from "../../src/analysis/proof/symbolic/models/index.js";
import { effort } from "../support/effort.js";
import { faultsOf } from "./compare.js";
import { models } from "./small-policies.js";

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

// Each makes the prover miss some runs. The number is the first seed that was seen to show it.
const planted = [
  ["Base: `set_level` denies", 4, inModel("Base", "rules", "setLevel", () => false)],
  [
    "Pred: `<` is taken for `>`",
    34,
    inEvaluator("bool", "compare", (it) => ({ ...it, operator: it.operator.replace("<", ">") })),
  ],
  ["Bool: `||` is taken for `&&`", 39, inEvaluator("bool", "any", (it) => ({ ...it, kind: "all" }))],
  ["Math: `&` is taken for `|`", 34, inEvaluator("int", "and", (it) => ({ ...it, kind: "or" }))],
  ["Struct: a text has no size", 104, inEvaluator("int", "length", (it) => ({ ...it, kind: "literal", value: 0n }))],
  [
    "Regex: no text matches",
    14,
    inModel("Regex", "expressions", "match", (match, use) => match({ ...use, matches: () => false })),
  ],
  ["Flow: `enter` stays where it is", 10, inModel("Flow", "rules", "enter", withoutWrites)],
  ["HashSet: `add` stores nothing", 6, inModel("HashSet", "rules", "add", withoutWrites)],
  ["StaticMap: `commit` copies nothing", 42, inModel("StaticMap", "rules", "commit", withoutWrites)],
  [
    "Mic: data flows the other way",
    53,
    inModel("Mic", "rules", "send", (send, use) => send({ ...use, int: (at) => use.int(1 - at) })),
  ],
] as const;

const firstSeed = Number(process.env.NK_TS_SEED ?? 0);
// By default, the seeds on which each planted fault shows: so it is the fault that the search catches there.
const seeds =
  effort > 1
    ? Array.from({ length: 10 * effort }, (_, index) => firstSeed + index)
    : [...new Set(planted.map(([, seed]) => seed))];

afterEach(() => vi.restoreAllMocks());

test(
  "verdicts agree with an exhaustive search of the generated module",
  { timeout: 60_000 + seeds.length * 20_000 },
  async () => {
    const counts: Record<string, number> = {};
    const faults: string[] = [];
    for (const seed of seeds)
      faults.push(...(await faultsOf(seed, (verdict) => (counts[verdict] = (counts[verdict] ?? 0) + 1))));
    if (effort > 1) console.log(counts);
    expect(faults).toEqual([]);
    expect(Object.keys(counts)).toEqual(expect.arrayContaining(["proved", "violated in 1", "violated in 2"]));
    expect(counts.unknown ?? 0).toBeLessThan(seeds.length / 2);
  },
);

test.each(planted)("the search catches a planted unsoundness in %s", { timeout: 240_000 }, async (_, first, plant) => {
  plant();
  let caught: string | undefined;
  for (let seed = first; caught === undefined && seed < 400; seed += models.length)
    caught = (await faultsOf(seed)).find((fault) => fault.startsWith("a false proof"));
  expect(caught).toBeDefined();
});
