import { dirname, relative } from "node:path";
import type { Init } from "../../../init/model.js";
import { checkDescriptions } from "../../../solution/descriptions.js";
import { openSolution } from "../../../solution/open.js";
import type { Options } from "../../../solution/options.js";
import { isSystem, type Origin } from "../../../solution/plan.js";
import type { LoadedPolicy } from "../../../solution/policies.js";
import type { Project } from "../../../solution/project.js";
import { policyKeys } from "../../../solution/solution.js";
import { stemOf } from "../../../source/file-kind.js";
import { isBundled } from "../../../source/sources.js";
import type { Container, Package } from "../../../spec/model.js";

/** A solution that has a policy. Its paths count from the folder that was given. */
export interface Member {
  readonly name: string;
  readonly origins: readonly Origin[];
  readonly policy: LoadedPolicy;
  readonly init: Init | undefined;
  readonly policyPath: string;
  /** The same for the members of one version whose policies have the same text and descriptions. */
  readonly policyKey: string;
  readonly initPath: string | undefined;
  readonly isSystem: boolean;
  /** Its image has a policy that the CMake files do not tell. */
  readonly isGuessed: boolean;
}

/** One side of `diff`. Descriptions go by their path from the folder that was given. */
export interface Version {
  readonly project: Project;
  readonly isFolder: boolean;
  readonly members: readonly Member[];
  readonly descriptions: ReadonlyMap<string, Package | Container>;
}

export function openVersion(path: string, options: Options): Version {
  const project = openSolution(path, options, false);
  const named = project.found.find(({ isNamed }) => isNamed);
  const identify = (it: string): string => project.base.workspace.sources.identify(it);
  const fromHome = (it: string): string => relative(identify(named ? dirname(path) : path), identify(it));
  const byPath = (all: readonly (Package | Container)[]): Version["descriptions"] =>
    new Map(all.map((it) => [named ? "" : fromHome(it.path), it]));
  if (named?.kind === "idl" || named?.kind === "cdl" || named?.kind === "edl") {
    const description = project.sessionAround(named.path).specs.load(named.kind, named.path);
    return { project, isFolder: false, members: [], descriptions: byPath(description ? [description] : []) };
  }

  const descriptions = byPath(named ? [] : checkDescriptions(project));
  const keyOf = policyKeys();
  const members = project.solutions().flatMap((solution): Member[] => {
    const { name, plan } = solution;
    const isTestImage = plan.images.length > 0 && !isSystem(plan);
    const policy = isTestImage && !named ? undefined : solution.policy;
    if (policy === undefined) return [];
    const paths = {
      policyPath: fromHome(policy.policy.path),
      initPath: plan.init && fromHome(plan.init),
      policyKey: keyOf(solution),
    };
    const traits = { isSystem: isSystem(plan), isGuessed: plan.doubt?.kind === "guessed" };
    return [{ name, origins: plan.origins, policy, init: solution.init, ...paths, ...traits }];
  });
  if (named && members.length === 0) project.reportMissing("policy");
  const all = named ? members : withoutTests([...members, ...hiddenPolicies(project, members, fromHome)], identify);
  return { project, isFolder: named === undefined, members: all, descriptions };
}

/** A file of tests, or one for the bench, may include the real policy and grant more, so it must never stand in for it. */
function hiddenPolicies(project: Project, members: readonly Member[], fromHome: (path: string) => string): Member[] {
  const partsOf = ({ policy }: Member): readonly string[] => policy.context.text.files;
  const known = new Set([
    ...members.filter(({ isSystem }) => isSystem).flatMap(partsOf),
    ...members.map(({ policy }) => policy.policy.path),
  ]);
  const hiddenBy = (member: Member): string[] => {
    const parts = partsOf(member).filter((path) => !known.has(path) && !isBundled(path));
    const byName = parts.filter((path) => stemOf(path) === "security");
    if (byName.length > 0 || member.policy.policy.suites.length === 0 || !/test/i.test(member.policyPath))
      return byName;
    const { policies } = project.plain;
    const whole = parts.filter((path) => project.base.fork().policies.load(path).isSound);
    return whole.filter((path) => !whole.some((it) => it !== path && policies.textOf(it).files.includes(path)));
  };
  return [...new Set(members.filter(({ isSystem }) => !isSystem).flatMap(hiddenBy))].map((path) => {
    const policyPath = fromHome(path);
    const origins = [{ target: stemOf(path), folder: dirname(policyPath), assumptions: [] }];
    const policy = project.plain.policies.load(path);
    return {
      name: policyPath,
      origins,
      policy,
      init: undefined,
      policyPath,
      policyKey: path,
      initPath: undefined,
      isSystem: false,
      isGuessed: false,
    };
  });
}

/** Without the files that only add tests to another policy. */
function withoutTests(members: readonly Member[], identify: (path: string) => string): Member[] {
  const byFile = new Map(members.map(({ policy }) => [identify(policy.policy.path), policy]));
  const onlyAddsTests = ({ policy, context }: LoadedPolicy): boolean =>
    policy.suites.length > 0 &&
    context.text.files.slice(1).some((file) => {
      const included = byFile.get(identify(file));
      return (
        included?.policy.sections.length === policy.sections.length &&
        included.policy.classes.size === policy.classes.size &&
        included.context.text.files.length < context.text.files.length
      );
    });
  return members.filter((it) => it.isSystem || !onlyAddsTests(it.policy));
}
