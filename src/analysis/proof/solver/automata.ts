import type { Automaton } from "../../../runtime/security/models/regex.js";
import { Ranges } from "../terms/ranges.js";
import { Budget } from "./budget.js";

/** That a text matches a pattern, or that it does not. */
export interface Demand {
  readonly automaton: Automaton;
  readonly matches: boolean;
}

const maxSteps = 3_000_000;

/** For each state, the ranges of bytes that may come next and where they lead. 1 is between characters. */
const utf8Rows: readonly (readonly (readonly [first: number, last: number, next: number])[])[] = [
  [],
  // prettier-ignore
  [[0x01, 0x7f, 1], [0xc2, 0xdf, 2], [0xe0, 0xe0, 5], [0xe1, 0xec, 3], [0xed, 0xed, 6], [0xee, 0xef, 3],
   [0xf0, 0xf0, 7], [0xf1, 0xf3, 4], [0xf4, 0xf4, 8]],
  [[0x80, 0xbf, 1]],
  [[0x80, 0xbf, 2]],
  [[0x80, 0xbf, 3]],
  [[0xa0, 0xbf, 2]],
  [[0x80, 0x9f, 2]],
  [[0x90, 0xbf, 3]],
  [[0x80, 0x8f, 3]],
];

function automatonOf(rows: typeof utf8Rows, accepting: number): Automaton {
  const edges = rows.flat().flatMap(([first, last]) => [first, last + 1]);
  const classStarts = [...new Set([0, ...edges])].filter((byte) => byte < 256).sort((a, b) => a - b);
  const next = rows.flatMap((row) =>
    classStarts.map((byte) => row.find(([first, last]) => byte >= first && byte <= last)?.[2] ?? 0),
  );
  return { classStarts, next, accepting: [accepting] };
}

/** The validator lets through only UTF-8 without a zero byte. */
const validText: Demand = { automaton: automatonOf(utf8Rows, 1), matches: true };

/** Matches these bytes alone. */
export function literalAutomaton(bytes: Uint8Array): Automaton {
  return automatonOf([[], ...Array.from(bytes, (byte, at) => [[byte, byte, at + 2] as const]), []], bytes.length + 1);
}

function classOf({ classStarts }: Automaton, byte: number): number {
  return classStarts.findLastIndex((start) => start <= byte);
}

export function accepts(automaton: Automaton, bytes: Uint8Array): boolean {
  const { classStarts, next, accepting } = automaton;
  return accepting.includes(
    bytes.reduce((at, byte) => next[at * classStarts.length + classOf(automaton, byte)] ?? 0, 1),
  );
}

/** Letters and digits first, so that a witness can be read. */
const bytesByLooks = ((): number[] => {
  const rank = (byte: number): number => {
    const found = [/[a-z]/, /\d/, /[A-Z]/, /[!#-[\]-~]/, /[ -~]/].findIndex((it) => it.test(String.fromCharCode(byte)));
    return found >= 0 ? found : byte >= 0xa0 && byte !== 0xc2 ? 5 : 6;
  };
  return Array.from({ length: 255 }, (_, index) => index + 1).sort((a, b) => rank(a) - rank(b));
})();

interface State {
  readonly parts: readonly number[];
  readonly isAccepting: boolean;
  steps?: readonly (readonly [byte: number, to: State])[];
}

/** The valid strings that meet some demands. It is the product of their automata, built as far as it is walked. */
export class Language {
  readonly #demands: readonly Demand[];
  readonly #bound: number;
  /** One byte of each kind that the automata tell apart, with its class in each. */
  readonly #alphabet: readonly (readonly [byte: number, classes: readonly number[]])[];
  readonly #states = new Map<string, State>();
  readonly #start: State;
  readonly #budget = new Budget(maxSteps, "the patterns on one text have too many states together");

  constructor(demands: readonly Demand[], bound: number) {
    this.#demands = [validText, ...demands];
    this.#bound = bound;
    const kinds = new Map<string, readonly [number, number[]]>();
    for (const byte of bytesByLooks) {
      const classes = this.#demands.map(({ automaton }) => classOf(automaton, byte));
      if (!kinds.has(classes.join())) kinds.set(classes.join(), [byte, classes]);
    }
    this.#alphabet = [...kinds.values()];
    this.#start = this.#stateOf(this.#demands.map(() => 1));
  }

  shortest(): Uint8Array | undefined {
    const reached = new Map<State, { readonly from?: State; readonly byte: number; readonly length: number }>();
    reached.set(this.#start, { byte: 0, length: 0 });
    for (const [state, { length }] of reached) {
      if (state.isAccepting) {
        const bytes = new Uint8Array(length);
        for (let at = reached.get(state); at?.from; at = reached.get(at.from)) bytes[at.length - 1] = at.byte;
        return bytes;
      }
      for (const [byte, to] of length < this.#bound ? this.#stepsFrom(state) : [])
        if (!reached.has(to)) reached.set(to, { from: state, byte, length: length + 1 });
    }
    return undefined;
  }

  lengths(): Ranges {
    const found: number[] = [];
    let length = 0;
    for (const layer of this.#layers(this.#bound)) {
      if ([...layer.keys()].some(({ isAccepting }) => isAccepting)) found.push(length);
      length++;
    }
    return Ranges.only(found);
  }

  ofLength(length: number): Uint8Array | undefined {
    const layers = [...this.#layers(length)];
    let state = [...(layers[length]?.keys() ?? [])].find(({ isAccepting }) => isAccepting);
    if (state === undefined) return undefined;
    const bytes = new Uint8Array(length);
    for (let at = length; at > 0 && state !== undefined; at--)
      [bytes[at - 1] = 0, state] = layers[at]?.get(state) ?? [];
    return bytes;
  }

  /** For each length, the states that strings of it lead to, each with the last step of one such string. */
  *#layers(most: number): Generator<ReadonlyMap<State, readonly [number, State]>> {
    let layer = new Map<State, readonly [number, State]>([[this.#start, [0, this.#start]]]);
    for (let length = 0; length <= most && layer.size > 0; length++) {
      yield layer;
      const next: typeof layer = new Map();
      this.#budget.spend(layer.size);
      for (const from of layer.keys())
        for (const [byte, to] of this.#stepsFrom(from)) if (!next.has(to)) next.set(to, [byte, from]);
      layer = next;
    }
  }

  #stepsFrom(state: State): NonNullable<State["steps"]> {
    if (state.steps !== undefined) return state.steps;
    this.#budget.spend(this.#alphabet.length * this.#demands.length);
    const targets = new Map<State, number>();
    for (const [byte, classes] of this.#alphabet) {
      const parts = this.#demands.map(({ automaton: { classStarts, next } }, index) => {
        return next[(state.parts[index] ?? 0) * classStarts.length + (classes[index] ?? 0)] ?? 0;
      });
      if (this.#demands.some(({ matches }, index) => matches && parts[index] === 0)) continue;
      const to = this.#stateOf(parts);
      if (!targets.has(to)) targets.set(to, byte);
    }
    return (state.steps = [...targets].map(([to, byte]) => [byte, to]));
  }

  #stateOf(parts: readonly number[]): State {
    const key = parts.join();
    let state = this.#states.get(key);
    if (state === undefined) {
      const isAccepting = this.#demands.every(({ automaton, matches }, index) => {
        return automaton.accepting.includes(parts[index] ?? 0) === matches;
      });
      this.#states.set(key, (state = { parts, isAccepting }));
    }
    return state;
  }
}
