import { dirname, relative } from "node:path";
import type { Init } from "../../../init/model.js";
import { checkDescriptions } from "../../../solution/descriptions.js";
import { hiddenPolicies, type HiddenPolicy, reportHidden } from "../../../solution/hidden.js";
import { openSolution } from "../../../solution/open.js";
import type { Options } from "../../../solution/options.js";
import { isSystem, type Origin } from "../../../solution/plan.js";
import type { LoadedPolicy } from "../../../solution/policies.js";
import type { Project } from "../../../solution/project.js";
import { policyKeys } from "../../../solution/solution.js";
import { stemOf } from "../../../source/file-kind.js";
import type { Container, Package } from "../../../spec/model.js";
import { partialDescriptions } from "../../lints/uncertain.js";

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
  /** Another policy includes it. */
  readonly isHidden: boolean;
  /** Its image has a policy that the CMake files do not tell, or they could not be followed to its image. */
  readonly isGuessed: boolean;
  /** The descriptions of its policy that have a variable with no value. */
  readonly partial: readonly string[];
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
  // Images of tests are left out, unless nothing else leads to the policy that they test.
  const hasSystem = project.allSolutions.some(({ plan }) => isSystem(plan) && plan.policy !== undefined);
  const solutions = project
    .solutions()
    .filter(({ plan }) => named ?? (!hasSystem || plan.images.length === 0 || isSystem(plan)));
  const members = solutions.flatMap((solution): Member[] => {
    const { name, plan, policy } = solution;
    if (policy === undefined) return [];
    const paths = {
      policyPath: fromHome(policy.policy.path),
      initPath: plan.init && fromHome(plan.init),
      policyKey: keyOf(solution),
    };
    const partial = partialDescriptions(policy, solution.session.workspace.sources);
    const isGuessed = plan.doubt?.kind === "guessed" || (plan.images.length === 0 && project.mayLackImages);
    const traits = { partial, isSystem: isSystem(plan), isHidden: false, isGuessed };
    return [{ name, origins: plan.origins, policy, init: solution.init, ...paths, ...traits }];
  });
  if (named && members.length === 0) project.reportMissing("policy");
  if (named) return { project, isFolder: false, members, descriptions };

  // An image of tests that is left out may still be all that leads to the policy of another system.
  const compared = new Set(solutions);
  const hidden = hiddenPolicies(project, project.solutions()).filter(
    ({ path, by }) => compared.has(by) || !/test/i.test(fromHome(path)),
  );
  reportHidden(
    project,
    hidden.filter(({ isCertain }) => !isCertain),
  );
  const more = hidden.flatMap((it) => hiddenMembers(it, fromHome, keyOf(it.by)));
  const distinct = new Map(more.map((it) => [JSON.stringify([it.policyPath, it.origins]), it]));
  return { project, isFolder: true, members: withoutTests([...members, ...distinct.values()], identify), descriptions };
}

/** It is read with the values of the solution that hides it, and goes with each init description that may be its own. */
function hiddenMembers(
  { path, by, systems }: HiddenPolicy,
  fromHome: (path: string) => string,
  outerKey: string,
): Member[] {
  const policyPath = fromHome(path);
  const { policies, workspace } = by.session;
  const policy = policies.load(path);
  const place = { target: stemOf(path), folder: dirname(policyPath) };
  const alone: Member = {
    name: policyPath,
    origins: by.plan.origins.map(({ assumptions }) => ({ ...place, assumptions })),
    policy,
    init: undefined,
    policyPath,
    policyKey: `${path}\0${outerKey}`,
    initPath: undefined,
    isSystem: false,
    isHidden: true,
    isGuessed: false,
    partial: partialDescriptions(policy, workspace.sources),
  };
  if (systems.length === 0) return [alone];
  return systems.map(({ init, plan }) => {
    const target = `${place.target}\0${fromHome(plan.init ?? "")}`;
    return { ...alone, init, origins: alone.origins.map((origin) => ({ ...origin, target })) };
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
