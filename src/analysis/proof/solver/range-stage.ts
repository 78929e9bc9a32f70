// The first stage of the solver. It settles what ranges of values can settle, and leaves the rest undecided.
import { and, conjunctsOf, isIn, not } from "../terms/logic.js";
import { leavesOf, Valuation } from "../terms/rewrite.js";
import { type Bool, constant, type Formula, isLeaf, type Leaf } from "../terms/term.js";
import { componentsOf, define, type Definition, definitionIn, Known, narrowestChoice } from "./simplify.js";
import { propagate, replacing, splitCalculation } from "./simplify.js";

/** Values that satisfy a formula. A leaf that is not listed has its simplest value. */
export type Values = ReadonlyMap<Leaf, bigint>;
export type Answer<Witness> = Witness | "impossible" | "undecided";

/** Cases tried for one question. */
const maxCases = 5000;

export class RangeStage {
  readonly #answers = new Map<Formula, Values | "impossible">();
  #casesLeft = 0;

  solve(formula: Bool): Answer<Values> {
    this.#casesLeft = maxCases;
    return this.#solve(formula);
  }

  #solve(given: Bool): Answer<Values> {
    const formula = propagate(given);
    if (typeof formula === "boolean") return formula ? new Map() : "impossible";
    const values = new Map<Leaf, bigint>();
    let isDecided = true;
    for (const component of componentsOf(formula)) {
      const answer = typeof component === "boolean" ? this.#solve(component) : this.#solveOnce(component);
      if (answer === "impossible") return answer;
      if (answer === "undecided") isDecided = false;
      else for (const [leaf, value] of answer) values.set(leaf, value);
    }
    return isDecided ? values : "undecided";
  }

  #solveOnce(formula: Formula): Answer<Values> {
    if (formula.kind === "in" && isLeaf(formula.term)) return new Map([[formula.term, formula.set.simplest]]);
    const answer = this.#answers.get(formula) ?? (--this.#casesLeft < 0 ? "undecided" : this.#solveLinked(formula));
    if (answer !== "undecided") this.#answers.set(formula, answer);
    return answer;
  }

  #solveLinked(formula: Formula): Answer<Values> {
    const definition = definitionIn(formula, ({ kind }) => kind !== "entity");
    if (definition !== undefined) return this.#solveWith(formula, definition);
    const choice = narrowestChoice(formula);
    if (choice === undefined) {
      const split = splitCalculation(formula);
      return split === undefined ? this.#guess(formula) : this.#solve(split);
    }
    let verdict: Answer<Values> = "impossible";
    let untried: Bool = true;
    for (const part of choice.parts) {
      const answer = this.#solve(replacing(formula, choice, and(part, untried)));
      if (typeof answer !== "string") return answer;
      if (answer === "undecided") verdict = answer;
      if (part.kind === "in") untried = and(untried, not(part));
    }
    return verdict;
  }

  #solveWith(formula: Formula, definition: Definition): Answer<Values> {
    const rest = this.#solve(define(formula, definition));
    if (typeof rest === "string") return rest;
    return new Map(rest).set(definition.leaf, new Valuation(rest).valueOf(definition.value));
  }

  /** Tries the values at the edges of a leaf's range and of the facts about it. A miss proves nothing. */
  #guess(formula: Formula): Answer<Values> {
    const facts = conjunctsOf(formula).filter((part) => part.kind === "in");
    const known = new Known(formula);
    const [leaf] = leavesOf(formula).toSorted((a, b) => Number(known.of(a).size - known.of(b).size));
    if (leaf === undefined) return "undecided";
    const possible = known.of(leaf);
    const edges = facts.flatMap(({ set }) => [set.min, set.max]);
    const guesses = new Set([possible.simplest, possible.simplest + 1n, possible.min, ...edges, possible.max]);
    for (const value of [...guesses].filter((it) => isIn(constant(it), possible)).slice(0, 6)) {
      const answer = this.#solveWith(formula, { leaf, value: constant(value) });
      if (typeof answer !== "string") return answer;
    }
    return "undecided";
  }
}
