import { checkDescriptions, descriptionsOf } from "../solution/descriptions.js";
import { goalFilesOf, goalsOf, reportUnusedGoals, withPoliciesOfGoals } from "../solution/goals.js";
import { openProject } from "../solution/open.js";
import type { Options } from "../solution/options.js";
import type { Project } from "../solution/project.js";
import type { Outcome } from "../solution/session.js";
import { lintDeployment } from "../analysis/lints/deployment.js";
import { lint } from "../analysis/lints/index.js";
import { checkSources } from "../analysis/sources/index.js";

export interface CheckResult extends Outcome {
  /** The descriptions that were found. */
  readonly files: readonly string[];
}

/** Finds the descriptions at or under each path, and reports their faults. */
export function check(paths: readonly string[], options: Options = {}): CheckResult {
  return checkProject(openProject(withPoliciesOfGoals(paths), options, false), options);
}

export function checkProject(project: Project, options: Options = {}): CheckResult {
  const solutions = project.solutions();
  if (options.solution === undefined) checkDescriptions(project);
  else for (const solution of solutions) descriptionsOf(project, solution);
  lint(solutions);
  checkSources(project, solutions);
  lintDeployment(project, solutions);
  for (const solution of solutions) goalsOf(solution, goalFilesOf(project, solution));
  reportUnusedGoals(project);
  project.reportFragments();
  return { ...project.finish(), files: project.found.map(({ path }) => path) };
}
