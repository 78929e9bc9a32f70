import { placeOf, type Span } from "../../diagnostics/span.js";
import type { Policy } from "../../policy/ir.js";
import type { LoadedPolicy } from "../../solution/policies.js";
import type { Session } from "../../solution/session.js";
import type { Solution } from "../../solution/solution.js";
import { stemOf } from "../../source/file-kind.js";
import { groupBy } from "../../source/group-by.js";
import { isBundled } from "../../source/sources.js";
import { keyOf, pathOf } from "../statements/identity.js";
import { armsOf, statementsIn } from "../statements/parts.js";
import { conditionFaults } from "./conditions.js";
import { deniedErrors } from "./errors.js";
import { Facts } from "./facts.js";
import type { Finding } from "./finding.js";
import { initFaults } from "./init.js";
import { kernelSlips } from "./kernel-names.js";
import { type CoveredGrant, coveredGrants, reportCoveredGrants } from "./redundant-grant.js";
import { deniedResponses } from "./responses.js";
import { stateFaults } from "./state.js";
import { hasGap, isUncertain, unsetIn } from "./uncertain.js";
import { unreachableRules } from "./unreachable-rule.js";

interface Found<T> {
  readonly item: T;
  readonly session: Session;
  /** The identity of the top-level policy. */
  readonly top: string;
}

/** Warns of what is legal in the solutions' policies, but cannot be what their author meant. */
export function lint(solutions: readonly Solution[]): void {
  const checked = solutions.map(({ session, policy, init }) => ({ session, policy, init }));
  const findings: Found<Finding>[] = [];
  const covered: Found<CoveredGrant>[] = [];
  const analysed = new Map<Policy, readonly Finding[]>();
  /** For each file, the top-level policies that include it. */
  const readers = new Map<string, Set<string>>();

  for (const [loaded, same] of groupBy(checked, ({ policy }) => policy)) {
    if (loaded === undefined) continue;
    const [{ session }] = same;
    const { sources } = session.workspace;
    const top = sources.identify(loaded.policy.path);
    for (const file of loaded.context.text.files.map((it) => sources.identify(it))) {
      readers.set(file, (readers.get(file) ?? new Set<string>()).add(top));
    }
    if (!loaded.isSound || isUncertain(loaded, sources)) continue;
    session.progress(`analysing ${loaded.policy.path}`);
    const inits = same.flatMap(({ init }) => init ?? []);
    const facts = new Facts(loaded.policy, inits.length > 0 || looksWhole(loaded));
    const ofObjects = stateFaults(facts);
    const all = [
      unreachableRules(facts),
      ...ofObjects.values(),
      conditionFaults(facts, loaded, new Set(ofObjects.keys())),
      deniedResponses(facts, inits.length > 0),
      deniedErrors(facts),
      kernelSlips(loaded),
    ].flat();
    analysed.set(loaded.policy, all);
    for (const item of all) findings.push({ item, session, top });
    for (const item of coveredGrants(facts)) covered.push({ item, session, top });
    for (const init of inits.filter(({ path }) => !hasGap(unsetIn(path, sources))))
      for (const { report } of initFaults(facts, init, session.config)) report(session.reporter);
  }

  /**
   * What holds in every policy that includes the file, under some values. A faulty policy has found nothing, so it
   * leaves doubt.
   */
  function agreed<T extends { span: Span; key: string }>(all: readonly Found<T>[]): [Found<T>, ...Found<T>[]][] {
    return [...groupBy(all, ({ item }) => item.key).values()].filter((same) => {
      const [{ item, session }] = same;
      const path = pathOf(item.span);
      const count = readers.get(session.workspace.sources.identify(path))?.size ?? 1;
      return new Set(same.map(({ top }) => top)).size >= count && !isBundled(path);
    });
  }
  const useful = findings.some(({ item }) => item.isIdle) ? usefulPlaces(analysed) : undefined;
  const faults = findings.filter(({ item }) => !(item.isIdle && useful?.has(placeOf(item.span))));
  // Each is worded once, and reported in every session that has it, so that it is known under which options it holds.
  for (const same of agreed(faults)) for (const { session } of same) same[0].item.report(session.reporter);
  for (const same of groupBy(agreed(covered).flat(), ({ item }) => keyOf(item.broad.rule.site.span)).values()) {
    const grants = same.map(({ item }) => item);
    for (const { reporter } of new Set(same.map(({ session }) => session))) reportCoveredGrants(reporter, grants);
  }
}

/** The statements and arms that have no finding under some values, or in some round of a template's loop. */
function usefulPlaces(analysed: ReadonlyMap<Policy, readonly Finding[]>): Set<string> {
  const places = new Set<string>();
  for (const [{ sections }, findings] of analysed) {
    const faulty = new Set(findings.map(({ span }) => span));
    for (const statement of sections.flatMap(({ body }) => [...statementsIn(body)]))
      for (const { span } of [statement.site, ...(statement.kind === "choice" ? armsOf(statement) : [])])
        if (!faulty.has(span)) places.add(placeOf(span));
  }
  return places;
}

/** A file that nothing includes may yet be a part of a policy, with the rules that it seems to lack elsewhere. */
function looksWhole({ policy, context }: LoadedPolicy): boolean {
  return (
    stemOf(policy.path) === "security" ||
    policy.sections.some(({ event }) => event === "execute") ||
    context.text.declarations.some(({ node, from }) => node.kind === "execute-interface" && from === policy.path)
  );
}
