import { relative } from "node:path";
import { checkDescriptions } from "../../solution/descriptions.js";
import { openSolution } from "../../solution/open.js";
import type { Options } from "../../solution/options.js";
import type { LoadedPolicy } from "../../solution/policies.js";
import type { Project } from "../../solution/project.js";
import { type Solution, withDistinctPolicies } from "../../solution/solution.js";
import { stemOf } from "../../source/file-kind.js";
import { groupBy } from "../../source/group-by.js";
import type { Container, Package } from "../../spec/model.js";

/** One side of `diff`. Policies and descriptions go by their path from the folder that was given. */
export interface Version {
  readonly project: Project;
  readonly isFolder: boolean;
  readonly policies: ReadonlyMap<string, LoadedPolicy>;
  readonly descriptions: ReadonlyMap<string, Package | Container>;
}

export function openVersion(path: string, options: Options): Version {
  const project = openSolution(path, options, false);
  const named = project.found.find(({ isNamed }) => isNamed);
  const descriptions: (Package | Container)[] = [];
  let solutions: readonly Solution[] = [];
  if (named?.kind === "idl" || named?.kind === "cdl" || named?.kind === "edl") {
    descriptions.push(...[project.sessionAround(named.path).specs.load(named.kind, named.path) ?? []].flat());
  } else {
    if (named === undefined) descriptions.push(...checkDescriptions(project));
    solutions = withDistinctPolicies(project.solutions());
    if (named !== undefined && solutions.length === 0) project.reportMissing("policy");
  }
  const variants = groupBy(solutions, ({ plan }) => plan.policy);
  const keyed = solutions.flatMap(({ name, plan, policy }) => {
    const suffix = variants.get(plan.policy)?.length === 1 ? "" : `\0${name}`;
    return policy === undefined ? [] : [[relative(path, policy.policy.path) + suffix, policy] as const];
  });
  return {
    project,
    isFolder: named === undefined,
    policies: named === undefined ? withoutTestFiles(project, path, new Map(keyed)) : new Map(keyed),
    descriptions: new Map(descriptions.map((it) => [relative(path, it.path), it])),
  };
}

/** A file of tests may include the real policy and grant more, so it must never stand in for it. */
function withoutTestFiles(
  project: Project,
  folder: string,
  policies: Map<string, LoadedPolicy>,
): Map<string, LoadedPolicy> {
  const { sources } = project.base.workspace;
  const included = new Set([...policies.values()].flatMap(({ context }) => context.text.files.slice(1)));
  const tops = new Set([...policies.values()].map(({ policy }) => policy.path));
  for (const path of project.meaning.images.length === 0 ? included : []) {
    if (stemOf(path) === "security" && !tops.has(path))
      policies.set(relative(folder, path), project.plain.policies.load(path));
  }
  const byFile = new Map([...policies.values()].map((it) => [sources.identify(it.policy.path), it]));
  const onlyAddsTests = ({ policy, context }: LoadedPolicy): boolean =>
    policy.suites.length > 0 &&
    context.text.files.slice(1).some((file) => {
      const included = byFile.get(sources.identify(file));
      return (
        included?.policy.sections.length === policy.sections.length &&
        included.policy.classes.size === policy.classes.size &&
        included.context.text.files.length < context.text.files.length
      );
    });
  return new Map([...policies].filter(([, it]) => !onlyAddsTests(it)));
}
