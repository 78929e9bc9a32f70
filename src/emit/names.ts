/** Words that cannot name a top-level type or value, in some module system or under some compiler flag. */
const reserved = new Set(
  `abstract any arguments as asserts await bigint boolean break case catch class const continue debugger declare default
  delete do else enum eval export exports extends false finally for function globalThis if implements import in infer
  instanceof interface intrinsic is keyof let never new null number object package private protected public readonly
  require return static string super switch symbol this throw true try type typeof undefined unique unknown var void
  while with yield __esModule __proto__`.split(/\s+/),
);

/** Hands out the top-level names of one generated file. Whoever asks first gets the plain spelling. */
export class Names {
  readonly #taken: Set<string>;

  constructor(taken: Iterable<string> = []) {
    this.#taken = new Set(taken);
  }

  /** `wanted`, with as many `_` after it as it takes to be free. */
  allot(wanted: string): string {
    let name = wanted;
    while (reserved.has(name) || this.#taken.has(name)) name += "_";
    this.#taken.add(name);
    return name;
  }

  /** Allots the user's own names. One that is free keeps its spelling, even if an earlier one has to change. */
  allotAll(wanted: readonly string[]): Map<string, string> {
    const ordered = [...wanted.filter((name) => !reserved.has(name)), ...wanted.filter((name) => reserved.has(name))];
    return new Map(ordered.map((name) => [name, this.allot(name)]));
  }

  has(name: string): boolean {
    return this.#taken.has(name);
  }

  copy(): Names {
    return new Names(this.#taken);
  }
}

export function capitalized(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}
