// Runs a search's moves forwards from the first state, and solves for every value in them at once.
import { firstPalSid } from "../../../policy/pal/processes.js";
import type { RunMove, Runs } from "../runs/runs.js";
import type { Step } from "../search/system.js";
import type { Solver, Witness } from "../solver/solver.js";
import { countsCapacity } from "../symbolic/models/capacity.js";
import { rewriteAll, Store, type Write } from "../symbolic/store.js";
import { isIn, join } from "../terms/logic.js";
import { Rewriter } from "../terms/rewrite.js";
import { anySid, type Symbols, validSids } from "../terms/symbols.js";
import { type Bool, constant, type Int, type Leaf, type TextSource, type Varying } from "../terms/term.js";

export type RunStep = Step<RunMove>;

/** A move with values for its variables. */
export interface ConcreteStep extends RunStep {
  readonly valueOf: (term: Int) => bigint;
  /** Undefined when any string will do. */
  readonly textOf: (text: TextSource) => Uint8Array | undefined;
}

/** The SID that a trace gives its first resource, where it is free to choose. */
const firstResourceSid = 101;

/** The number of the process that a step starts. */
export function bornIn({ move, roles }: RunStep, { symbols, cast }: Runs): number | undefined {
  const isBirth = move.kind === "event" && move.type.kind === "execute" && move.type.server !== cast.kernel;
  return isBirth ? roles.get(symbols.dst) : undefined;
}

/** Undefined when no values make the steps a run that ends in the target, or the solver finds none. */
export function concretize(
  runs: Runs,
  steps: readonly RunStep[],
  target: Bool,
  solver: Solver,
): ConcreteStep[] | undefined {
  const { symbols } = runs;
  const processes = [0, ...steps.flatMap((step) => bornIn(step, runs) ?? [])];
  const resources = [...new Set(steps.flatMap(({ roles }) => [...roles.values()]))].filter(
    (it) => !processes.includes(it),
  );
  const open = (number: number): Int =>
    symbols.variable(`sid ${number}`, processes.includes(number) ? validSids : anySid);
  const asInTest = (number: number): Int | undefined =>
    processes.includes(number) ? constant(firstPalSid + processes.indexOf(number)) : undefined;
  // From the SIDs that read best, to any that work.
  const numberings = [
    (number: number): Int => asInTest(number) ?? constant(firstResourceSid + resources.indexOf(number)),
    ...(resources.length > 0 ? [(number: number): Int => asInTest(number) ?? open(number)] : []),
    open,
  ];
  for (const sidOf of numberings) {
    const { formula, rewriters } = unroll(symbols, steps, target, sidOf);
    const witness = solver.solve(formula);
    if (typeof witness !== "string") return steps.map((step, at) => withValues(step, at, rewriters[at], witness));
  }
  return undefined;
}

function withValues(step: RunStep, at: number, rewriter: Rewriter | undefined, witness: Witness): ConcreteStep {
  return {
    ...step,
    valueOf: (term) => witness.valueOf(rewriter?.int(term) ?? term),
    textOf: ({ name }) => witness.texts.get(`${at} ${name}`),
  };
}

function unroll(
  symbols: Symbols,
  steps: readonly RunStep[],
  target: Bool,
  sidOf: (number: number) => Int,
): { formula: Bool; rewriters: Rewriter[] } {
  const writes: Write[] = [];
  const rewriterAt = (at: number, roles: ReadonlyMap<Leaf, number>): Rewriter => {
    const store = new Store(symbols, writes, true);
    const replace = (term: Varying): Int | undefined => {
      if (term.kind === "cell") return store.read(term.family, term.keys);
      if (term.kind === "entity") return sidOf(term.index);
      if (term.kind !== "variable") return undefined;
      if (term === countsCapacity(symbols)) return constant(1);
      const { name, domain, about } = term;
      const role = roles.get(term);
      if (role !== undefined) return sidOf(role);
      return symbols.variable(
        `${at} ${name}`,
        domain,
        about && { ...about, text: { ...about.text, name: `${at} ${about.text.name}` } },
      );
    };
    return new Rewriter(replace, symbols);
  };
  const demands: Bool[] = [];
  const rewriters = steps.map(({ move, roles }, at) => {
    const rewriter = rewriterAt(at, roles);
    demands.push(rewriter.bool(move.guard));
    for (const [{ domain }, number] of roles) demands.push(isIn(sidOf(number), domain));
    writes.push(...rewriteAll(move.writes, rewriter));
    return rewriter;
  });
  demands.push(rewriterAt(steps.length, new Map()).bool(target));
  return { formula: join("and", demands), rewriters };
}
