import type { Init } from "../init/model.js";
import type { LoadedPolicy } from "./policies.js";
import type { Project } from "./project.js";

/** The one solution that a project's paths mean. Undefined, with an error, unless it has a policy and no fault. */
export function onePolicy(project: Project): (LoadedPolicy & { readonly init: Init | undefined }) | undefined {
  const solution = project.session.isSound ? project.onlySolution() : undefined;
  if (solution?.policy === undefined) project.reportMissing("policy");
  return solution?.policy && project.session.isSound ? { ...solution.policy, init: solution.init } : undefined;
}
