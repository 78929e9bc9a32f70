import { extentOf } from "../../solution/extent.js";
import { openProject, openSolution } from "../../solution/open.js";
import type { Options } from "../../solution/options.js";
import type { Project } from "../../solution/project.js";
import type { Solution } from "../../solution/solution.js";
import { isBundled } from "../../source/sources.js";

/** The solutions that a path means, and all the others of their project that have a policy file in common with them. */
export interface Circle {
  readonly project: Project;
  /** Nothing outside this folder is changed. */
  readonly root: string;
  readonly chosen: readonly Solution[];
  readonly others: readonly Solution[];
  /** Those in which the solutions were looked for. */
  readonly searched: readonly Project[];
}

export function openCircle(path: string, options: Options): Circle {
  const project = openSolution(path, options, false);
  const { sources, settings } = project.base.workspace;
  const { root } = extentOf(settings.host, path);
  const chosen = project.solutions().filter(({ plan }) => plan.policy !== undefined);
  const idOf = (file: string | undefined): string => (file === undefined ? "" : sources.identify(file));
  const filesOf = ({ text }: Solution): string[] => text?.files.filter((it) => !isBundled(it)).map(idOf) ?? [];
  const files = new Set(chosen.flatMap(filesOf));
  const isWhole = files.size === 0 || idOf(root) === idOf(path);
  const outer = isWhole ? [] : [openProject([root], { ...options, solution: undefined }, false)];
  const around = outer.flatMap(({ allSolutions }) => allSolutions);
  const isKnown = ({ plan: { init, policy } }: Solution): boolean =>
    project.allSolutions.some(
      ({ plan }) => idOf(plan.policy) === idOf(policy) && (init === undefined || idOf(plan.init) === idOf(init)),
    );
  const others = [...project.allSolutions.filter((it) => !chosen.includes(it)), ...around.filter((it) => !isKnown(it))];
  return {
    project,
    root: idOf(root),
    chosen,
    searched: [project, ...outer],
    others: others.filter((it) => filesOf(it).some((one) => files.has(one))),
  };
}
