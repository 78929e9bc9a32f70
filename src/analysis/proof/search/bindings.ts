import type { Budget } from "../solver/budget.js";
import { propagate } from "../solver/simplify.js";
import { Store } from "../symbolic/store.js";
import { linear } from "../terms/integers.js";
import { and, equal, isIn, not } from "../terms/logic.js";
import { allLeavesOf, leavesOf, Rewriter } from "../terms/rewrite.js";
import { type Bool, type Int, keyOf, type Leaf, type Varying } from "../terms/term.js";
import type { Move, System } from "./system.js";

/** A formula in which the SID of every cell is an entity. */
export interface Case {
  readonly formula: Bool;
  /** The entity that each of the move's variables is. */
  readonly roles: ReadonlyMap<Leaf, Leaf>;
}

/** A move and what must hold after it, while the move's SIDs are being given to entities. */
interface Draft {
  readonly guard: Bool;
  /** What must hold, in terms of the state before the move. */
  readonly wanted: readonly Bool[];
  readonly entities: readonly Leaf[];
  readonly roles: ReadonlyMap<Leaf, Leaf>;
}

/** Splits a move into cases, by which entity each of its SIDs is: one that is known already, or a new one. */
export class Bindings {
  readonly #system: System<Move>;
  readonly #budget: Budget;
  /** Each remembers its results, and the same facts come again and again. */
  readonly #rewriters = new Map<Move | string, Rewriter>();

  constructor(system: System<Move>, budget: Budget) {
    this.#system = system;
    this.#budget = budget;
  }

  of(formula: Bool): Generator<Case> {
    return this.#bind({ guard: formula, wanted: [], entities: this.#system.named, roles: new Map() }, [], undefined);
  }

  /** When the move makes some facts hold. It leaves out the cases in which it does not touch them. */
  before(move: Move, facts: readonly Bool[], entities: readonly Leaf[]): Generator<Case> {
    const { symbols } = this.#system;
    const rewinder = this.#rewriter(move, () => new Store(symbols, move.writes).rewinder());
    const wanted = facts.map((fact) => rewinder.bool(fact));
    // The SIDs that it writes to come first, since most choices of them change nothing.
    const sids = [...move.writes.flatMap(({ keys }) => keys.slice(0, 1)), symbols.src, symbols.dst];
    const isUsed = (sid: Leaf): boolean => leavesOf(move.guard).includes(sid) || allLeavesOf(move.guard).has(sid);
    const variables = [...new Set(sids)].filter((sid): sid is Leaf => sid.kind === "variable" && isUsed(sid));
    return this.#bind({ guard: move.guard, wanted, entities, roles: new Map() }, variables, facts);
  }

  #rewriter(key: Move | string, create: () => Rewriter): Rewriter {
    const rewriter = this.#rewriters.get(key) ?? create();
    this.#rewriters.set(key, rewriter);
    return rewriter;
  }

  *#bind(draft: Draft, pending: readonly Leaf[], unchanged: readonly Bool[] | undefined): Generator<Case> {
    const { guard, wanted, entities, roles } = draft;
    this.#budget.spend(1 + (wanted.length >>> 2));
    const formula = pending.length > 0 ? guard : and(guard, ...wanted);
    if (formula === false) return;
    const sid = pending[0] ?? unboundSidIn(formula);
    if (sid === undefined) {
      yield { formula: this.#countPools(propagate(formula), entities), roles };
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
      const bound = wanted.map((fact) => rewriter.bool(fact));
      if (bound.includes(false) || unchanged?.every((fact, at) => fact === bound[at]) === true) continue;
      const others = isRole ? [] : entities.filter((other) => other !== entity).map((other) => not(equal(other, sid)));
      const next = {
        guard: and(rewriter.bool(guard), isRole ? isIn(entity, sid.domain) : equal(entity, sid), ...others),
        wanted: bound,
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

function unboundSidIn(formula: Bool): Int | undefined {
  for (const leaf of allLeavesOf(formula)) {
    const sid = leaf.kind === "cell" ? leaf.keys[0] : undefined;
    if (sid !== undefined && sid.kind !== "entity") return sid;
  }
  return undefined;
}
