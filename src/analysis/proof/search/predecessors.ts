import type { Budget } from "../solver/budget.js";
import { propagate } from "../solver/simplify.js";
import type { Solver } from "../solver/solver.js";
import { affects, Store } from "../symbolic/store.js";
import { linear } from "../terms/integers.js";
import { and, conjunctsOf, equal, isIn, not } from "../terms/logic.js";
import { allLeavesOf, Rewriter } from "../terms/rewrite.js";
import { type Bool, constant, type Family, type Int, keyOf, type Leaf, type Varying } from "../terms/term.js";
import type { Cube } from "./cube.js";
import { Cubes } from "./cubes.js";
import type { Move, System } from "./system.js";

export interface Predecessor {
  readonly cube: Cube;
  /** The entity that each of the move's variables is. */
  readonly roles: ReadonlyMap<Leaf, Leaf>;
}

/** A move and the cube after it, while the move's SIDs are being given to entities. */
interface Draft {
  readonly guard: Bool;
  /** The cube, in terms of the state before the move. */
  readonly wanted: Bool;
  readonly entities: readonly Leaf[];
  readonly roles: ReadonlyMap<Leaf, Leaf>;
}

/** Finds the states from which one move leads into a cube. */
export class Predecessors<M extends Move> {
  readonly #system: System<M>;
  readonly #budget: Budget;
  readonly #cubes: Cubes;
  readonly #writers = new Map<Family, readonly M[]>();
  /** Each remembers its results, and the same facts come again and again. */
  readonly #rewriters = new Map<M | string, Rewriter>();
  readonly #order: ReadonlyMap<M, number>;

  constructor(system: System<M>, solver: Solver, budget: Budget) {
    this.#system = system;
    this.#budget = budget;
    this.#cubes = new Cubes(system, solver, budget);
    this.#order = new Map(system.moves.map((move, index) => [move, index]));
  }

  /** The cubes of a formula about the state. */
  of(target: Bool): Generator<Predecessor> {
    return this.#bind({ guard: target, wanted: true, entities: this.#system.named, roles: new Map() }, [], undefined);
  }

  /** The moves that may lead into the cube from outside it, in the system's order. */
  movesInto({ formula }: Cube, isFree: boolean): M[] {
    const found = new Set<M>();
    for (const fact of conjunctsOf(formula)) {
      const set =
        fact.kind === "in" && fact.term.kind === "cell" && fact.term.keys.every(isSettled) ? fact.set : undefined;
      for (const cell of allLeavesOf(fact)) {
        if (cell.kind !== "cell") continue;
        const { family } = cell;
        const helps = (value: Int = constant(family.initial)): boolean =>
          set === undefined || isIn(value, set) !== false;
        for (const move of this.#writersOf(family)) {
          if (move.isFree !== isFree || found.has(move)) continue;
          if (move.writes.some((write) => affects(write, family) && helps(write.value))) found.add(move);
        }
      }
    }
    return [...found].sort((a, b) => (this.#order.get(a) ?? 0) - (this.#order.get(b) ?? 0));
  }

  /** It leaves out the states in which the move does nothing to the cube, since the cube has those. */
  by(move: M, cube: Cube): Generator<Predecessor> {
    const { symbols, named } = this.#system;
    const rewinder = this.#rewriter(move, () => new Store(symbols, move.writes).rewinder());
    const wanted = rewinder.bool(cube.formula);
    const draft = { guard: move.guard, wanted, entities: [...named, ...cube.profiles.keys()], roles: new Map() };
    // The SIDs that it writes to come first, since most choices of them change nothing.
    const sids = [...move.writes.flatMap(({ keys }) => keys.slice(0, 1)), symbols.src, symbols.dst];
    const used = allLeavesOf(move.guard, allLeavesOf(wanted));
    const variables = sids.filter((sid): sid is Leaf => sid.kind === "variable" && used.has(sid));
    return this.#bind(draft, [...new Set(variables)], cube.formula);
  }

  #rewriter(key: M | string, create: () => Rewriter): Rewriter {
    const rewriter = this.#rewriters.get(key) ?? create();
    this.#rewriters.set(key, rewriter);
    return rewriter;
  }

  #writersOf(family: Family): readonly M[] {
    const writers =
      this.#writers.get(family) ?? this.#system.moves.filter(({ writes }) => writes.some((it) => affects(it, family)));
    this.#writers.set(family, writers);
    return writers;
  }

