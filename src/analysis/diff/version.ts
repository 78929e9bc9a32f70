import { relative } from "node:path";
import { openSolution } from "../../solution/open.js";
import type { Options } from "../../solution/options.js";
import { type LoadedPolicy, pairedPolicy } from "../../solution/policies.js";
import type { Project } from "../../solution/project.js";
import type { Session } from "../../solution/session.js";
import { stemOf } from "../../source/file-kind.js";
import type { Container, Package } from "../../spec/model.js";

/** One side of `diff`. Policies and descriptions go by their path from the folder that was given. */
export interface Version {
  readonly session: Session;
  readonly isFolder: boolean;
  readonly policies: ReadonlyMap<string, LoadedPolicy>;
  readonly descriptions: ReadonlyMap<string, Package | Container>;
}

export function openVersion(path: string, options: Options): Version {
  const project = openSolution(path, options, false);
  const { session, found } = project;
  const named = found.find(({ isNamed }) => isNamed);
  const policies: LoadedPolicy[] = [];
  const descriptions: (Package | Container)[] = [];
  if (named === undefined) {
    descriptions.push(...project.descriptions());
    policies.push(...policiesIn(project));
  } else if (named.kind === "idl" || named.kind === "cdl" || named.kind === "edl") {
    descriptions.push(...[session.specs.load(named.kind, named.path) ?? []].flat());
  } else {
    const policy = named.kind === "yaml" ? project.onlySolution()?.policy : project.policies.load(named.path);
    if (policy === undefined) project.reportMissing("policy");
    else policies.push(policy);
  }
  return {
    session,
    isFolder: named === undefined,
    policies: new Map(policies.map((it) => [relative(path, it.policy.path), it])),
    descriptions: new Map(descriptions.map((it) => [relative(path, it.path), it])),
  };
}

/** A file of tests may include the real policy and grant more, so it must never stand in for it. */
function policiesIn(project: Project): LoadedPolicy[] {
  const { sources } = project.session.workspace;
  const usual = project.found.filter(
    ({ kind, path }) => (kind === "psl" || kind === "cfg") && stemOf(path) === "security",
  );
  const paired = project.initPaths.flatMap(
    (init) => pairedPolicy(init, project.found, () => project.topLevelPolicies) ?? [],
  );
  const paths = [...paired, ...usual.map(({ path }) => path), ...project.topLevelPolicies];
  const all = new Set(paths.map((path) => project.policies.load(path)));
  const byFile = new Map([...all].map((it) => [sources.identify(it.policy.path), it]));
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
  return [...all].filter((it) => !onlyAddsTests(it));
}
