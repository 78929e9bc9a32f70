import { placeOf } from "../../diagnostics/span.js";
import type { Init } from "../../init/model.js";
import { einitClass, executeMethod, kernelClass } from "../../runtime/security/event.js";
import type { Facts } from "./facts.js";
import { type Finding, finding } from "./finding.js";

/** Tasks that the policy does not let start, and channels on which it grants nothing. */
export function initFaults(facts: Facts, { tasks }: Init): Finding[] {
  // A class that the policy lacks has a warning of its own.
  const declared = tasks.filter(({ className }) => facts.policy.classes.has(className));
  const classes = new Map(declared.map(({ name, className }) => [name, className]));
  // The kernel starts itself and then Einit. Only the first of these that is denied is reported.
  const boot = facts.isRefused("execute", { src: kernelClass, dst: kernelClass, method: executeMethod })
    ? kernelClass
    : einitClass;
  const starts = [
    ...declared.slice(0, 1).map(({ span }) => ({ span, task: undefined, src: kernelClass, dst: boot })),
    ...declared.map(({ span, name, className }) => ({ span, task: name, src: einitClass, dst: className })),
  ];
  const refusedStarts = starts.flatMap(({ span, task, src, dst }) => {
    const names = { src, dst, method: executeMethod };
    if (!facts.isRefused("execute", names)) return [];
    const denial = facts.denialOver("execute", names);
    return finding("start-denied", span, { task, src, dst, denial: denial && placeOf(denial.site.span) });
  });
  const deadChannels = declared.flatMap(({ className: src, connections }) =>
    connections.flatMap(({ id, target, span }) => {
      const dst = classes.get(target);
      if (dst === undefined || !isDead(facts, src, dst)) return [];
      const denial = facts.denialOver("request", { src, dst });
      const isServer = !isDescribed(facts, dst) || facts.targets("request", dst).size > 0;
      return finding("channel-denied", span, { id, src, dst, isServer, denial: denial && placeOf(denial.site.span) });
    }),
  );
  return [...refusedStarts, ...deadChannels];
}

function isDead(facts: Facts, src: string, dst: string): boolean {
  if (facts.isRefused("request", { src, dst })) return true;
  if (!isDescribed(facts, dst)) return false;
  for (const targets of facts.targets("request", dst).values()) {
    if (targets.some(({ names }) => !facts.isRefused("request", { src, dst, ...names }))) return false;
  }
  return facts.isComplete || facts.targets("request", dst).size > 0;
}

/** All its endpoints are known. */
function isDescribed(facts: Facts, name: string): boolean {
  return facts.classRow(name)?.opaquePrefixes === undefined;
}
