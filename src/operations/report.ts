import { buildMatrix, maxCells } from "../analysis/access/matrix.js";
import { overviewOf, type Report, type ReportedGoal } from "../analysis/access/overview.js";
import { Rulebook } from "../analysis/access/rulebook.js";
import { locate, pathSpan } from "../diagnostics/span.js";
import { detailsOf } from "../emit/goal-details.js";
import type { Goal } from "../goals/model.js";
import type { Policy } from "../policy/ir.js";
import { portablePath } from "../policy/tables.js";
import { goalFilesOf, goalsOf } from "../solution/goals.js";
import { hiddenPolicies, reportHidden } from "../solution/hidden.js";
import { onePolicy } from "../solution/one-policy.js";
import { openSolution } from "../solution/open.js";
import type { Options } from "../solution/options.js";
import { isSystem } from "../solution/plan.js";
import type { Project } from "../solution/project.js";
import type { Outcome } from "../solution/session.js";
import type { Solution } from "../solution/solution.js";

export interface ReportOptions extends Options {
  /** Report on each of several solutions, where otherwise one has to be chosen. */
  readonly takesMany?: boolean;
  /** Judge the goals beside each policy. */
  readonly withGoals?: boolean;
}

export interface ReportResult extends Outcome {
  /** Empty after an error. */
  readonly reports: readonly Report[];
  /** The files that were read. */
  readonly inputs: readonly string[];
}

export async function report(path: string, options: ReportOptions = {}): Promise<ReportResult> {
  const project = openSolution(path, options, false);
  const many = options.takesMany === true ? severalIn(project) : undefined;
  if (many !== undefined) reportHidden(project, hiddenPolicies(project, many));
  const work = (many ?? [onePolicy(project)?.solution ?? []].flat()).flatMap((solution) => {
    const { policy: loaded, init } = solution;
    const goals = options.withGoals === true ? goalsOf(solution, goalFilesOf(project, solution)) : [];
    return loaded ? { solution, policy: loaded.policy, init, goals } : [];
  });
  const reports: Report[] = [];
  for (const { solution, policy, init, goals } of project.isSound ? work : []) {
    const matrix = buildMatrix(new Rulebook(policy));
    if (matrix === undefined) {
      const what = "the number of cells in the access matrix (classes times methods and starts)";
      project.reporter.report("limit-exceeded", pathSpan(policy.path), { what, limit: maxCells });
      continue;
    }
    const judged = await judge(solution, policy, goals);
    reports.push({ solution: solution.name, ...overviewOf(policy, init, matrix), goals: judged });
  }
  const inputs = [...project.inputs, ...project.found.map((it) => it.path)];
  return { ...project.finish(), reports: project.isSound ? reports : [], inputs };
}

/** Undefined if one solution is meant. Of the Ginger branches of one policy with no CMake file, that is the usual one. */
function severalIn(project: Project): Solution[] | undefined {
  const all = project.isSound ? project.solutions().filter(({ plan }) => plan.policy !== undefined) : [];
  const systems = all.filter(({ plan }) => isSystem(plan));
  const candidates = systems.length > 0 ? systems : all;
  const { init, policy } = candidates[0]?.plan ?? {};
  const isOnePair = candidates.every(({ plan }) => plan.init === init && plan.policy === policy && !plan.images[0]);
  return candidates.length > 1 && !isOnePair ? candidates : undefined;
}

async function judge(solution: Solution, policy: Policy, goals: readonly Goal[]): Promise<ReportedGoal[]> {
  if (goals.length === 0) return [];
  const placeOf = ({ path, line }: { path: string; line: number }): string => `${portablePath(policy, path)}:${line}`;
  const { hidingVariablesOf, verifySolution } = await import("./verify.js");
  const [unset] = [...(solution.policy?.context.text.unsetVariables ?? []), ...hidingVariablesOf(solution, false)];
  if (unset !== undefined) {
    const details = [`\`${unset.text}\` has no value`];
    return goals.map(({ name, span }) => ({ name, place: placeOf(locate(span)), verdict: "unknown", details }));
  }
  return (await verifySolution(solution, goals, {})).map((goal) => ({
    name: goal.name,
    place: placeOf(goal.location),
    verdict: goal.verdict,
    details: detailsOf(goal, (site) => ({ ...site, path: portablePath(policy, site.path) })),
  }));
}
