import type { Policy, Section } from "../../policy/ir.js";
import { Runs } from "../proof/runs/runs.js";
import { limitBehind, LimitReached, withinLimits } from "../proof/solver/budget.js";
import { Solver } from "../proof/solver/solver.js";
import { and, not } from "../proof/terms/logic.js";
import { armsOf } from "../statements/parts.js";
import type { Coverage, Item, StatementCoverage, Use } from "./coverage.js";
import { isRun, runOf } from "./formulas.js";
import { Reach, type Wanted } from "./reach.js";

export interface Question {
  readonly policy: Policy;
  readonly section: Section;
  readonly wanted: Wanted;
}

/** Something that no test has shown, with a question for each policy that has its statement. */
export interface Gap {
  readonly statement: StatementCoverage;
  readonly item: Item;
  readonly questions: readonly Question[];
}

/** Past these, a gap counts without a look. */
const maxGaps = 5000;
/** A run that has values is a real one. Its trace is not shown, so the module need not replay it. */
const trusting = { replay: () => ({ steps: [], isTest: true }) };

function wantedOf({ statement }: Use, item: Item): Wanted {
  return (decision) => {
    if (item === "reached") return isRun(decision, statement);
    const { succeeds, grants } = runOf(decision, statement);
    if (item === "denied") return and(isRun(decision, statement), not(and(succeeds, grants)));
    const arm = statement.kind === "choice" ? armsOf(statement)[item] : undefined;
    return and(isRun(decision, statement), (arm && decision.arms.get(arm)) ?? false);
  };
}

export function gapsOf(coverage: Coverage): Gap[] {
  return coverage.statements.flatMap((statement) => {
    const { arms, reached, denied, isCondition } = statement;
    const items: Item[] = arms?.flatMap(({ taken }, index) => (taken === 0 ? index : [])) ?? [
      ...(reached === 0 ? (["reached"] as const) : []),
      ...(isCondition && denied === 0 ? (["denied"] as const) : []),
    ];
    const uses = coverage.usesOf(statement);
    return items.map((item) => ({
      statement,
      item,
      questions: uses.map((it) => ({ ...it, wanted: wantedOf(it, item) })),
    }));
  });
}

/** Marks the gaps that no run can fill, in any of the policies that have them. `known` may serve one of those. */
export async function leaveOutImpossible(coverage: Coverage, known?: Reach): Promise<void> {
  const reaches = new Map<Policy, Reach | LimitReached>(known && [[known.runs.rulebook.policy, known]]);
  const isImpossible = async (questions: readonly Question[]): Promise<boolean> => {
    for (const { policy, section, wanted } of questions) {
      const reach = reaches.get(policy) ?? withinLimits(() => new Reach(new Runs(policy), new Solver(), trusting));
      reaches.set(policy, reach);
      if (reach instanceof LimitReached) return false;
      if ((await reach.isImpossible(section, wanted).catch(limitBehind)) !== true) return false;
    }
    return true;
  };
  for (const { statement, item, questions } of gapsOf(coverage).slice(0, maxGaps))
    if (await isImpossible(questions)) statement.impossible.add(item);
}
