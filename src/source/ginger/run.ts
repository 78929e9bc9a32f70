import type { ArgumentsOf, Code } from "../../diagnostics/catalogue.js";
import type { Reporter } from "../../diagnostics/reporter.js";
import type { Span } from "../../diagnostics/span.js";
import { limits } from "../limits.js";
import type { UnsetVariable } from "../source-file.js";
import { OpenVariables } from "./open-variables.js";

/** Ends an expansion once its fault has been reported. */
export class Stopped extends Error {}

/** What one or more runs have spent. */
export class Costs {
  steps = 0;
  characters = 0;

  get isSpent(): boolean {
    return this.steps > limits.templateSteps || this.characters > limits.templateText;
  }
}

/** How Ginger reads a construct, and what to write instead. */
export type Difference = readonly [problem: string, hint?: string];

/**
 * One expansion's place and costs. Whatever takes time or memory in proportion to a value must be paid for here
 * first, which is what bounds a template.
 */
export class Run {
  readonly reporter: Reporter;
  /** The variables whose text was wanted though they have no value, by the place that names them. */
  readonly unset = new Map<Span, UnsetVariable>();
  readonly open = new OpenVariables();
  /** The places where Jinja would have gone on with another value. */
  readonly differences = new Map<Span, Difference>();
  /** The ends of the tags whose line break was dropped. */
  readonly breaks = new Set<Span>();
  /** The places that are to be read as Jinja reads them, in a trial of whether that changes the policy. */
  asJinja: (span: Span) => boolean = () => false;
  /** What is being read or evaluated. Faults are reported here. */
  at: Span;
  /** The value at hand only chooses a branch, so nothing is lost if a part of it is undefined. */
  isDeciding = false;
  depth = 0;
  readonly #costs: Costs;
  readonly #warned = new Set<Span>();

  constructor(reporter: Reporter, start: Span, costs = new Costs()) {
    this.reporter = reporter;
    this.at = start;
    this.#costs = costs;
  }

  stop<C extends Code>(code: C, span: Span, args: ArgumentsOf<C>): never {
    this.reporter.report(code, span, args);
    throw new Stopped();
  }

  fail(problem: string, hint?: string): never {
    return this.stop("template-error", this.at, { problem, hint });
  }

  /** Once for each place, however often it runs. */
  warn<C extends Code>(code: C, span: Span, args: ArgumentsOf<C>): void {
    if (this.#warned.has(span)) return;
    this.#warned.add(span);
    this.reporter.report(code, span, args);
  }

  /** For a construct that Ginger refuses or makes nothing of, and that keeps its meaning from Jinja. */
  notGinger(what: string, hint?: string, span = this.at): void {
    this.warn("not-ginger", span, { what, hint });
  }

  /** For a meaning of Ginger's that is worth a warning whatever comes of it. */
  surprise([problem, hint]: Difference, span = this.at): void {
    this.warn("ginger-meaning", span, { problem, hint });
  }

  /** Gives Ginger's value, and notes the place if Jinja has another. */
  differ<T>(ginger: T, jinja: T, difference: Difference): T {
    if (ginger === jinja) return ginger;
    if (!this.differences.has(this.at)) this.differences.set(this.at, difference);
    return this.asJinja(this.at) ? jinja : ginger;
  }

  within(limit: number, amount: number, what: string): void {
    if (amount > limit) this.stop("limit-exceeded", this.at, { what, limit });
  }

  step(count = 1): void {
    this.within(limits.templateSteps, (this.#costs.steps += count), "the number of steps in this template");
  }

  characters(count: number): void {
    this.within(limits.templateText, (this.#costs.characters += count), "the text that this template handles");
  }

  /** Hashing and searching take more than linear time with long keys, so those are kept short. */
  key(text: string): string {
    this.within(limits.templateKey, text.length, "the length of a name, key or search text");
    this.characters(text.length);
    return text;
  }

  nested<T>(work: () => T): T {
    this.within(limits.depth, ++this.depth, "the depth of macro calls, includes and values");
    const result = work();
    this.depth--;
    return result;
  }

  deciding<T>(isDeciding: boolean, work: () => T): T {
    const outer = this.isDeciding;
    this.isDeciding = isDeciding;
    const result = work();
    this.isDeciding = outer;
    return result;
  }
}

/** An exception of the template's own, which `try` can catch. Faults and limits are not among them. */
export class Thrown extends Error {
  readonly what: string;
  readonly span: Span;

  constructor(run: Run, what: string, message: string) {
    super(message);
    // Recording the stack costs as much as many steps do.
    run.step(50);
    this.what = what;
    this.span = run.at;
  }
}

/** Undefined if the work was stopped. */
export function unlessStopped<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (failure) {
    if (failure instanceof Stopped) return undefined;
    throw failure;
  }
}
