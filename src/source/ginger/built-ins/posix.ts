import { limits } from "../../limits.js";
import type { Run } from "../run.js";
import { badArguments } from "./define.js";

// JavaScript's matcher would not do: it takes the first alternative rather than the longest, and counts no steps.

/** A place in the text, and the start and end of each group on the way there. */
export interface Reached {
  readonly at: number;
  readonly groups: readonly (readonly [number, number] | undefined)[];
}

/** Gives all that can be reached from some places, each place once. */
type Matcher = (from: readonly Reached[], text: readonly string[]) => Reached[];

const classes = new Map(
  Object.entries({
    alpha: /[a-z]/i,
    digit: /\d/,
    alnum: /[a-z\d]/i,
    upper: /[A-Z]/,
    lower: /[a-z]/,
    space: /[ \t-\r]/,
    blank: /[ \t]/,
    xdigit: /[\da-f]/i,
    punct: /[!-/:-@[-`{-~]/,
    print: /[ -~]/,
    graph: /[!-~]/,
    word: /\w/,
  }),
);

/** Group by group, the one that starts first wins, and then the longer. */
function isBetter(a: Reached, b: Reached): boolean {
  for (let index = 0; index < Math.max(a.groups.length, b.groups.length); index++) {
    const [x, y] = [a.groups[index], b.groups[index]];
    if (!x || !y) {
      if (x !== y) return x !== undefined;
    } else if (x[0] !== y[0] || x[1] !== y[1]) {
      return x[0] === y[0] ? x[1] > y[1] : x[0] < y[0];
    }
  }
  return false;
}

/** A POSIX extended regular expression. */
export class Posix {
  groupCount = 0;
  readonly #run: Run;
  readonly #options: string;
  readonly #matcher: Matcher;
  #rest: string;
  #depth = 0;

  constructor(run: Run, pattern: string, options: string) {
    this.#run = run;
    this.#options = options;
    this.#rest = pattern;
    run.step(pattern.length);
    this.#matcher = this.#alternatives();
    if (this.#rest !== "") this.#invalid();
  }

  /** The longest match that starts at `at`. */
  match(text: readonly string[], at: number): Reached | undefined {
    return this.#matcher([{ at, groups: [] }], text).sort((a, b) => b.at - a.at)[0];
  }

  #invalid(): never {
    return badArguments(this.#run, "invalid regular expression");
  }

  #take(pattern: RegExp): RegExpExecArray | undefined {
    const found = pattern.exec(this.#rest) ?? undefined;
    this.#rest = this.#rest.slice(found?.[0].length ?? 0);
    return found;
  }

  /** Adds to `best`, and gives those that were new or better. */
  #keep(best: Map<number, Reached>, all: readonly Reached[]): Reached[] {
    this.#run.step(1 + all.length * (1 + this.groupCount));
    return all.filter((it) => {
      const known = best.get(it.at);
      return (!known || isBetter(it, known)) && best.set(it.at, it);
    });
  }

  #alternatives(): Matcher {
    this.#run.within(limits.nesting, ++this.#depth, "the nesting");
    const branches: Matcher[][] = [];
    do {
      const parts: Matcher[] = [];
      while (/^[^|)]/.test(this.#rest)) parts.push(this.#repeated(this.#atom()));
      branches.push(parts);
    } while (this.#take(/^\|/));
    this.#depth--;
    return (from, text) => {
      const best = new Map<number, Reached>();
      for (const parts of branches)
        this.#keep(
          best,
          parts.reduce((it, part) => (it.length > 0 ? part(it, text) : it), [...from]),
        );
      return [...best.values()];
    };
  }

  #repeated(atom: Matcher): Matcher {
    const [sign, low, comma, high] = this.#take(/^(?:[*+?]|\{(\d+)(,?)(\d*)\})/) ?? [];
    if (sign === undefined) return atom;
    const least = Number(low ?? sign === "+");
    const most = sign === "?" ? 1 : comma === "" ? least : Number(high === "" ? Infinity : (high ?? Infinity));
    if (most < least) this.#invalid();
    return (from, text) => {
      const best = new Map<number, Reached>();
      for (let count = 0, reached = from; reached.length > 0; count++) {
        if (count >= least) reached = this.#keep(best, reached);
        reached = count < most ? atom(reached, text) : [];
      }
      return [...best.values()];
    };
  }

  #atom(): Matcher {
    if (this.#take(/^\(/)) return this.#group();
    const isMultiline = this.#options.includes("m");
    if (this.#take(/^\[/)) return this.#bracket(isMultiline);
    if (this.#take(/^\./)) return this.#letter((it) => !isMultiline || it !== "\n");
    const anchor = this.#take(/^[$^]/)?.[0];
    if (anchor !== undefined) {
      const isEdge = (letter: string | undefined): boolean => letter === undefined || (isMultiline && letter === "\n");
      return (from, text) => this.#paid(from).filter(({ at }) => isEdge(text[anchor === "^" ? at - 1 : at]));
    }
    const [, escaped, plain] = this.#take(/^(?:\\([^])|(?!\{\d)([^*+?\\]))/u) ?? this.#invalid();
    if (escaped !== undefined && /\w/.test(escaped)) {
      this.#run.surprise([
        `in Ginger's regular expressions, \`\\${escaped}\` is just \`${escaped}\``,
        "use a class such as `[0-9]`",
      ]);
    }
    return this.#letter((it) => it === (escaped ?? plain));
  }

  #group(): Matcher {
    const index = this.groupCount++;
    const inner = this.#alternatives();
    if (!this.#take(/^\)/)) this.#invalid();
    return (from, text) => {
      const best = new Map<number, Reached>();
      for (const start of from) {
        const mark = ({ at, groups }: Reached): Reached => ({
          at,
          groups: Object.assign([...groups], { [index]: [start.at, at] }),
        });
        this.#keep(best, inner([start], text).map(mark));
      }
      return [...best.values()];
    };
  }

  #bracket(isMultiline: boolean): Matcher {
    const isNegated = this.#take(/^\^/) !== undefined;
    const tests: ((letter: string) => boolean)[] = [];
    while (tests.length === 0 || !this.#take(/^\]/)) {
      const [, name, low = "", high = low] =
        this.#take(/^(?:\[:(\w+):\]|(?!\[[.=])([^])(?:-([^\]]))?)/u) ?? this.#invalid();
      const members = name === undefined ? undefined : (classes.get(name) ?? this.#invalid());
      tests.push((it) => members?.test(it) ?? (it >= low && it <= high));
    }
    const isListed = (letter: string): boolean => {
      this.#run.characters(tests.length * 4);
      return (isNegated && isMultiline && letter === "\n") || tests.some((test) => test(letter));
    };
    return this.#letter(isListed, isNegated);
  }

  #letter(test: (letter: string) => boolean, isNegated = false): Matcher {
    const ignoresCase = this.#options.includes("i");
    const fits = (it: string): boolean =>
      test(it) || (ignoresCase && (test(it.toLowerCase()) || test(it.toUpperCase())));
    return (from, text) =>
      this.#paid(from).flatMap(({ at, groups }) => {
        const letter = text[at];
        return letter !== undefined && fits(letter) !== isNegated ? { at: at + 1, groups } : [];
      });
  }

  #paid(from: readonly Reached[]): readonly Reached[] {
    this.#run.step(from.length + 1);
    return from;
  }
}
