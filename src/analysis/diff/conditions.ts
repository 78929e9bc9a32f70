import type { ModelCall } from "../../policy/expression.js";
import type { Policy, Section, Statement } from "../../policy/ir.js";
import { both, mayGrant, Outcome, type Outcomes } from "../access/outcomes.js";
import { callsOf, sideOf, statementsIn } from "../statements/parts.js";
import { changesState, type Fingerprints, ruleCallsIn } from "./fingerprints.js";
import { deniesNoMore, hasRuleWhenGranted } from "./inclusion.js";

/** What one policy asks of the events of one access. */
export interface Condition {
  readonly policy: Policy;
  readonly prints: Fingerprints;
  /** In source order. */
  readonly sections: readonly Section[];
  readonly outcomes: Outcomes;
  readonly needsMessage: boolean;
}

export interface Comparison {
  /** `changed` is whatever could not be proved to be no wider. */
  readonly change: "wider" | "narrower" | "changed";
  readonly why?: string;
}

/**
 * Undefined when the two decide alike. With that or `narrower` for every access, the new policy grants nothing that
 * the old one denies, whatever events came before.
 */
export function compareConditions(old: Condition, now: Condition): Comparison | undefined {
  const seen = compareSeen(old, now);
  // Unseen rules that only one of the two has are reported for the policy as a whole.
  if (!old.policy.mayLackRules || !now.policy.mayLackRules || (seen !== undefined && seen.change !== "narrower"))
    return seen;
  const granted = (it: Condition): Condition => ({ ...it, outcomes: both(it.outcomes, Outcome.grant) });
  const unseen = compareSeen(granted(old), granted(now));
  if (unseen === undefined || unseen.change === "narrower") return seen;
  const cause = old.sections.length === 0 ? "it is new" : "a restriction is gone";
  return { change: "changed", why: `${cause}, and rules that only the SDK has may grant it` };
}

function compareSeen(old: Condition, now: Condition): Comparison | undefined {
  if (!mayGrant(old.outcomes)) return mayGrant(now.outcomes) ? { change: "wider" } : undefined;
  if (!mayGrant(now.outcomes)) return narrower(old);
  if (now.outcomes === Outcome.grant && old.outcomes !== Outcome.grant) return { change: "wider" };
  const reconfigured = reconfiguredObject(old, now);
  if (reconfigured !== undefined) return { change: "changed", why: `the configuration of \`${reconfigured}\` changed` };
  if (old.prints.ofEffects(bodyOf(old)) !== now.prints.ofEffects(bodyOf(now)))
    return { change: "changed", why: "it sets up or changes state differently" };
  const [isNoWider, isNoNarrower] = [isWithin(now, old), isWithin(old, now)];
  if (isNoWider) return isNoNarrower ? undefined : narrower(old);
  return isNoNarrower ? { change: "wider" } : { change: "changed", why: "its condition is different" };
}

/** An event that is now denied no longer changes the state, which may be all that closed some other access. */
function narrower(old: Condition): Comparison {
  const effect = bodyOf(old)
    .flatMap(ruleCallsIn)
    .find((call) => changesState(call) && !onlySetsUpNewProcess(old, call));
  if (effect === undefined) return { change: "narrower" };
  return {
    change: "changed",
    why: `it is narrower, but other decisions may rely on its change to \`${effect.site.object}\``,
  };
}

/** A process that does not start has no use for its state, unless that takes up a place in a pool. */
function onlySetsUpNewProcess({ policy, sections }: Condition, { site, arguments: [sid] }: ModelCall): boolean {
  const { initializers = [], runtime } = policy.objects.get(site.object) ?? {};
  const hasPool = Object.hasOwn(Object(runtime?.config) as object, "poolSize");
  return sections[0]?.event === "execute" && sideOf(sid) === "dst" && initializers.includes(site.method) && !hasPool;
}

function reconfiguredObject(old: Condition, now: Condition): string | undefined {
  const used = ({ sections }: Condition): Set<string> =>
    new Set(sections.flatMap(({ body }) => [...statementsIn(body)].flatMap(callsOf).map(({ site }) => site.object)));
  const before = used(old);
  return [...used(now)].find((name) => {
    const [a, b] = [old.policy.objects.get(name), now.policy.objects.get(name)];
    return before.has(name) && a && b && old.prints.ofConfig(a) !== now.prints.ofConfig(b);
  });
}

/** True only if `outer` grants whatever `inner` does, given the same state and the same changes to it. */
function isWithin(inner: Condition, outer: Condition): boolean {
  if (outer.needsMessage && !inner.needsMessage) return false;
  const a = { prints: inner.prints, statements: bodyOf(inner) };
  const b = { prints: outer.prints, statements: bodyOf(outer) };
  return ((outer.outcomes & Outcome.none) === 0 || hasRuleWhenGranted(a, b)) && deniesNoMore(a, b);
}

function bodyOf({ sections }: Condition): Statement[] {
  return sections.flatMap(({ body }) => body);
}
