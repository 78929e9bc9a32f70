// Steps that keep a formula's meaning. The solver and the search over states are both built from them.
import { domainOf, linear, operationRange, sumRange } from "../terms/integers.js";
import { and, conjunctsOf, either, is, isIn, join } from "../terms/logic.js";
import { Ranges } from "../terms/ranges.js";
import { allLeavesOf, leavesOf, partsOf, Rewriter } from "../terms/rewrite.js";
import { type Bool, constant, type Fact, type Formula, type Int, isLeaf, type Leaf } from "../terms/term.js";
import type { Junction, Node, Selection, Varying } from "../terms/term.js";

/** A leaf with no more values than this is tried with each. */
const fewValues = 32n;

/** What the facts among a formula's conjuncts say of terms. */
export class Known {
  readonly #sets = new Map<Varying, Ranges>();
  readonly #derived = new Map<Varying, Ranges>();

  constructor(formula: Bool) {
    for (const part of conjunctsOf(formula)) if (part.kind === "in") this.#sets.set(part.term, part.set);
  }

  /** Holds every value that the term can have. */
  of(term: Int): Ranges {
    if (term.kind === "constant") return domainOf(term);
    const stated = this.#sets.get(term);
    return isLeaf(term) ? (stated ?? term.domain) : (stated?.intersect(this.fromParts(term)) ?? this.fromParts(term));
  }

  /** Without the fact about the term itself. */
  fromParts(term: Varying): Ranges {
    if (isLeaf(term) || term.kind === "select") return term.domain;
    let set = this.#derived.get(term);
    if (set === undefined) {
      const { min, max } =
        term.kind === "sum"
          ? sumRange(term.addends, (addend) => this.of(addend))
          : operationRange(term.kind, this.of(term.left), this.of(term.right));
      set = Ranges.between(min, max)
        .shifted(term.kind === "sum" ? term.offset : 0n)
        .intersect(term.domain);
      this.#derived.set(term, set);
    }
    return set;
  }
}

function settle(fact: Fact, possible: Ranges): Bool {
  return possible.intersect(fact.set).isEmpty ? false : possible.isWithin(fact.set) || fact;
}

/** Uses the facts that must hold on the rest of the formula, until nothing changes. */
export function propagate(given: Bool): Bool {
  for (let formula = given; ;) {
    if (typeof formula === "boolean" || formula.kind !== "and") return formula;
    const known = new Known(formula);
    const done = new Map<Formula, Bool>();
    const assume = (part: Formula): Bool => {
      if (part.kind === "in") return settle(part, known.of(part.term));
      let result = done.get(part);
      if (result === undefined) {
        const parts = part.parts.map(assume);
        done.set(part, (result = parts.every((it, index) => it === part.parts[index]) ? part : join(part.kind, parts)));
      }
      return result;
    };
    const before = formula.parts;
    const parts = before.map((part) =>
      part.kind !== "in" ? assume(part) : isLeaf(part.term) ? part : settle(part, known.fromParts(part.term)),
    );
    if (parts.every((part, index) => part === before[index])) return formula;
    formula = join("and", parts);
  }
}

/** Splits a formula into conjuncts of which no two share a leaf that `links`, or a text. */
export function componentsOf(formula: Formula, links: (leaf: Leaf) => boolean = () => true): Bool[] {
  if (formula.kind !== "and") return [formula];
  const leaders = formula.parts.map((_, index) => index);
  const leaderOf = (index: number): number => {
    let at = index;
    while (leaders[at] !== at) at = leaders[at] = leaders[leaders[at] ?? 0] ?? 0;
    return at;
  };
  const firstUse = new Map<Leaf | string, number>();
  formula.parts.forEach((part, index) => {
    for (const leaf of leavesOf(part).filter(links)) {
      const link = (leaf.kind === "variable" ? leaf.about?.text.name : undefined) ?? leaf;
      const first = firstUse.get(link);
      if (first === undefined) firstUse.set(link, index);
      else leaders[leaderOf(index)] = leaderOf(first);
    }
  });
  const groups = new Map<number, Formula[]>();
  formula.parts.forEach((part, index) => {
    if (groups.get(leaderOf(index))?.push(part) === undefined) groups.set(leaderOf(index), [part]);
  });
  return groups.size === 1 ? [formula] : [...groups.values()].map((parts) => join("and", parts));
}

export interface Definition {
  readonly leaf: Leaf;
  readonly value: Int;
}

/** A leaf that `isWanted`, and that one of the conjuncts sets equal to a term without it. */
export function definitionIn(formula: Bool, isWanted: (leaf: Leaf) => boolean): Definition | undefined {
  for (const part of conjunctsOf(formula)) {
    const total = part.kind === "in" ? part.set.single : undefined;
    if (part.kind !== "in" || total === undefined) continue;
    const addends = part.term.kind === "sum" ? part.term.addends : [{ factor: 1n, term: part.term }];
    for (const { factor, term: leaf } of addends) {
      if (!isLeaf(leaf) || !isWanted(leaf) || factor * factor !== 1n) continue;
      const others = addends.filter(({ term }) => term !== leaf);
      const value = linear(
        others.map((other) => [-factor * other.factor, other.term]),
        factor * total,
      );
      if (!allLeavesOf(value).has(leaf)) return { leaf, value };
    }
  }
  return undefined;
}

/** The formula without the defined leaf. */
export function define(formula: Bool, { leaf, value }: Definition, rewriter = Rewriter.of(leaf, value)): Bool {
  return and(rewriter.bool(formula), isIn(value, leaf.domain));
}

/** The alternatives with the fewest parts among a formula's conjuncts. */
export function narrowestChoice(formula: Bool): Junction | undefined {
  let best: Junction | undefined;
  for (const part of conjunctsOf(formula))
    if (part.kind === "or" && part.parts.length < (best?.parts.length ?? Infinity)) best = part;
  return best;
}

/** The formula with one of its conjuncts replaced. */
export function replacing(formula: Bool, old: Formula, replacement: Bool): Bool {
  return join("and", [...conjunctsOf(formula).filter((part) => part !== old), replacement]);
}

function selectionIn(term: Int | Bool): Node<Selection> | undefined {
  if (typeof term === "boolean" || term.kind === "constant") return undefined;
  if (term.kind === "select") return term;
  for (const part of partsOf(term)) {
    const found = selectionIn(part);
    if (found !== undefined) return found;
  }
  return undefined;
}

/**
 * Turns one fact about a calculation into alternatives: by a condition inside it, or by the values of a leaf that has
 * few. Undefined when there is no such fact.
 */
export function splitCalculation(formula: Bool): Bool | undefined {
  const known = new Known(formula);
  for (const fact of conjunctsOf(formula)) {
    if (fact.kind !== "in" || isLeaf(fact.term)) continue;
    const given = (old: Varying, value: Int): Bool => Rewriter.of(old, value).bool(fact);
    const selection = selectionIn(fact.term);
    if (selection !== undefined) {
      const { condition, then, otherwise } = selection;
      return replacing(formula, fact, either(condition, given(selection, then), given(selection, otherwise)));
    }
    const leaf = leavesOf(fact).find((it) => it.kind !== "entity" && known.of(it).size <= fewValues);
    if (leaf === undefined) continue;
    const cases = [...known.of(leaf).values()].map((value) => and(is(leaf, value), given(leaf, constant(value))));
    return replacing(formula, fact, join("or", cases));
  }
  return undefined;
}
