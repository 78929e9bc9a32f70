import type { Budget } from "../solver/budget.js";
import { define, definitionIn, narrowestChoice, propagate, replacing, splitCalculation } from "../solver/simplify.js";
import type { Solver } from "../solver/solver.js";
import { and, conjunctsOf, isIn, join } from "../terms/logic.js";
import { Ranges } from "../terms/ranges.js";
import { allLeavesOf, leavesOf, Rewriter } from "../terms/rewrite.js";
import { anySid, validSids } from "../terms/symbols.js";
import { type Bool, type Fact, type Int, isLeaf, type Leaf, type Varying } from "../terms/term.js";
import { Cube, ownerOf } from "./cube.js";
import { Projection } from "./projection.js";
import type { Move, System } from "./system.js";

/** With more SIDs than this to choose from, one that has no state can be taken to exist. */
const plenty = 64n;

/** Turns formulas into cubes. The SID of each cell in them must be an entity. */
export class Splitter {
  readonly #system: System<Move>;
  readonly #solver: Solver;
  readonly #budget: Budget;
  readonly #projection: Projection;

  constructor(system: System<Move>, solver: Solver, budget: Budget) {
    this.#system = system;
    this.#solver = solver;
    this.#budget = budget;
    this.#projection = new Projection(solver, budget);
  }

  /** It holds wherever some values of the variables satisfy the formula. `values` are in use beside it. */
  project(formula: Bool, values: readonly Leaf[]): Bool {
    return this.#projection.of(this.#followEntries(formula, values));
  }

  /** A variable in an entry of a set outlives its event, as a value. */
  #followEntries(formula: Bool, values: readonly Leaf[]): Bool {
    const { symbols } = this.#system;
    const kept = [...entryLeavesOf(formula)].filter(({ kind }) => kind === "variable");
    if (kept.length === 0) return formula;
    const used = allLeavesOf(formula, new Set(values));
    const renamed = new Map<Varying, Int>();
    let index = 0;
    for (const variable of kept) {
      while (used.has(symbols.value(index))) index++;
      renamed.set(variable, symbols.value(index++));
    }
    const bounds = [...renamed].map(([{ domain }, value]) => isIn(value, domain));
    return and(new Rewriter((term) => renamed.get(term), symbols).bool(formula), ...bounds);
  }

  /** Together they hold every state that satisfies a formula without variables. */
  *of(given: Bool): Generator<Cube> {
    const { symbols, named } = this.#system;
    const formula = propagate(given);
    if (formula === false) return;
    this.#budget.spend(1 + conjunctsOf(formula).length);
    const choice = narrowestChoice(formula);
    if (choice !== undefined) {
      for (const part of choice.parts) yield* this.of(replacing(formula, choice, part));
      return;
    }
    const definition = definitionIn(formula, ({ kind }) => kind === "value");
    const next = definition
      ? define(formula, definition, Rewriter.of(definition.leaf, definition.value, symbols))
      : (splitCalculation(formula) ?? this.#withoutLooseValues(formula));
    if (next !== formula) {
      yield* this.of(next);
      return;
    }
    const facts = conjunctsOf(formula).filter((part) => part.kind === "in");
    if (facts.some((fact) => this.#lacksHolder(fact, facts))) return;
    if (facts.some(({ term }) => !isLeaf(term)) && !this.#solver.mayHold(formula)) return;
    const needed = this.#needed(facts);
    if (needed !== undefined)
      yield new Cube(
        needed.length === facts.length && needed.every((it, at) => it === facts[at]) ? formula : join("and", needed),
        named,
      );
  }

  /** No run has an entry in a set without its table, and the search would be long in finding that out. */
  #lacksHolder({ term, set }: Fact, facts: readonly Fact[]): boolean {
    if (term.kind !== "cell" || term.family.within === undefined || set.has(term.family.initial)) return false;
    const holder = this.#system.symbols.cell(term.family.within, term.keys.slice(0, 1));
    return facts.some((it) => it.term === holder && it.set.single === term.family.within?.initial);
  }

  /** A value that is in no entry any more is free, like a variable. */
  #withoutLooseValues(formula: Bool): Bool {
    const { symbols } = this.#system;
    if (!leavesOf(formula).some(({ kind }) => kind === "value")) return formula;
    const inEntries = entryLeavesOf(formula);
    const loose = (term: Varying): Int | undefined =>
      term.kind === "value" && !inEntries.has(term) ? symbols.variable(`value ${term.index}`, term.domain) : undefined;
    const freed = new Rewriter(loose).bool(formula);
    return freed === formula ? formula : this.#projection.of(freed);
  }

  /** Leaves out what follows from entities being distinct and plentiful. Undefined if that contradicts the facts. */
  #needed(facts: readonly Fact[]): Bool[] | undefined {
    const { named, unique } = this.#system;
    const singles = (isWanted: (term: Varying) => boolean): bigint[] =>
      facts.flatMap(({ term, set }) => (isWanted(term) ? (set.single ?? []) : []));
    const sids = singles(({ kind }) => kind === "entity");
    const held = singles((term) => term.kind === "cell" && term.family === unique?.family);
    const claimed = [sids, held.filter((value) => unique?.values.has(value))];
    if (claimed.some((values) => new Set(values).size < values.length)) return undefined;

    const matters = new Set(named);
    for (const fact of facts) {
      const { term, set } = fact;
      const isBlank = term.kind === "cell" ? set.has(term.family.initial) : set.size > plenty;
      if (!isBlank || ownerOf(fact) === undefined) allLeavesOf(fact, matters);
    }
    return facts.flatMap((fact) => {
      const { term, set } = fact;
      const owner = ownerOf(fact);
      if (owner !== undefined && !matters.has(owner)) return [];
      return term.kind === "entity" && set.single === undefined ? isIn(term, widenedSids(set, sids)) : fact;
    });
  }
}

/** Only a valid SID ever gets state, so the move that gives it some will say that again. */
function widenedSids(set: Ranges, taken: readonly bigint[]): Ranges {
  const invalid = set.max === validSids.max ? anySid.minus(validSids) : Ranges.none;
  return Ranges.from([...set.parts, ...invalid.parts, ...Ranges.only(taken).parts]);
}

function entryLeavesOf(formula: Bool): Set<Leaf> {
  const found = new Set<Leaf>();
  for (const leaf of allLeavesOf(formula))
    if (leaf.kind === "cell") for (const key of leaf.keys.slice(1)) allLeavesOf(key, found);
  return found;
}
