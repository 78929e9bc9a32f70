import type { Pool, Write } from "../symbolic/store.js";
import type { Symbols } from "../terms/symbols.js";
import type { Bool, Family, Leaf } from "../terms/term.js";

/** One way in which the state can change. Its terms are about the state before it, and its variables are free. */
export interface Move {
  readonly guard: Bool;
  readonly writes: readonly Write[];
  /** It does not count towards a run's length, as a start does not. */
  readonly isFree: boolean;
}

/** All that a search knows: a state that starts with each cell at its family's initial value, and its moves. */
export interface System<M extends Move> {
  readonly symbols: Symbols;
  readonly moves: readonly M[];
  /** The entities that moves and the target speak of, numbered from 0. */
  readonly named: readonly Leaf[];
  readonly pools: readonly Pool[];
  /** Values that the cell of at most one SID can hold at a time. */
  readonly unique?: { readonly family: Family; readonly values: ReadonlySet<bigint> } | undefined;
}

/** A move in a run. */
export interface Step<M extends Move> {
  readonly move: M;
  /** For each variable that is a SID, a number that is the same for the same SID in the whole run. */
  readonly roles: ReadonlyMap<Leaf, number>;
}
