import { pathSpan } from "../diagnostics/span.js";
import type { Options } from "../solution/options.js";
import type { LoadedPolicy } from "../solution/policies.js";
import type { Outcome } from "../solution/session.js";
import { groupBy } from "../source/group-by.js";
import { surfaceOf } from "../spec/endpoints.js";
import type { Container, Package } from "../spec/model.js";
import { type AccessChange, compareAccesses, maxAccesses } from "../analysis/diff/accesses.js";
import { openVersion, type Version } from "../analysis/diff/version.js";
import { Wire, type WireBreak } from "../analysis/diff/wire.js";

export interface PolicyDiff {
  /** The paths of the top-level files. One is undefined for a policy that is new or gone. */
  readonly old: string | undefined;
  readonly new: string | undefined;
  readonly accesses: readonly AccessChange[];
  /** Changes that cannot be followed to single accesses, and that may widen any. */
  readonly doubts: readonly string[];
}

/** `ok` speaks of the diagnostics alone. With an error, nothing is compared. */
export interface DiffResult extends Outcome {
  readonly policies: readonly PolicyDiff[];
  readonly wire: readonly WireBreak[];
  /** It is proved that nothing is wider, and nothing breaks the wire. */
  readonly isSafe: boolean;
}

/** Compares two folders, or two files. */
export function diff(oldPath: string, newPath: string, options: Options = {}): DiffResult {
  const [old, now] = [openVersion(oldPath, options), openVersion(newPath, options)];
  const wire = new Wire();
  const policies: PolicyDiff[] = [];
  if (old.project.isSound && now.project.isSound && isComparable(old, now, newPath)) {
    if (old.isFolder === now.isFolder) compareDescriptions(wire, old, now);
    for (const [before, after] of pairsOf(old, now)) policies.push(comparePolicies(wire, now, before, after));
  }
  const outcomes = [old, now].map(({ project }) => project.finish());
  const ok = outcomes.every((it) => it.ok);
  const isNoWider = ({ accesses, doubts }: PolicyDiff): boolean =>
    doubts.length === 0 && accesses.every(({ change }) => change === "narrower");
  return {
    diagnostics: outcomes.flatMap(({ diagnostics }) => diagnostics),
    ok,
    policies,
    wire: wire.breaks,
    isSafe: ok && wire.breaks.length === 0 && policies.every(isNoWider),
  };
}

/** A file can be compared with a file of its kind, or with a folder that has just one policy. */
function isComparable(old: Version, now: Version, path: string): boolean {
  const [a, b] = [old, now].map((it) =>
    it.policies.size === 1 ? "policy" : it.isFolder ? "folder" : [...it.descriptions.values()][0]?.kind,
  );
  if (a === b || (old.isFolder && now.isFolder)) return true;
  now.project.reporter.report("not-comparable", pathSpan(path), {});
  return false;
}

function pairsOf(old: Version, now: Version): (readonly [LoadedPolicy | undefined, LoadedPolicy | undefined])[] {
  const [gone, added] = [
    [...old.policies].filter(([path]) => !now.policies.has(path)),
    [...now.policies].filter(([path]) => !old.policies.has(path)),
  ];
  const isRenamed = gone.length === 1 && added.length === 1;
  const pairs = [...now.policies].map(
    ([path, after]) => [old.policies.get(path) ?? (isRenamed ? gone[0]?.[1] : undefined), after] as const,
  );
  return [...pairs, ...(isRenamed ? [] : gone.map(([, before]) => [before, undefined] as const))];
}

function comparePolicies(
  wire: Wire,
  { project }: Version,
  old: LoadedPolicy | undefined,
  now: LoadedPolicy | undefined,
): PolicyDiff {
  const paths = { old: old?.policy.path, new: now?.policy.path };
  if (old === undefined || now === undefined) {
    const doubt = now ? `\`${now.policy.path}\` is a new policy` : `the policy \`${paths.old ?? ""}\` is gone`;
    return { ...paths, accesses: [], doubts: [doubt] };
  }
  for (const { name, surface, span } of now.policy.classes.values()) {
    const before = old.policy.classes.get(name);
    if (before) wire.compareSurfaces(name, before.surface, surface, span);
  }
  const accesses = compareAccesses(old.policy, now.policy);
  if (accesses === undefined) {
    const what = "the number of accesses to compare";
    project.reporter.report("limit-exceeded", pathSpan(now.policy.path), { what, limit: maxAccesses });
  }
  const [before, after] = [unseenParts(old), unseenParts(now)];
  const doubts = [
    ...after.filter((it) => !before.includes(it)).map((it) => `\`${it}\` is new, and its rules are not known`),
    ...before.filter((it) => !after.includes(it)).map((it) => `\`${it}\` is gone, and its rules are not known`),
  ];
  return { ...paths, accesses: accesses ?? [], doubts };
}

function unseenParts({ policy, context: { text } }: LoadedPolicy): string[] {
  const parts = [
    ...text.opaqueIncludes.map(({ name }) => `use ${name.text}._`),
    ...text.unsetVariables.map((it) => it.text),
  ];
  return parts.length === 0 && policy.mayLackRules ? ["@INIT_EXTERNAL_ENTITIES@"] : [...new Set(parts)];
}

/** A description's successor has its path, or else its name. One that is gone matters only where it was served. */
function compareDescriptions(wire: Wire, old: Version, now: Version): void {
  const nameOf = ({ kind, name }: Package | Container): string => `${kind} ${name}`;
  const byName = groupBy(now.descriptions.values(), nameOf);
  for (const [path, before] of old.descriptions) {
    const [inPlace, namesakes = []] = [now.descriptions.get(path), byName.get(nameOf(before))];
    const isSuccessor = inPlace?.kind === before.kind && (namesakes.length === 0 || inPlace.name === before.name);
    for (const after of isSuccessor ? [inPlace] : namesakes) {
      if (before.kind === "package" && after.kind === "package" && before.interface)
        wire.compareInterfaces(before.interface, after.interface, after.span);
      if (before.kind !== "package" && after.kind !== "package" && (before.kind === "class" || !old.isFolder))
        wire.compareSurfaces(after.name, surfaceOf(before), surfaceOf(after), after.span);
    }
  }
}
