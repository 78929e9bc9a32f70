// A search keeps the number of events lowest, and is careless with processes. These are ways to make its run simpler.
import type { RunMove, Runs } from "../runs/runs.js";
import type { System } from "../search/system.js";
import type { Pool } from "../symbolic/store.js";
import { bornIn, type RunStep } from "./concrete.js";

type Run = readonly RunStep[];

/** Simpler runs that are tried for one trace. */
const maxTries = 60;

/** Makes a run as simple as it can while `works` still holds. The first `named` numbers keep their processes. */
export function tidied(runs: Runs, given: Run, named: number, works: (steps: Run) => boolean): Run {
  let [steps, tries] = [given, 0];
  for (let isChanged = true; isChanged;) {
    isChanged = false;
    for (const simpler of simplerRuns(runs, steps, named)) {
      if (++tries > maxTries) return steps;
      if (!works(simpler)) continue;
      [steps, isChanged] = [simpler, true];
      break;
    }
  }
  const isStart = ({ move }: RunStep): boolean => move.kind === "event" && move.type.kind === "execute";
  const startsFirst = steps.toSorted((a, b) => Number(isStart(b)) - Number(isStart(a)));
  return startsFirst.some((step, at) => step !== steps[at]) && works(startsFirst) ? startsFirst : steps;
}

function* simplerRuns(runs: Runs, steps: Run, named: number): Generator<Run> {
  const births = steps.flatMap((step, at) => {
    const number = bornIn(step, runs);
    return number === undefined || step.move.kind !== "event" ? [] : { at, number, role: step.move.type.server };
  });
  const usersOf = (number: number): RunStep[] => steps.filter(({ roles }) => [...roles.values()].includes(number));
  for (const [at, step] of steps.entries()) {
    const number = bornIn(step, runs);
    const isSpare =
      number === undefined
        ? step.move.isFree && step.move.kind !== "look"
        : number >= named && usersOf(number).length === 1;
    if (isSpare) yield steps.toSpliced(at, 1);
  }
  for (const late of births) {
    for (const early of births.filter(({ at, role }) => at < late.at && role === late.role)) {
      const [kept, lost] = late.number < named ? [late.number, early.number] : [early.number, late.number];
      // A process that talks to itself would be harder to follow.
      if (lost < named || usersOf(kept).some((step) => usersOf(lost).includes(step))) continue;
      const isEarlyEnd = (step: RunStep): boolean => step.move.kind === "end" && usersOf(early.number).includes(step);
      yield renumbered(
        steps.toSpliced(late.at, 1).filter((step) => !isEarlyEnd(step)),
        (number) => (number === lost ? kept : number),
      );
    }
  }
}

export function renumbered(steps: Run, numberOf: (number: number) => number): RunStep[] {
  return steps.map(({ move, roles }) => ({
    move,
    roles: new Map([...roles].map(([role, number]) => [role, numberOf(number)])),
  }));
}

/** Ends each process and resource after its last use, which frees its places in pools. */
export function withEnds({ end, symbols }: Runs, steps: Run, named: number): RunStep[] {
  const lastUses = new Map(
    steps.flatMap(({ roles }, at) => [...roles.values()].map((number) => [number, at] as const)),
  );
  return steps.flatMap((step, at) => {
    const over =
      step.move.kind === "end" ? [] : [...lastUses].filter(([number, last]) => last === at && number >= named);
    return [step, ...over.map(([number]) => ({ move: end, roles: new Map([[symbols.dst, number]]) }))];
  });
}

/** The most starts that are added to a run to fill a pool. */
const maxFilled = 32;

/** The search takes a pool to be as full as it needs. In these runs the last start is first repeated until one is. */
export function* withFullPool(
  runs: Runs,
  { moves, pools }: System<RunMove>,
  steps: readonly RunStep[],
): Generator<RunStep[]> {
  const last = steps.at(-1);
  if (last?.move.kind !== "event" || bornIn(last, runs) === undefined) return;
  const { type } = last.move;
  const fills = ({ taken }: Pool, { writes }: RunMove): boolean => writes.some(({ family }) => family === taken);
  const move = moves.find((it) => it.kind === "event" && it.type === type && pools.some((pool) => fills(pool, it)));
  if (move === undefined) return;
  const free = Math.max(...steps.flatMap(({ roles }) => [...roles.values()])) + 1;
  for (const size of new Set(pools.map(({ taken }) => Number(taken.domain.max)))) {
    const start = (_: unknown, at: number): RunStep => ({
      move,
      roles: new Map(last.roles).set(runs.symbols.dst, free + at),
    });
    if (size <= maxFilled) yield [...steps.slice(0, -1), ...Array.from({ length: size }, start), last];
  }
}
