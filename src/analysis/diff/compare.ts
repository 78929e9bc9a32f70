import type { CheckedPolicy } from "../../policy/check-policy.js";
import { type AccessChange, compareAccesses } from "./accesses.js";
import type { Compile } from "./exact/settle.js";
import { recast, type Recasting } from "./programs.js";

/** How the accesses differ, exactly unless one is `changed`. Undefined when there are more than `maxAccesses` to look at. */
export async function comparePolicies(
  old: CheckedPolicy,
  now: CheckedPolicy,
  compile: Compile,
): Promise<AccessChange[] | undefined> {
  const changes = compareAccesses(old.policy, now.policy);
  if (changes === undefined || changes.every(({ change }) => change === "narrower")) return changes;
  const { settle } = await import("./exact/settle.js");
  return settle(old, now, changes, compile);
}

/** What a program may do as its new class, against what it could do as its old one. `known` are the other changes. */
export async function compareRecast(
  old: CheckedPolicy,
  now: CheckedPolicy,
  recasting: Recasting,
  known: readonly AccessChange[],
  compile: Compile,
): Promise<AccessChange[] | undefined> {
  const { newClass } = recasting;
  const changes = await comparePolicies({ ...old, policy: recast(old.policy, recasting) }, now, compile);
  const keyOf = ({ event, server, methods, change }: AccessChange): string =>
    [event, server, change, ...methods].join();
  const seen = new Set(known.map(keyOf));
  return changes?.flatMap((change) => {
    if (change.server === newClass) return { ...change, recasting };
    const isThroughState = change.change !== "narrower" && change.added.length + change.removed.length === 0;
    if (isThroughState && !seen.has(keyOf(change))) return { ...change, recasting };
    return change.clients.includes(newClass) ? { ...change, clients: [newClass], isEveryClient: false, recasting } : [];
  });
}

/** Unseen parts that only one of the policies has. They cannot be followed to single accesses, and may widen any. */
export function doubtsOf(old: CheckedPolicy, now: CheckedPolicy): string[] {
  const [before, after] = [unseenParts(old), unseenParts(now)];
  return [
    ...after.filter((it) => !before.includes(it)).map((it) => `\`${it}\` is new, and its rules are not known`),
    ...before.filter((it) => !after.includes(it)).map((it) => `\`${it}\` is gone, and its rules are not known`),
  ];
}

function unseenParts({ policy, context: { text } }: CheckedPolicy): string[] {
  const parts = [
    ...text.opaqueIncludes.map(({ name }) => `use ${name.text}._`),
    ...text.unsetVariables.map((it) => it.text),
    ...(text.hasSdkMacro ? ["@INIT_EXTERNAL_ENTITIES@"] : []),
  ];
  return policy.mayLackRules ? [...new Set(parts)] : [];
}
