import { expect, test } from "vitest";
import { Projection } from "../../src/analysis/proof/search/projection.js";
import { Budget } from "../../src/analysis/proof/solver/budget.js";
import { Solver } from "../../src/analysis/proof/solver/solver.js";
import { loadZ3 } from "../../src/analysis/proof/solver/z3.js";
import { add, operate, select } from "../../src/analysis/proof/terms/integers.js";
import { and, compare, not, or } from "../../src/analysis/proof/terms/logic.js";
import { Ranges } from "../../src/analysis/proof/terms/ranges.js";
import { Valuation } from "../../src/analysis/proof/terms/rewrite.js";
import { Symbols } from "../../src/analysis/proof/terms/symbols.js";
import { constant } from "../../src/analysis/proof/terms/term.js";
import { createRandom } from "../reference/random.js";
import { effort } from "../support/effort.js";

const formulas = 300 * effort;
// Wide enough that the solver does not just try every value.
const [low, high] = [-18, 21];
const all = Array.from({ length: high - low + 1 }, (_, index) => low + index);
const comparisons = { "==": (a, b) => a === b, "!=": (a, b) => a !== b, "<": (a, b) => a < b, ">=": (a, b) => a >= b };

/** A formula over a variable and a cell, with a plain function that means the same. */
function randomFormula(seed: number) {
  const { pick, oneOf } = createRandom(seed);
  const [symbols, domain] = [new Symbols(), Ranges.between(BigInt(low), BigInt(high))];
  const [x, y] = [symbols.variable("x", domain), symbols.cell({ name: "y", domain, initial: 0n, isPerSid: false })];
  const both = (make, depth, build, mean) => {
    const [[a, f], [b, g]] = [make(depth - 1), make(depth - 1)];
    return [build(a, b), (...at) => mean(f(...at), g(...at))];
  };
  function int(depth: number) {
    const k = pick(all);
    return oneOf(
      [2, () => [constant(k), () => k]],
      [
        4,
        () =>
          pick([
            [x, (a) => a],
            [y, (_, b) => b],
          ]),
      ],
      [
        depth * 2,
        () =>
          both(
            int,
            depth,
            (a, b) => add(a, b, BigInt(k % 3)),
            (a, b) => a + (k % 3) * b + 0,
          ),
      ],
      [
        depth / 2,
        () =>
          both(
            int,
            depth,
            (a, b) => operate("product", a, b),
            (a, b) => a * b + 0,
          ),
      ],
      [
        depth / 2,
        () =>
          both(
            int,
            depth,
            (a, b) => operate("bitAnd", a, b),
            (a, b) => a & b,
          ),
      ],
      [
        depth / 2,
        () =>
          both(
            int,
            depth,
            (a, b) => operate("bitOr", a, b),
            (a, b) => a | b,
          ),
      ],
      [
        depth / 2,
        () => {
          const [[c, h], [a, f], [b, g]] = [bool(0), int(depth - 1), int(depth - 1)];
          return [select(c, a, b), (...at) => (h(...at) ? f : g)(...at)];
        },
      ],
    );
  }
  function bool(depth: number) {
    const [operator, mean] = pick(Object.entries(comparisons));
    return oneOf(
      [1, () => both(int, Math.min(depth, 1) + pick([1, 2]), (a, b) => compare(operator as never, a, b), mean)],
      [depth * 2, () => both(bool, depth, and, (a, b) => a && b)],
      [
        depth / 2,
        () =>
          both(
            bool,
            depth,
            (a, b) => or(not(a), b),
            (a, b) => !a || b,
          ),
      ],
    );
  }
  const [formula, holds] = bool(2);
  return { x, y, formula, holds, isPossible: all.some((a) => all.some((b) => holds(a, b))) };
}

test("the range stage is right wherever it decides, and a projection loses no state", () => {
  const answers = new Set();
  for (let seed = 0; seed < formulas; seed++) {
    const { x, y, formula, holds, isPossible } = randomFormula(seed);
    const solver = new Solver();
    const answer = solver.solve(formula);
    answers.add(typeof answer === "string" ? answer : "found");
    if (answer === "impossible") expect(isPossible, `seed ${seed}`).toBe(false);
    if (typeof answer !== "string")
      expect(holds(Number(answer.valueOf(x)), Number(answer.valueOf(y))), `seed ${seed}`).toBe(true);
    const projected = new Projection(solver, new Budget(1e6, "")).of(formula);
    const lost = all.filter(
      (b) => all.some((a) => holds(a, b)) && !new Valuation(new Map([[y, BigInt(b)]])).holds(projected),
    );
    expect(lost, `seed ${seed}`).toEqual([]);
  }
  expect(answers).toEqual(new Set(["found", "impossible", "undecided"]));
});

test("z3 decides the same formulas", { timeout: 60_000 + formulas * 100 }, async () => {
  const solve = await loadZ3();
  for (let seed = 0; seed < formulas / 30; seed++) {
    const { x, y, formula, holds, isPossible } = randomFormula(seed);
    const answer = solve(formula);
    const values = typeof answer === "string" ? undefined : new Valuation(answer);
    const outcome = values ? holds(Number(values.valueOf(x)), Number(values.valueOf(y))) : answer;
    expect(outcome, `seed ${seed}`).toBe(isPossible || "impossible");
  }
});
