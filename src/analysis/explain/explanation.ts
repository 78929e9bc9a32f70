import { placeOf } from "../../diagnostics/span.js";
import type { Section, Statement } from "../../policy/ir.js";
import { placedReason } from "../../policy/working-paths.js";
import type { CallRecord, DecisionRecord } from "../../runtime/security/audit.js";
import { formatEvent } from "../../runtime/security/event.js";
import { formatReason, type Reason } from "../../runtime/security/reason.js";
import { type Attributes, type SelectorKey, selectorKeys } from "../../runtime/security/selectors.js";
import { mayGrant, outcomesOfBody } from "../access/outcomes.js";
import { quote } from "../statements/quote.js";
import { inSourceOrder, type Rulebook } from "../access/rulebook.js";
import { formatPattern } from "../access/scopes.js";
import { callsOf, sideOf, statementsIn } from "../statements/parts.js";

export interface RuleResult {
  readonly place: string;
  readonly text: string;
  /** When an expression fails, no rule is run. A `choice` is `evaluated`. */
  readonly result: CallRecord["result"] | "not run";
  /** For a `choice` that was evaluated: the label of the arm that it took, or null for none. */
  readonly arm?: string | null;
  /** The rules of that arm. */
  readonly rules?: readonly RuleResult[];
}

export interface MatchedBinding {
  readonly place: string;
  readonly selectors: string;
  /** False when a selector could not be decided: the binding can then deny, but not grant. */
  readonly certain: boolean;
  readonly rules: readonly RuleResult[];
}

export interface NearBinding {
  readonly place: string;
  readonly selectors: string;
  /** `actual` is null when the event does not say. */
  readonly mismatches: readonly { selector: SelectorKey; wanted: string; actual: string | null }[];
}

export interface Explanation {
  readonly event: string;
  readonly granted: boolean;
  readonly reason: string;
  readonly bindings: readonly MatchedBinding[];
  /** For a denial by default: the bindings that could grant and that came closest to matching. */
  readonly nearest: readonly NearBinding[];
  readonly notes: readonly string[];
}

const maxNearest = 3;

/** `wasStarted` tells whether an `execute` event has been seen for the process with a SID. */
export function explainDecision(
  rulebook: Rulebook,
  { event, granted, reason, calls }: DecisionRecord,
  wasStarted: (sid: number) => boolean,
): Explanation {
  const { policy } = rulebook;
  const { kind, src, dst, interface: served, component, endpoint, method } = event;
  const attributes = { src: src.className, dst: dst?.className, interface: served, component, endpoint, method };
  const matches = reason.kind === "invalid-message" ? [] : rulebook.index.match(kind, attributes);
  const uncertain = new Set(matches.flatMap(({ scope, certain }) => (certain ? [] : scope.sections)));
  const sections = inSourceOrder(matches.flatMap(({ scope }) => scope.sections));
  const records = new Map(calls.map((call) => [call.site.index, call]));

  const notes: string[] = [];
  const uses = "site" in reason ? statefulUses(rulebook, sections, reason.site.index) : [];
  const unstarted = uses.find(({ side }) => !wasStarted((event[side] ?? src).sid));
  if (unstarted !== undefined) {
    notes.push(
      `\`${unstarted.object}\` keeps state, and a class name stands for a process that was started without an event; ` +
        `to start one, begin with \`p <- execute dst=${(event[unstarted.side] ?? src).className};\` and then name \`p\``,
    );
  }
  if (policy.mayLackRules) notes.push("the SDK's own rules are missing, and may decide otherwise");
  return {
    event: formatEvent(event),
    granted,
    reason: formatReason(placedReason(policy, reason)),
    bindings: sections.map((section) => ({
      place: placeOf(section.span),
      selectors: formatPattern(section),
      certain: !uncertain.has(section),
      rules: section.body.map((statement) => resultOf(statement, records, reason)),
    })),
    nearest:
      reason.kind === "no-rule"
        ? nearest(
            policy.sections.filter((it) => it.event === kind),
            attributes,
          )
        : [],
    notes,
  };
}

function holds(statement: Statement, site: number): boolean {
  return statement.site.index === site || callsOf(statement).some((call) => call.site.index === site);
}

/** The parties whose state the statement at a site asks for, in objects that must be initialized. */
function statefulUses(
  { policy }: Rulebook,
  sections: readonly Section[],
  site: number,
): { object: string; side: "src" | "dst" }[] {
  const statement = sections.flatMap(({ body }) => [...statementsIn(body)]).find((it) => holds(it, site));
  return (statement ? callsOf(statement) : []).flatMap(({ site: { object }, arguments: given }) =>
    policy.objects.get(object)?.initializers.length
      ? given.flatMap((it) => sideOf(it) ?? []).map((side) => ({ object, side }))
      : [],
  );
}

function resultOf(statement: Statement, records: ReadonlyMap<number, CallRecord>, reason: Reason): RuleResult {
  const { index, span } = statement.site;
  const record = records.get(index);
  const hasFailed = reason.kind === "expression-failed" && holds(statement, reason.site.index);
  const result = hasFailed ? "failed" : (record?.result ?? "not run");
  const own = { place: placeOf(span), text: quote(statement), result } as const;
  if (statement.kind !== "choice" || result !== "evaluated") return own;
  const arm = statement.arms[record?.arm ?? -1] ?? statement.otherwise;
  return { ...own, arm: arm?.label ?? null, rules: arm?.body.map((it) => resultOf(it, records, reason)) ?? [] };
}

/** Fewest selectors that fail, and then most that hold. */
function nearest(sections: readonly Section[], attributes: Attributes): NearBinding[] {
  return sections
    .map((section) => {
      const mismatches = selectorKeys.flatMap((selector) => {
        const [wanted, actual = null] = [section.selectors[selector], attributes[selector]];
        return wanted === undefined || wanted === actual ? [] : { selector, wanted, actual };
      });
      return { section, mismatches, held: Object.keys(section.selectors).length - mismatches.length };
    })
    .filter(({ section, mismatches }) => mismatches.length > 0 && mayGrant(outcomesOfBody(section.body)))
    .sort(
      (a, b) =>
        Number(a.held === 0) - Number(b.held === 0) || a.mismatches.length - b.mismatches.length || b.held - a.held,
    )
    .slice(0, maxNearest)
    .map(({ section, mismatches }) => ({
      place: placeOf(section.span),
      selectors: formatPattern(section),
      mismatches,
    }));
}
