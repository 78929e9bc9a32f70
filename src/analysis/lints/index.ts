import type { Span } from "../../diagnostics/span.js";
import type { LoadedPolicy } from "../../solution/policies.js";
import type { Project, Solution } from "../../solution/project.js";
import { stemOf } from "../../source/file-kind.js";
import { groupBy } from "../../source/group-by.js";
import { isBundled } from "../../source/sources.js";
import { pathOf } from "../statements/identity.js";
import { Facts } from "./facts.js";
import type { Finding } from "./finding.js";
import { initFaults } from "./init.js";
import { type CoveredGrant, coveredGrants, reportCoveredGrants } from "./redundant-grant.js";
import { deniedResponses } from "./responses.js";
import { stateFaults } from "./state.js";
import { unreachableRules } from "./unreachable-rule.js";

/** Warns of what is legal in the solutions' policies, but cannot be what their author meant. */
export function lint({ session }: Project, solutions: readonly Solution[]): void {
  const { reporter, workspace } = session;
  const identify = (path: string): string => workspace.sources.identify(path);
  const byPolicy = groupBy(solutions, ({ policy }) => policy);
  const policies = [...byPolicy.keys()].filter((policy) => policy !== undefined);
  const readers = groupBy(
    policies.flatMap(({ context }) => context.text.files.map(identify)),
    (file) => file,
  );
  const findings: Finding[][] = [];
  const covered: CoveredGrant[][] = [];
  for (const loaded of policies.filter(({ isSound }) => isSound)) {
    session.progress(`analysing ${loaded.policy.path}`);
    const inits = byPolicy.get(loaded)?.flatMap(({ init }) => init ?? []) ?? [];
    const facts = new Facts(loaded.policy, inits.length > 0 || looksWhole(loaded));
    findings.push([...unreachableRules(facts), ...stateFaults(facts), ...deniedResponses(facts, inits.length > 0)]);
    covered.push(coveredGrants(facts));
    for (const init of inits) for (const { report } of initFaults(facts, init)) report(reporter);
  }

  /** What holds in every policy that includes the file. A faulty policy has found nothing, so it leaves doubt. */
  function agreed<T extends { span: Span; key: string }>(lists: readonly (readonly T[])[]): T[] {
    const distinct = lists.flatMap((list) => [...new Map(list.map((it) => [it.key, it])).values()]);
    return [...groupBy(distinct, ({ key }) => key).values()].flatMap((same) => {
      const path = pathOf(same[0].span);
      const count = readers.get(identify(path))?.length ?? 1;
      return same.length >= count && !isBundled(path) ? same : [];
    });
  }
  for (const [{ report }] of groupBy(agreed(findings), ({ key }) => key).values()) report(reporter);
  reportCoveredGrants(reporter, agreed(covered));
}

/** A file that nothing includes may yet be a part of a policy, with the rules that it seems to lack elsewhere. */
function looksWhole({ policy, context }: LoadedPolicy): boolean {
  return (
    stemOf(policy.path) === "security" ||
    policy.sections.some(({ event }) => event === "execute") ||
    context.text.declarations.some(({ node, from }) => node.kind === "execute-interface" && from === policy.path)
  );
}
