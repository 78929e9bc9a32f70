import { dirname } from "node:path";
import { pathSpan } from "../diagnostics/span.js";
import { checkGoals } from "../goals/check-goals.js";
import type { Goal } from "../goals/model.js";
import { kindOf } from "../source/file-kind.js";
import type { SyntaxTree } from "../syntax/ast.js";
import type { GoalNode } from "../syntax/goals/ast.js";
import { parseGoals } from "../syntax/goals/parser.js";
import { goalFilesBeside } from "./goal-files.js";
import type { Project } from "./project.js";
import type { Session } from "./session.js";
import type { Solution } from "./solution.js";

/** A goals file stands for its folder, where its policy is. */
export function withPoliciesOfGoals(paths: readonly string[]): string[] {
  return paths.flatMap((path) => (kindOf(path) === "goals" ? [path, dirname(path)] : path));
}

/** The goals files in the folder of a solution's top-level policy. */
export function goalFilesOf({ base }: Project, { plan: { policy } }: Solution): string[] {
  return goalFilesBeside(base, policy);
}

function parseAll({ workspace, reporter }: Session, paths: readonly string[]): SyntaxTree<GoalNode>[] {
  return paths.flatMap((path) => {
    const file = workspace.sources.load(path);
    return file === undefined ? [] : parseGoals(file, reporter);
  });
}

/** Reports the faults of some goals files. Against a policy that has faults itself, only their syntax is checked. */
export function goalsOf(solution: Solution, paths: readonly string[]): Goal[] {
  if (paths.length === 0) return [];
  const { session, policy } = solution;
  const trees = parseAll(session, paths);
  return policy?.isSound === true ? checkGoals(policy, trees) : [];
}

/** Tells of the goals files that were found, and that no solution takes. */
export function reportUnusedGoals(project: Project, isFault = false): void {
  const identify = (path: string): string => project.base.workspace.sources.identify(path);
  const found = project.found.filter(({ kind }) => kind === "goals").map(({ path }) => path);
  if (found.length === 0) return;
  const folders = new Set(
    project.allSolutions.flatMap(({ plan }) => (plan.policy ? identify(dirname(plan.policy)) : [])),
  );
  const unused = found.filter((path) => !folders.has(identify(dirname(path))));
  if (unused.length > 0) parseAll(project.plain, unused);
  // A flag may have ruled out the policy that is there.
  const { defines } = project.base.workspace.settings;
  const mayBeRuledOut = (path: string): boolean =>
    defines.size > 0 && project.found.some((it) => it.kind === "psl" && dirname(it.path) === dirname(path));
  for (const path of unused)
    project.reporter.report("unused-goals", pathSpan(path), {}, isFault && !mayBeRuledOut(path) ? "error" : "warning");
}
