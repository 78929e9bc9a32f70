import type { Span } from "../../diagnostics/span.js";

/** A variable with no value on which a template's choices depend. */
export interface OpenVariable {
  readonly name: string;
  /** Where it was first consulted. */
  readonly span: Span;
  /** The definitions that the template tells apart. Leaving it undefined is one more choice. */
  readonly values: readonly (string | true)[];
}

/** Collects what is asked of the variables that have no value. */
export class OpenVariables {
  readonly #spans = new Map<string, Span>();
  readonly #values = new Map<string, Set<string | true>>();

  consult(name: string, span: Span): void {
    if (!this.#spans.has(name)) this.#spans.set(name, span);
  }

  get isEmpty(): boolean {
    return this.#spans.size === 0;
  }

  has(name: string): boolean {
    return this.#spans.has(name);
  }

  /** `true` stands for any value that is none of the others. */
  tellApart(name: string, value: string | true): void {
    if (value === "") return;
    this.#values.set(name, (this.#values.get(name) ?? new Set<string | true>()).add(value));
  }

  /** In the order first consulted. */
  list(): OpenVariable[] {
    return [...this.#spans].flatMap(([name, span]) => {
      const values = [...(this.#values.get(name) ?? [])];
      // To Ginger `true` is 1, and then cannot stand for the rest.
      if (values.includes(true) && values.includes("1") && !values.includes("other")) values.push("other");
      return values.length === 0 ? [] : { name, span, values };
    });
  }
}

/** One entry for each name, with the values of all. */
export function mergeOpenVariables(variables: readonly OpenVariable[]): OpenVariable[] {
  const merged = new OpenVariables();
  for (const { name, span, values } of variables) {
    merged.consult(name, span);
    for (const value of values) merged.tellApart(name, value);
  }
  return merged.list();
}
