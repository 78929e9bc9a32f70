import type { Reporter } from "../diagnostics/reporter.js";
import type { Span } from "../diagnostics/span.js";
import { maxIds } from "../runtime/wire/header.js";
import { limits } from "../source/limits.js";
import type { Container, Declared, Instance } from "./model.js";

type Counts = Container["counts"];

/** How large a container is with its components flattened, worked out without flattening them. */
export function countsOf(endpoints: readonly Declared[], instances: readonly Instance[]): Counts {
  return instances.reduce(
    (total, { name, component: { counts } }) => ({
      endpoints: total.endpoints + counts.endpoints,
      instances: total.instances + counts.instances + 1,
      depth: Math.max(total.depth, counts.depth + 1),
      text: total.text + counts.text + (name.length + 1) * (counts.endpoints + counts.instances + 1),
    }),
    {
      endpoints: endpoints.length,
      instances: 0,
      depth: 0,
      text: endpoints.reduce((total, { name }) => total + name.length, 0),
    },
  );
}

/** Bounds what components expand to, in each container and in all the process classes of a run. */
export class ExpansionBudget {
  readonly #reporter: Reporter;
  #members = 0;
  #text = 0;
  /** The class with which the run passed a limit. Later ones are refused with the same diagnostic. */
  #overrun: { span: Span; what: string; limit: number } | undefined;

  constructor(reporter: Reporter) {
    this.#reporter = reporter;
  }

  /** False when a fault was reported. */
  admits(kind: Container["kind"], counts: Counts, span: Span): boolean {
    const passed = [
      { what: "the number of endpoints", value: counts.endpoints, limit: maxIds },
      { what: "the number of component instances", value: counts.instances, limit: limits.instances },
      { what: "the nesting of components", value: counts.depth, limit: limits.depth },
      { what: "the length of all qualified names", value: counts.text, limit: limits.qualifiedNames },
    ].find(({ value, limit }) => value > limit);
    const refusal = passed ? { ...passed, span } : kind === "class" ? this.#spend(counts, span) : undefined;
    if (refusal !== undefined) this.#reporter.report("limit-exceeded", refusal.span, refusal);
    return refusal === undefined;
  }

  #spend(counts: Counts, span: Span): { span: Span; what: string; limit: number } | undefined {
    this.#members += counts.endpoints + counts.instances;
    this.#text += counts.text;
    return (this.#overrun ??= [
      {
        span,
        what: "the number of endpoints and instances in all classes",
        value: this.#members,
        limit: limits.members,
      },
      { span, what: "the length of all qualified names", value: this.#text, limit: limits.qualifiedNames },
    ].find(({ value, limit }) => value > limit));
  }
}
