import type { ArgumentsOf, Code } from "../../diagnostics/catalogue.js";
import type { Reporter } from "../../diagnostics/reporter.js";
import type { Span } from "../../diagnostics/span.js";
import { limits } from "../limits.js";
import type { UnsetVariable } from "../source-file.js";
import { OpenVariables } from "./open-variables.js";

/** Ends an expansion once its fault has been reported. */
export class Stopped extends Error {}

/**
 * One expansion's place and costs. Whatever takes time or memory in proportion to a value must be paid for here
 * first, which is what bounds a template.
 */
export class Run {
  readonly reporter: Reporter;
  /** The variables whose text was wanted though they have no value, by the place that names them. */
  readonly unset = new Map<Span, UnsetVariable>();
  readonly open = new OpenVariables();
  /** What is being read or evaluated. Faults are reported here. */
  at: Span;
  #steps = 0;
  #characters = 0;
  #depth = 0;

  constructor(reporter: Reporter, start: Span) {
    this.reporter = reporter;
    this.at = start;
  }

  stop<C extends Code>(code: C, span: Span, args: ArgumentsOf<C>): never {
    this.reporter.report(code, span, args);
    throw new Stopped();
  }

  fail(problem: string, hint?: string): never {
    return this.stop("template-error", this.at, { problem, hint });
  }

  within(limit: number, amount: number, what: string): void {
    if (amount > limit) this.stop("limit-exceeded", this.at, { what, limit });
  }

  step(count = 1): void {
    this.within(limits.templateSteps, (this.#steps += count), "the number of steps in this template");
  }

  characters(count: number): void {
    this.within(limits.templateText, (this.#characters += count), "the text that this template handles");
  }

  /** Hashing and searching take more than linear time with long keys, so those are kept short. */
  key(text: string): string {
    this.within(limits.templateKey, text.length, "the length of a name, key or search text");
    this.characters(text.length);
    return text;
  }

  nested<T>(work: () => T): T {
    this.within(limits.depth, ++this.#depth, "the depth of macro calls, includes and values");
    const result = work();
    this.#depth--;
    return result;
  }
}
