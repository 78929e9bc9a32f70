// Where neither CMake nor the name of an init description says which file is the policy, the top-level one is only a
// guess. It may be a file of tests, or one for the bench, which adds rules and must never stand in for what it includes.
import { basename, dirname, join } from "node:path";
import { pathSpan } from "../diagnostics/span.js";
import type { PolicyText } from "../policy/policy-text.js";
import { einitClass, kernelClass } from "../runtime/security/event.js";
import { stemOf } from "../source/file-kind.js";
import { isBundled } from "../source/sources.js";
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
  /** The names of the files mark it as a policy. Otherwise it could boot by itself, and may still be a mere part. */
  readonly isCertain: boolean;
}

export function hiddenPolicies({ base }: Project, solutions: readonly Solution[]): HiddenPolicy[] {
  const guessed = solutions.filter(({ plan }) => !isSettled(plan));
  if (guessed.length === 0) return [];
  const known = new Set([
    ...solutions.flatMap(({ plan }) => plan.policy ?? []),
    ...solutions.filter(({ plan }) => isSettled(plan)).flatMap(({ text }) => text?.files ?? []),
  ]);
  return guessed.flatMap((by): HiddenPolicy[] => {
    const { text, plan } = by;
    const parts = text?.files.filter((path) => !known.has(path) && !isBundled(path)) ?? [];
    if (text === undefined || parts.length === 0) return [];
    const { policies } = sessionFor(base, plan);
    const filesOf = (path: string): readonly string[] => policies.textOf(path).files;
    const isSound = (path: string): boolean => sessionFor(base, plan).policies.load(path).isSound;
    const named = parts.filter(isCalledSecurity);
    const tested = named.length === 0 && isTests(text) ? parts.filter(isSound) : [];
    const certain = [...named, ...tested.filter((it) => !tested.some((a) => a !== it && filesOf(a).includes(it)))];
    const taken = new Set([...certain, ...[text.path, ...named].filter(isCalledSecurity).flatMap(filesOf)]);
    const possible = parts.filter((it) => !taken.has(it) && mayBoot(policies.textOf(it)) && isSound(it));
    return [...certain, ...possible].map((path) => ({ path, by, isCertain: certain.includes(path) }));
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

function isSettled(plan: Plan): boolean {
  const { init, policy, images, doubt } = plan;
  if (!isSystem(plan) || policy === undefined) return false;
  if (images.length > 0 && doubt?.kind !== "guessed") return true;
  return init !== undefined && policyStemsOf(init).includes(stemOf(policy));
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

/** It has a class beside those of every system, and rules for starts, which may be the SDK's. */
function mayBoot({ declarations, opaqueIncludes, hasSdkMacro, unsetVariables }: PolicyText): boolean {
  const nodes = declarations.map(({ node }) => node);
  const mayStart =
    nodes.some((it) => it.kind === "binding" && it.event === "execute") ||
    hasSdkMacro ||
    opaqueIncludes.length + unsetVariables.length > 0;
  return mayStart && nodes.some((it) => it.kind === "class" && ![kernelClass, einitClass].includes(it.name.text));
}
