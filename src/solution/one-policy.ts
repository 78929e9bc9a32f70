import type { Init } from "../init/model.js";
import { hiddenPolicies, reportHidden } from "./hidden.js";
import type { LoadedPolicy } from "./policies.js";
import type { Project } from "./project.js";
import type { Solution } from "./solution.js";

export interface OnePolicy extends LoadedPolicy {
  readonly init: Init | undefined;
  readonly solution: Solution;
}

/** The one solution that a project's paths mean. Undefined, with an error, unless it has a policy and no fault. */
export function onePolicy(project: Project): OnePolicy | undefined {
  const solution = project.isSound ? project.onlySolution() : undefined;
  const [loaded, init] = [solution?.policy, solution?.init];
  if (solution !== undefined) reportHidden(project, hiddenPolicies(project, [solution]));
  if (loaded === undefined) project.reportMissing("policy");
  return solution && loaded && project.isSound ? { ...loaded, init, solution } : undefined;
}
