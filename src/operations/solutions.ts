import { openProject } from "../solution/open.js";
import type { Options } from "../solution/options.js";
import type { Outcome } from "../solution/session.js";

export interface ListedSolution {
  readonly name: string;
  /** The names of other images that have the same files and values. */
  readonly aliases: readonly string[];
  readonly init: string | undefined;
  readonly policy: string | undefined;
  /** The values that its templates take. */
  readonly variables: Readonly<Record<string, string>>;
}

export interface SolutionList extends Outcome {
  readonly solutions: readonly ListedSolution[];
}

/** The solutions at or under each path. Their descriptions are not checked. */
export function listSolutions(paths: readonly string[], options: Options = {}): SolutionList {
  const project = openProject(paths, options, false);
  const solutions = project.solutions().map((solution) => {
    const { name, names, plan, variables } = solution;
    project.reportDoubt(solution);
    return {
      name,
      aliases: names.slice(1),
      init: plan.init,
      policy: plan.policy,
      variables: Object.fromEntries(variables),
    };
  });
  project.reportFragments();
  return { ...project.finish(), solutions };
}
