import type { Budget } from "../solver/budget.js";
import type { Solver } from "../solver/solver.js";
import { affects } from "../symbolic/store.js";
import { and, conjunctsOf, isIn, join } from "../terms/logic.js";
import { allLeavesOf } from "../terms/rewrite.js";
import { type Bool, constant, type Family, type Formula, type Int, keyOf, type Leaf } from "../terms/term.js";
import { Bindings, type Case } from "./bindings.js";
import type { Cube } from "./cube.js";
import { Splitter } from "./splitter.js";
import type { Move, System } from "./system.js";

export interface Predecessor<M> extends Pick<Case, "roles"> {
  readonly cube: Cube;
  /** Undefined for a cube of the target. */
  readonly move: M | undefined;
}

type Way<M> = Case & { readonly move: M };

/** Moves that write to the same families, and so touch the same facts of any cube. */
interface Group<M> {
  readonly moves: M[];
  readonly isFree: boolean;
  readonly touches: (fact: Formula) => boolean;
  /** By the facts that are touched and the cube's entities. The other facts are only carried along. */
  readonly ways: Map<string, { readonly found: Way<M>[]; readonly rest: Iterator<Way<M>, undefined> }>;
}

/** Finds the states from which one move leads into a cube. */
export class Predecessors<M extends Move> {
  readonly #system: System<M>;
  readonly #budget: Budget;
  readonly #splitter: Splitter;
  readonly #bindings: Bindings;
  readonly #groups = new Map<string, Group<M>>();

  constructor(system: System<M>, solver: Solver, budget: Budget) {
    this.#system = system;
    this.#budget = budget;
    this.#splitter = new Splitter(system, solver, budget);
    this.#bindings = new Bindings(system, budget);
    for (const move of system.moves) {
      const key = JSON.stringify([move.isFree, [...new Set(move.writes.map(({ family }) => family?.name))].sort()]);
      const group: Group<M> = this.#groups.get(key) ?? {
        moves: [],
        isFree: move.isFree,
        touches: touching(move),
        ways: new Map(),
      };
      this.#groups.set(key, group);
      group.moves.push(move);
    }
  }

  /** The cubes of a formula about the state. */
  *of(target: Bool): Generator<Predecessor<M>> {
    for (const { formula, roles } of this.#bindings.of(target))
      for (const cube of this.#splitter.of(this.#splitter.project(formula, []))) yield { cube, roles, move: undefined };
  }

  /** By the moves that are free, or by the others. It may leave out states that the cube has itself. */
  *into(cube: Cube, isFree: boolean): Generator<Predecessor<M>> {
    const facts = conjunctsOf(cube.formula);
    for (const group of this.#groups.values()) {
      const touched = group.isFree === isFree ? facts.filter(group.touches) : [];
      if (touched.length === 0) continue;
      const carried = facts.filter((fact) => !touched.includes(fact));
      const rest = join("and", carried);
      const contradicts = (part: Formula): boolean => {
        const held = part.kind === "in" && !group.touches(part) ? cube.facts.get(part.term) : undefined;
        return part.kind === "in" && held?.intersect(part.set).isEmpty === true;
      };
      for (const { formula, roles, move } of this.#waysTo(group, touched, cube)) {
        this.#budget.spend(0.5);
        if (conjunctsOf(formula).some(contradicts)) continue;
        for (const before of this.#splitter.of(and(formula, rest))) yield { cube: before, roles, move };
      }
    }
  }

  /** They are worked out only as far as they are asked for: the first start that works often covers the cube. */
  *#waysTo({ moves, ways }: Group<M>, touched: readonly Formula[], cube: Cube): Generator<Way<M>> {
    const entities = [...this.#system.named, ...[...cube.profiles.keys()].sort((a, b) => a.id - b.id)];
    const values = cube.leaves.filter(({ kind }) => kind === "value");
    const key = [...touched, ...entities, ...values].map(keyOf).join();
    const known = ways.get(key) ?? { found: [], rest: this.#findWays(moves, touched, entities, values) };
    ways.set(key, known);
    for (let at = 0; ; at++) {
      const way = known.found[at] ?? known.rest.next().value;
      if (way === undefined) return;
      yield (known.found[at] = way);
    }
  }

  *#findWays(
    moves: readonly M[],
    facts: readonly Formula[],
    entities: readonly Leaf[],
    values: readonly Leaf[],
  ): Generator<Way<M>, undefined> {
    const seen = new Set<Bool>([false]);
    for (const move of moves) {
      this.#budget.spend(0.25);
      if (!facts.some((fact) => mayBringAbout(move, fact))) continue;
      for (const { formula: open, roles } of this.#bindings.before(move, facts, entities)) {
        const formula = this.#splitter.project(open, values);
        if (seen.size < seen.add(formula).size) yield { formula, roles, move };
      }
    }
    return undefined;
  }
}

function familiesIn(term: Formula | Int): Family[] {
  return [...allLeavesOf(term)].flatMap((leaf) => (leaf.kind === "cell" ? leaf.family : []));
}

function touching({ writes }: Move): (fact: Formula) => boolean {
  const known = new Map<Formula, boolean>();
  return (fact) => {
    const touches = known.get(fact) ?? familiesIn(fact).some((family) => writes.some((it) => affects(it, family)));
    known.set(fact, touches);
    return touches;
  };
}

/** False only if the fact holds after the move just where it held before. The move must touch it. */
function mayBringAbout({ writes }: Move, fact: Formula): boolean {
  // Where a key is read from the state, a move can also change which cell is meant.
  if (fact.kind !== "in" || fact.term.kind !== "cell" || fact.term.keys.flatMap(familiesIn).length > 0) return true;
  const { family } = fact.term;
  return writes.some((it) => affects(it, family) && isIn(it.value ?? constant(family.initial), fact.set) !== false);
}
