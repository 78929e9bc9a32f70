// Searches backwards from a target, through sets of states. Since a cube says nothing of the SIDs that it does not name,
// a search that runs out of new cubes has covered runs of any length, with any number of processes.
import { Budget, LimitReached, withinLimits } from "../solver/budget.js";
import type { Solver } from "../solver/solver.js";
import { Store } from "../symbolic/store.js";
import type { Rewriter } from "../terms/rewrite.js";
import type { Bool, Leaf } from "../terms/term.js";
import type { Cube } from "./cube.js";
import { type Predecessor, Predecessors } from "./predecessors.js";
import type { Move, Step, System } from "./system.js";

export const searchLimits = { steps: 2_000_000, refusals: 12 };

export interface SearchOptions<M extends Move, Found> {
  readonly solver: Solver;
  /** Tries a run, which may not be a real one. The first that it accepts ends the search. */
  readonly accept: (steps: readonly Step<M>[]) => Found | undefined;
  /** The most moves that are not free. A search that it cuts short has stopped. */
  readonly maxLength?: number | undefined;
  /** It stops once so many runs have been refused. */
  readonly maxRefusals?: number | undefined;
  readonly maxSteps?: number | undefined;
  readonly onProgress?: ((length: number, cubes: number) => void) | undefined;
}

export type SearchResult<Found> =
  | { readonly kind: "found"; readonly found: Found }
  | { readonly kind: "unreachable" }
  /** No run of fewer than `length` moves that are not free gets there. Without a limit, runs were refused. */
  | { readonly kind: "stopped"; readonly limit: string | undefined; readonly length: number };

interface Node<M> extends Predecessor<M> {
  /** Where its move leads. */
  readonly next: Node<M> | undefined;
  isCovered: boolean;
}

/** Finds a run to a state in which the target holds, with the fewest moves that are not free. */
export function search<M extends Move, Found>(
  system: System<M>,
  target: Bool,
  options: SearchOptions<M, Found>,
): SearchResult<Found> {
  const searcher = new Searcher(system, options);
  const result = withinLimits(() => searcher.run(target));
  return result instanceof LimitReached ? searcher.stopped(result.message) : result;
}

class Searcher<M extends Move, Found> {
  readonly #system: System<M>;
  readonly #options: SearchOptions<M, Found>;
  readonly #budget: Budget;
  readonly #predecessors: Predecessors<M>;
  readonly #atStart: Rewriter;
  #kept: Node<M>[] = [];
  readonly #seen = new Set<Bool>();
  #length = 0;
  /** The lengths of the runs that were refused. */
  readonly #refused: number[] = [];

  constructor(system: System<M>, options: SearchOptions<M, Found>) {
    const { solver, maxSteps = searchLimits.steps } = options;
    this.#system = system;
    this.#options = options;
    this.#budget = new Budget(maxSteps, `the search reached its limit of ${maxSteps} steps`);
    this.#predecessors = new Predecessors(system, solver, this.#budget);
    this.#atStart = new Store(system.symbols, [], true).rewinder();
  }

  stopped(limit: string | undefined): SearchResult<Found> {
    return { kind: "stopped", limit, length: this.#refused[0] ?? this.#length };
  }

  run(target: Bool): SearchResult<Found> {
    const { maxLength = Infinity } = this.#options;
    let arrivals: Iterable<Node<M>> = [...this.#predecessors.of(target)].map((it) => ({
      ...it,
      next: undefined,
      isCovered: false,
    }));
    for (; ; this.#length++) {
      const layer: Node<M>[] = [];
      for (const node of arrivals) {
        const result = this.#close(node, layer);
        if (result !== undefined) return result;
      }
      if (layer.length === 0) return this.#refused.length > 0 ? this.stopped(undefined) : { kind: "unreachable" };
      if (this.#length >= maxLength) return this.stopped(`runs were cut at ${maxLength} events`);
      arrivals = this.#before(
        layer.filter(({ isCovered }) => !isCovered),
        false,
      );
    }
  }

  /** Adds a node to the layer, with all that leads to it by free moves. */
  #close(first: Node<M>, layer: Node<M>[]): SearchResult<Found> | undefined {
    const { solver, accept, onProgress, maxRefusals = searchLimits.refusals } = this.#options;
    // Depth first, so that a cube is soon covered by the one before its processes started.
    const stack: Iterator<Node<M>>[] = [[first].values()];
    for (let top = stack.at(-1); top !== undefined; top = stack.at(-1)) {
      const arrival = top.next();
      if (arrival.done === true) {
        stack.pop();
        continue;
      }
      const node = arrival.value;
      if (this.#isCovered(node.cube)) continue;
      if (solver.mayHold(this.#atStart.bool(node.cube.formula))) {
        const found = accept(stepsFrom(node, this.#system.named));
        if (found !== undefined) return { kind: "found", found };
        if (this.#refused.push(this.#length) >= maxRefusals) return this.stopped(undefined);
        continue;
      }
      this.#keep(node);
      layer.push(node);
      onProgress?.(this.#length, this.#kept.length);
      stack.push(this.#before([node], true));
    }
    return undefined;
  }

  *#before(nodes: readonly Node<M>[], isFree: boolean): Generator<Node<M>> {
    for (const next of nodes) {
      for (const predecessor of this.#predecessors.into(next.cube, isFree)) {
        yield { ...predecessor, next, isCovered: false };
        // What covers it is in the same layer, and is followed in its place.
        if (isFree && next.isCovered) break;
      }
    }
  }

  #isCovered(cube: Cube): boolean {
    if (this.#seen.has(cube.formula)) return true;
    this.#budget.spend(this.#kept.length >>> 4);
    const isCovered =
      this.#kept.findLast((it) => it.cube.includes(cube, this.#system.symbols, this.#budget)) !== undefined;
    if (isCovered) this.#seen.add(cube.formula);
    return isCovered;
  }

  #keep(node: Node<M>): void {
    this.#seen.add(node.cube.formula);
    this.#budget.spend(this.#kept.length >>> 4);
    for (const other of this.#kept)
      other.isCovered = node.cube.includes(other.cube, this.#system.symbols, this.#budget);
    this.#kept = [...this.#kept.filter(({ isCovered }) => !isCovered), node];
  }
}

/** An entity's index is used again once a cube has lost it, so each gets a number of its own here. */
function stepsFrom<M extends Move>(first: Node<M>, named: readonly Leaf[]): Step<M>[] {
  const steps: Step<M>[] = [];
  let count = named.length;
  let numbers = new Map(named.map((entity, index) => [entity, index]));
  for (let node = first; node.next !== undefined && node.move !== undefined; node = node.next) {
    const before = new Map([...numbers].filter(([it]) => named.includes(it) || node.cube.profiles.has(it)));
    const numberOf = (entity: Leaf): number => before.get(entity) ?? (before.set(entity, count), count++);
    steps.push({ move: node.move, roles: new Map([...node.roles].map(([role, it]) => [role, numberOf(it)])) });
    const after = node.next.cube.profiles;
    numbers = new Map([...before].filter(([it]) => named.includes(it) || after.has(it)));
  }
  return steps;
}
