import type { Run } from "./run.js";
import type { Value } from "./values.js";

export interface Scope {
  readonly names: Map<string, Value>;
  /** Where Ginger looks next: for a macro, at its caller, and for a round of a loop, at the rounds before. */
  readonly outer: Scope | undefined;
  /** Where Jinja looks next. */
  readonly enclosing: Scope | undefined;
  /** The parameters of a macro that were given no argument. Jinja looks no further for these. */
  readonly omitted?: ReadonlySet<string>;
}

/** The variables that a template has set. */
export class Scopes {
  current: Scope = { names: new Map(), outer: undefined, enclosing: undefined };
  readonly #run: Run;

  constructor(run: Run) {
    this.#run = run;
  }

  set(name: string, value: Value): void {
    this.current.names.set(name, value);
  }

  /** An exception leaves the inner scope in force, as it does in Ginger. */
  within<T>(work: () => T, traits: Partial<Scope> = {}): T {
    const outer = this.current;
    this.current = { names: new Map(), outer, enclosing: outer, ...traits };
    const result = work();
    this.current = outer;
    return result;
  }

  find(name: string): Value | undefined {
    const value = this.#holder(name, "outer")?.names.get(name);
    if (value === undefined || name === "caller") return value;
    const inJinja = this.#holder(name, "enclosing")?.names.get(name);
    if (value === inJinja) return value;
    const problem = `in Ginger, \`${name}\` has here the value from a macro's caller, or from an earlier round of a loop`;
    return this.#run.differ(value, inJinja, [problem, "pass it as an argument, or give it another name"]);
  }

  isOmitted(name: string): boolean {
    return this.#holder(name, "enclosing")?.omitted?.has(name) === true;
  }

  *entries(): Iterable<[string, Value]> {
    for (let scope: Scope | undefined = this.current; scope; scope = scope.outer) yield* scope.names;
  }

  #holder(name: string, link: "outer" | "enclosing"): Scope | undefined {
    for (let scope: Scope | undefined = this.current; scope; scope = scope[link]) {
      this.#run.characters(name.length);
      if (scope.names.has(name) || (link === "enclosing" && scope.omitted?.has(name) === true)) return scope;
    }
    return undefined;
  }
}
