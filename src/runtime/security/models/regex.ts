import type { Transaction } from "../transaction.js";

/** A deterministic automaton over bytes. State 0 is dead and state 1 is the start. */
export type Automaton = {
  /** The first byte of each run of bytes that the pattern treats alike. */
  readonly classStarts: readonly number[];
  /** The next state, for each state and class. */
  readonly next: readonly number[];
  readonly accepting: readonly number[];
};

export type RegexConfig = { readonly automata: readonly Automaton[] };

type Matcher = (text: Uint8Array) => boolean;

const matchers = new WeakMap<RegexConfig, Matcher[]>();

function createMatcher({ classStarts, next, accepting }: Automaton): Matcher {
  const classes = new Uint8Array(256);
  classStarts.forEach((start, index) => classes.fill(index, start));
  const width = classStarts.length;
  const table = Uint16Array.from(next);
  const accepts = new Set(accepting);
  return (text) => {
    let state = 1;
    for (let at = 0; at < text.length && state !== 0; at++) {
      state = table[state * width + (classes[text[at] ?? 0] ?? 0)] ?? 0;
    }
    return accepts.has(state);
  };
}

/** Patterns are known by their index in `automata`. */
export class Regex {
  readonly #matchers: readonly Matcher[];

  constructor(_transaction: Transaction, config: RegexConfig) {
    const known = matchers.get(config) ?? config.automata.map(createMatcher);
    matchers.set(config, known);
    this.#matchers = known;
  }

  match(text: Uint8Array, pattern: number): boolean | undefined {
    return this.#matchers[pattern]?.(text);
  }

  select(text: Uint8Array, patterns: readonly number[]): number {
    return patterns.findIndex((pattern) => this.match(text, pattern));
  }
}
