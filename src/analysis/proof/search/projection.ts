import type { Budget } from "../solver/budget.js";
import {
  componentsOf,
  define,
  definitionIn,
  Known,
  propagate,
  replacing,
  splitCalculation,
} from "../solver/simplify.js";
import type { Solver } from "../solver/solver.js";
import { linear } from "../terms/integers.js";
import { conjunctsOf, isIn, join } from "../terms/logic.js";
import { Ranges } from "../terms/ranges.js";
import { leavesOf } from "../terms/rewrite.js";
import { type Bool, type Fact, type Formula, isLeaf, type Leaf } from "../terms/term.js";

function isVariable({ kind }: Leaf): boolean {
  return kind === "variable";
}

/**
 * Takes an event's variables out of a formula: the result holds wherever some values of theirs satisfy it. Where they
 * are tied to the state by more than an equation or one comparison, it may also hold elsewhere.
 */
export class Projection {
  readonly #solver: Solver;
  readonly #budget: Budget;
  readonly #results = new Map<Formula, Bool>();

  constructor(solver: Solver, budget: Budget) {
    this.#solver = solver;
    this.#budget = budget;
  }

  of(given: Bool): Bool {
    const formula = propagate(given);
    if (typeof formula === "boolean") return formula;
    const parts: Bool[] = [];
    for (const component of componentsOf(formula, isVariable)) {
      const part = typeof component === "boolean" ? component : this.#ofComponent(component);
      if (part === false) return false;
      parts.push(part);
    }
    return join("and", parts);
  }

  #ofComponent(formula: Formula): Bool {
    const leaves = leavesOf(formula);
    if (!leaves.some(isVariable)) return formula;
    let result = this.#results.get(formula);
    if (result === undefined) {
      this.#budget.spend(1 + conjunctsOf(formula).length);
      result = leaves.every(isVariable) ? this.#solver.mayHold(formula) : this.#ofMixed(formula);
      this.#results.set(formula, result);
    }
    return result;
  }

  #ofMixed(formula: Formula): Bool {
    const definition = definitionIn(formula, isVariable);
    const mixed = conjunctsOf(formula).filter((part) => !leavesOf(part).every(isVariable));
    const [choice] = mixed.filter((part) => part.kind === "or").sort((a, b) => sizeOf(a) - sizeOf(b));
    // A text's length and its matches depend on each other, so they stay until every case has been checked with them.
    const isOfText = definition?.leaf.kind === "variable" && definition.leaf.about !== undefined;
    if (definition !== undefined && (!isOfText || choice === undefined))
      return (!isOfText || this.#solver.mayHold(formula)) && this.of(define(formula, definition));
    if (choice?.kind === "or") {
      return join(
        "or",
        choice.parts.map((part) => this.of(replacing(formula, choice, part))),
      );
    }
    const facts = mixed.filter((part) => part.kind === "in");
    const others = conjunctsOf(formula).filter((part) => !mixed.includes(part));
    const isPlain = facts.length === 1 && facts.every(isLinearInVariables);
    const split = isPlain ? undefined : splitCalculation(join("and", [...facts, ...others.filter(isAboutLeaf)]));
    if (split !== undefined) return this.of(join("and", [split, ...others]));
    const known = new Known(formula);
    return (
      this.#solver.mayHold(formula) &&
      join(
        "and",
        facts.map((fact) => widened(fact, known)),
      )
    );
  }
}

function sizeOf(formula: Formula): number {
  return formula.kind === "in" ? 1 : formula.parts.length;
}

function isAboutLeaf(formula: Formula): boolean {
  return formula.kind === "in" && isLeaf(formula.term);
}

function isLinearInVariables({ term }: Fact): boolean {
  return term.kind === "sum" && term.addends.every((it) => isLeaf(it.term) || !leavesOf(it.term).some(isVariable));
}

/** What a fact about a sum still says of the addends without variables, given the values that the others can have. */
function widened({ term, set }: Fact, known: Known): Bool {
  if (term.kind !== "sum") return true;
  const kept = term.addends.filter((it) => !leavesOf(it.term).some(isVariable));
  let allowed = set.shifted(-term.offset);
  for (const { factor, term: addend } of term.addends.filter((it) => !kept.includes(it))) {
    const possible = known.of(addend);
    const parts = possible.parts.length * allowed.parts.length > 1000 ? [possible] : possible.parts;
    const gaps = parts.map(({ min, max }) =>
      factor > 0n ? [factor * min, factor * max] : [factor * max, factor * min],
    );
    allowed = Ranges.from(
      allowed.parts.flatMap(({ min, max }) =>
        gaps.map(([low = 0n, high = 0n]) => ({ min: min - high, max: max - low })),
      ),
    );
  }
  return isIn(linear(kept.map(({ factor, term: addend }) => [factor, addend])), allowed);
}
