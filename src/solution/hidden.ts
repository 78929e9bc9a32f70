// Where neither CMake nor the name of an init description says which file is the policy, the top-level one is only a
// guess. It may be a file of tests, or one for the bench, which adds rules and must never stand in for what it includes.
import { basename, dirname, join } from "node:path";
import { pathSpan } from "../diagnostics/span.js";
import type { PolicyText } from "../policy/policy-text.js";
import { einitClass, kernelClass } from "../runtime/security/event.js";
import { stemOf } from "../source/file-kind.js";
import { groupBy } from "../source/group-by.js";
import { remembered } from "../source/remembered.js";
import { isBundled } from "../source/sources.js";
import { isWithin } from "./extent.js";
import { policyStemsOf } from "./pairing.js";
import { isSystem, type Plan } from "./plan.js";
import type { Project } from "./project.js";
import { sessionFor } from "./reading.js";
import type { Solution } from "./solution.js";

/** A policy that is no solution only because another file includes it. */
export interface HiddenPolicy {
  readonly path: string;
  /** The solution of the file that includes it. */
  readonly by: Solution;
  /** The solutions whose init descriptions may be meant for it. */
  readonly systems: readonly Solution[];
  /** The names of the files mark it as a policy. Otherwise it could boot by itself, and may still be a mere part. */
  readonly isCertain: boolean;
}

export function hiddenPolicies({ base }: Project, solutions: readonly Solution[]): HiddenPolicy[] {
  const unstated = solutions.filter(({ plan }) => !isStated(plan));
  if (unstated.length === 0) return [];
  const partsOf = (some: readonly Solution[]): string[] => some.flatMap(({ text }) => text?.files ?? []);
  const known = new Set([
    ...solutions.flatMap(({ plan }) => plan.policy ?? []),
    ...partsOf(solutions.filter(({ plan }) => isStated(plan))),
  ]);
  const settled = new Set(partsOf(unstated.filter(({ plan }) => isSettled(plan))));
  const folderOf = (path: string): string => dirname(base.workspace.sources.identify(path));
  const isPaired = (plan: Plan): boolean =>
    isSettled(plan) && folderOf(plan.init ?? "") === folderOf(plan.policy ?? "");
  const unpaired = groupBy(
    unstated.filter(({ plan }) => plan.init !== undefined && !isPaired(plan)),
    ({ plan }) => folderOf(plan.init ?? ""),
  );
  return unstated.flatMap((by): HiddenPolicy[] => {
    const { text, plan } = by;
    const all = text?.files.filter((path) => !known.has(path) && !isBundled(path)) ?? [];
    if (text === undefined || all.length === 0) return [];
    const { policies } = sessionFor(base, plan);
    const filesOf = (path: string): readonly string[] => policies.textOf(path).files;
    const soundness = new Map<string, boolean>();
    const isSound = (path: string): boolean =>
      remembered(soundness, path, () => sessionFor(base, plan).policies.load(path).isSound);
    const parts = all.filter((path) => !settled.has(path));
    const named = parts.filter((it) => isCalledSecurity(it) && isSound(it));
    const isOfTests = isTests(text);
    const tested =
      named.length === 0 && isOfTests ? parts.filter((it) => hasRules(policies.textOf(it)) && isSound(it)) : [];
    const certain = [...named, ...tested.filter((it) => !tested.some((a) => a !== it && filesOf(a).includes(it)))];
    const wholes = [text.path, ...named].filter(isCalledSecurity);
    const taken = new Set(wholes.flatMap(filesOf));
    const beside = (path: string): readonly Solution[] => unpaired.get(folderOf(path)) ?? [];
    // Names tell which policy is one system's, and not that what it includes is no other's.
    const mayBeAnothers = (path: string): boolean =>
      (beside(path).length > 0 || (isOfTests && !isWithin(folderOf(path), folderOf(text.path)))) &&
      ![text.path, ...all].some(
        (it) =>
          it !== path && isCalledSecurity(it) && isWithin(folderOf(path), folderOf(it)) && filesOf(it).includes(path),
      );
    const possible = all
      .filter((it) => !certain.includes(it) && (!(settled.has(it) || taken.has(it)) || mayBeAnothers(it)))
      .filter((it) => mayBoot(policies.textOf(it)) && isSound(it));
    const own = plan.init === undefined || isSettled(plan) ? [] : [by];
    return [...certain, ...possible].map((path) => {
      return { path, by, systems: [...new Set([...own, ...beside(path)])], isCertain: certain.includes(path) };
    });
  });
}

/** Tells of each that is hidden by a file which adds rules to it, unless the command line named that file. */
export function reportHidden({ base, found, reporter }: Project, hidden: readonly HiddenPolicy[]): void {
  const { sources } = base.workspace;
  const named = new Set(found.flatMap(({ path, isNamed }) => (isNamed ? sources.identify(path) : [])));
  const told = new Set<string>();
  for (const { path: other, by } of hidden) {
    const { text, plan } = by;
    if (text === undefined || plan.doubt !== undefined) continue;
    if (told.has(text.path) || named.has(sources.identify(text.path))) continue;
    const { files } = by.session.policies.textOf(other);
    if (text.declarations.every(({ node, from }) => node.kind !== "binding" || files.includes(from))) continue;
    told.add(text.path);
    reporter.report("doubtful-policy", pathSpan(text.path), { kind: "extended", other });
  }
}

/** CMake says that the policy is that of an image that boots. */
function isStated(plan: Plan): boolean {
  return isSystem(plan) && plan.policy !== undefined && plan.images.length > 0 && plan.doubt?.kind !== "guessed";
}

function isSettled(plan: Plan): boolean {
  const { init, policy } = plan;
  if (!isSystem(plan) || policy === undefined) return false;
  return isStated(plan) || (init !== undefined && policyStemsOf(init).includes(stemOf(policy)));
}

function isCalledSecurity(path: string): boolean {
  return stemOf(path) === "security";
}

function isTests({ path, declarations }: PolicyText): boolean {
  return (
    /test/i.test(join(basename(dirname(path)), basename(path))) &&
    declarations.some(({ node }) => node.kind === "suite")
  );
}

function hasRules(text: PolicyText): boolean {
  return text.declarations.some(({ node }) => node.kind === "binding") || mayBoot(text);
}

/** It has a class beside those of every system, and rules for starts, which may be the SDK's. */
function mayBoot({ declarations, opaqueIncludes, hasSdkMacro, unsetVariables }: PolicyText): boolean {
  const nodes = declarations.map(({ node }) => node);
  const mayStart =
    nodes.some((it) => it.kind === "binding" && it.event === "execute") ||
    hasSdkMacro ||
    opaqueIncludes.length + unsetVariables.length > 0;
  return mayStart && nodes.some((it) => it.kind === "class" && ![kernelClass, einitClass].includes(it.name.text));
}
