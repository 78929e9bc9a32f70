import type { Automaton } from "../../runtime/security/models/regex.js";
import { limits } from "../../source/limits.js";
import type { Pattern } from "./parse.js";

export class TooLarge extends Error {
  readonly limit: number;

  constructor(what: string, limit: number) {
    super(what);
    this.limit = limit;
  }
}

/** Row 0 is the dead state and row 1 the start. A row has the next state for each class of bytes. */
interface Dfa {
  readonly rows: readonly (readonly number[])[];
  readonly accepts: readonly boolean[];
}

/** A state of a nondeterministic automaton. */
interface Node {
  readonly id: number;
  readonly empty: Node[];
  /** The number of the last closure that reached it. */
  visit: number;
  /** Where a byte of the given class leads. */
  readonly step: ((byteClass: number) => Node | undefined) | undefined;
}

/**
 * Compiles a pattern to a deterministic automaton. Plain operators become a Thompson automaton; `&` and `!` need their
 * operands deterministic first, and the result is embedded again. `spend` is told of the work, and may throw.
 */
export function buildAutomaton(pattern: Pattern, spend: (work: number) => void): Automaton {
  const starts = new Set([0]);
  collectClassStarts(pattern, starts);
  const classStarts = [...starts].filter((start) => start < 256).sort((a, b) => a - b);
  const { rows, accepts } = new Builder(classStarts, spend).determinize(pattern);
  return { classStarts, next: rows.flat(), accepting: accepts.flatMap((accepting, state) => (accepting ? state : [])) };
}

function collectClassStarts(pattern: Pattern, starts: Set<number>): void {
  if (pattern.kind === "bytes") for (const [first, last] of pattern.ranges) starts.add(first).add(last + 1);
  else for (const part of "parts" in pattern ? pattern.parts : [pattern.part]) collectClassStarts(part, starts);
}

class Builder {
  readonly #classStarts: readonly number[];
  readonly #spend: (work: number) => void;
  #nodes = 0;
  #visits = 0;

  constructor(classStarts: readonly number[], spend: (work: number) => void) {
    this.#spend = spend;
    this.#classStarts = classStarts;
  }

  determinize(pattern: Pattern): Dfa {
    const [start, end] = [this.#node(), this.#node()];
    this.#connect(pattern, start, end);
    return this.#explore(
      this.#closure([start]),
      (nodes) => nodes.map(({ id }) => id).join(),
      (nodes, byteClass) => {
        this.#spend(nodes.length);
        const next: Node[] = [];
        for (const { step } of nodes) {
          const node = step?.(byteClass);
          if (node !== undefined) next.push(node);
        }
        return next.length === 0 ? undefined : this.#closure(next);
      },
      (nodes) => nodes.includes(end),
    );
  }

  /** Adds paths from `from` to `to` for the pattern's strings, and none into `from` or out of `to`. */
  #connect(pattern: Pattern, from: Node, to: Node): void {
    switch (pattern.kind) {
      case "bytes": {
        const { ranges, inverted } = pattern;
        this.#spend(this.#classStarts.length * (ranges.length + 1));
        const taken = this.#classStarts.map(
          (byte) => ranges.some(([first, last]) => byte >= first && byte <= last) !== inverted,
        );
        from.empty.push(this.#node((byteClass) => (taken[byteClass] === true ? to : undefined)));
        return;
      }
      case "sequence": {
        const last = pattern.parts.reduce((before, part) => {
          const after = this.#node();
          this.#connect(part, before, after);
          return after;
        }, from);
        last.empty.push(to);
        return;
      }
      case "either":
        for (const part of pattern.parts) this.#connect(part, from, to);
        return;
      case "repeat": {
        const [start, end] = [this.#node(), this.#node()];
        this.#connect(pattern.part, start, end);
        from.empty.push(start, ...(pattern.optional ? [to] : []));
        end.empty.push(to, ...(pattern.many ? [start] : []));
        return;
      }
      case "both": {
        const parts = pattern.parts.map((part) => this.determinize(part));
        return this.#embed(
          parts.reduce((a, b) => this.#product(a, b, true)),
          from,
          to,
        );
      }
      case "exclude": {
        const part = this.determinize(pattern.part);
        return this.#embed(this.#product(this.#sameLengths(part), part, false), from, to);
      }
    }
  }

  /** The strings that `a` accepts and that `b` accepts too, or does not. */
  #product(a: Dfa, b: Dfa, wanted: boolean): Dfa {
    return this.#explore<readonly [number, number]>(
      [1, 1],
      (pair) => pair.join(),
      ([x, y], byteClass) => {
        const next = [a.rows[x]?.[byteClass] ?? 0, b.rows[y]?.[byteClass] ?? 0] as const;
        return next[0] === 0 || (wanted && next[1] === 0) ? undefined : next;
      },
      ([x, y]) => a.accepts[x] === true && b.accepts[y] === wanted,
    );
  }

  /** All strings that are as long as one that `dfa` accepts. */
  #sameLengths({ rows, accepts }: Dfa): Dfa {
    let successors: readonly number[] = [];
    return this.#explore<readonly number[]>(
      [1],
      (states) => states.join(),
      (states, byteClass) => {
        this.#spend(states.length);
        if (byteClass === 0)
          successors = [...new Set(states.flatMap((state) => rows[state] ?? []))].filter(Boolean).sort((a, b) => a - b);
        return successors.length === 0 ? undefined : successors;
      },
      (states) => states.some((state) => accepts[state]),
    );
  }

  #embed({ rows, accepts }: Dfa, from: Node, to: Node): void {
    const nodes: (Node | undefined)[] = rows.map((row, state) => {
      return state === 0 ? undefined : this.#node((byteClass) => nodes[row[byteClass] ?? 0]);
    });
    from.empty.push(nodes[1] ?? to);
    accepts.forEach((accepting, state) => accepting && nodes[state]?.empty.push(to));
  }

  /** Numbers every state that can be reached from `start`. `step` gives undefined for the dead state. */
  #explore<State>(
    start: State,
    keyOf: (state: State) => string,
    step: (state: State, byteClass: number) => State | undefined,
    isAccepting: (state: State) => boolean,
  ): Dfa {
    const states = [start];
    const numbers = new Map([[keyOf(start), 1]]);
    const numberOf = (state: State | undefined): number => {
      this.#spend(1);
      if (state === undefined) return 0;
      const key = keyOf(state);
      const number = numbers.get(key) ?? states.push(state);
      if (number > limits.regexStates)
        throw new TooLarge("the number of states in this pattern's automaton", limits.regexStates);
      numbers.set(key, number);
      return number;
    };
    const rows = [this.#classStarts.map(() => 0)];
    for (const state of states) rows.push(this.#classStarts.map((_, byteClass) => numberOf(step(state, byteClass))));
    return { rows, accepts: [false, ...states.map(isAccepting)] };
  }

  /** The nodes that can be reached without a byte, in a fixed order, less those that only pass on to others. */
  #closure(seeds: readonly Node[]): Node[] {
    const visit = ++this.#visits;
    const reached: Node[] = [];
    const add = (node: Node): void => {
      if (node.visit !== visit) reached.push(node);
      node.visit = visit;
    };
    seeds.forEach(add);
    for (const node of reached) node.empty.forEach(add);
    this.#spend(reached.length);
    return reached.filter((node) => node.step !== undefined || node.empty.length === 0).sort((a, b) => a.id - b.id);
  }

  #node(step?: Node["step"]): Node {
    this.#spend(8);
    return { id: this.#nodes++, empty: [], visit: 0, step };
  }
}