  *#bind(draft: Draft, pending: readonly Leaf[], unchanged: Bool | undefined): Generator<Predecessor> {
    const { guard, wanted, entities, roles } = draft;
    this.#budget.spend(1 + conjunctsOf(wanted).length);
    const formula = wanted === unchanged ? false : and(guard, wanted);
    if (formula === false) return;
    const sid = pending[0] ?? unboundSidIn(formula);
    if (sid === undefined) {
      for (const cube of this.#cubes.of(this.#countPools(propagate(formula), entities))) yield { cube, roles };
      return;
    }
    const { symbols } = this.#system;
    let index = 0;
    while (entities.includes(symbols.entity(index))) index++;
    const fresh = symbols.entity(index);
    // The first that works is the one that a trace shows: the kernel needs no start, and a new SID reads more plainly.
    for (const entity of [...entities.slice(0, 1), fresh, ...entities.slice(1)]) {
      const isRole = sid.kind === "variable" && sid.about === undefined;
      const rewriter = this.#rewriter(`${keyOf(sid)} ${entity.id}`, () =>
        isRole ? Rewriter.of(sid, entity, symbols) : this.#rekeying(sid, entity),
      );
      const others = entities.filter((other) => other !== entity);
      const identity = isRole
        ? isIn(entity, sid.domain)
        : and(equal(entity, sid), ...others.map((it) => not(equal(it, sid))));
      const next = {
        guard: and(rewriter.bool(guard), identity),
        wanted: rewriter.bool(wanted),
        entities: entity === fresh ? [...entities, fresh] : entities,
        roles: isRole ? new Map(roles).set(sid, entity) : roles,
      };
      yield* this.#bind(next, pending.slice(1), unchanged);
    }
  }

  /** Moves the cells of a SID that is calculated to an entity. */
  #rekeying(sid: Int, entity: Leaf): Rewriter {
    const { symbols } = this.#system;
    return new Rewriter((term) => {
      const [first, ...entry] = term.kind === "cell" ? term.keys : [];
      return term.kind === "cell" && first && keyOf(first) === keyOf(sid)
        ? symbols.cell(term.family, [entity, ...entry])
        : undefined;
    }, symbols);
  }

  /** A pool is taken by the entities that hold it, and by any number of other SIDs: those can end at any time. */
  #countPools(formula: Bool, entities: readonly Leaf[]): Bool {
    const { symbols, pools } = this.#system;
    const counts = new Map<Varying, Int>();
    for (const { holds, taken } of pools) {
      if (!allLeavesOf(formula).has(symbols.cell(taken))) continue;
      const shares = [symbols.variable(taken.name, taken.domain), ...entities.map((it) => symbols.cell(holds, [it]))];
      counts.set(symbols.cell(taken), linear(shares.map((share) => [1n, share])));
    }
    if (counts.size === 0) return formula;
    const bounds = [...counts].map(([{ domain }, count]) => isIn(count, domain));
    return and(new Rewriter((term) => counts.get(term)).bool(formula), ...bounds);
  }
}

/** No move changes which cell such a key picks. */
function isSettled(key: Int): boolean {
  return ![...allLeavesOf(key)].some(({ kind }) => kind === "cell");
}

function unboundSidIn(formula: Bool): Int | undefined {
  for (const leaf of allLeavesOf(formula)) {
    const sid = leaf.kind === "cell" ? leaf.keys[0] : undefined;
    if (sid !== undefined && sid.kind !== "entity") return sid;
  }
  return undefined;
}
