import type { Reporter } from "../../diagnostics/reporter.js";
import { placeOf, type Span } from "../../diagnostics/span.js";
import type { Policy, Section, Statement } from "../../policy/ir.js";
import { isPlainGrant } from "../../policy/statements.js";
import { serverSide } from "../../runtime/security/event.js";
import { groupBy } from "../../source/group-by.js";
import { isBundled } from "../../source/sources.js";
import { formatPattern, type Scope } from "../access/scopes.js";
import { keyOf } from "../statements/identity.js";
import type { Facts } from "./facts.js";

interface Grant {
  readonly section: Section;
  readonly rule: Statement;
}

/** A section that only grants, all of whose events `broad` applies to as well. */
export interface CoveredGrant {
  readonly span: Span;
  readonly key: string;
  readonly narrow: Section;
  readonly broad: Grant;
}

function firstGrant({ sections }: Scope): Grant | undefined {
  for (const section of sections) {
    const rule = section.body.find(isPlainGrant);
    if (rule !== undefined) return { section, rule };
  }
  return undefined;
}

/** Fewer selectors first, and then source order. Each grant yields only to one before it, so one of them stays. */
function byBreadth(a: Grant, b: Grant): number {
  const weight = ({ section: { selectors } }: Grant): number =>
    Object.keys(selectors).length + (selectors.endpoint === undefined ? 0 : 2);
  return weight(a) - weight(b) || a.rule.site.index - b.rule.site.index;
}

/** A grant that is under another profile than the broad one is there to be recorded, or not to be. */
function isThereForAudit({ auditDefault, auditProfiles }: Policy, narrow: Statement, broad: Statement): boolean {
  const { profile = auditDefault.profile } = narrow.site;
  const mayRecord = (auditProfiles.get(profile)?.length ?? 0) > 0;
  return (narrow.site.profile !== undefined || mayRecord) && profile !== (broad.site.profile ?? auditDefault.profile);
}

export function coveredGrants(facts: Facts): CoveredGrant[] {
  const grants = new Map(facts.scopes.map((scope) => [scope, firstGrant(scope)]));
  return facts.scopes.flatMap((scope) => {
    if (grants.get(scope) === undefined || facts.denialOf(scope) !== undefined) return [];
    // It also says that a class of the SDK serves something of the solution's own.
    const { event, selectors } = scope;
    const server = selectors[serverSide(event)];
    if ([selectors.interface, selectors.component].some((name) => facts.sdk.servesByBinding(server, name))) return [];
    const covering = facts.index.covering(scope.event, facts.namesOf(scope));
    const [broad] = covering.flatMap((it) => grants.get(it) ?? []).sort(byBreadth);
    return scope.sections.flatMap((narrow) => {
      const [rule] = narrow.body;
      if (broad === undefined || rule === undefined || narrow === broad.section) return [];
      if (isThereForAudit(facts.policy, rule, broad.rule) || !narrow.body.every(isPlainGrant)) return [];
      return { span: rule.site.span, key: keyOf(rule.site.span), narrow, broad };
    });
  });
}

/** One warning for each broad grant. A bundled one, which the user cannot open, is reported at its first narrow one. */
export function reportCoveredGrants(reporter: Reporter, covered: readonly CoveredGrant[]): void {
  for (const group of groupBy(covered, ({ broad }) => keyOf(broad.rule.site.span)).values()) {
    const distinct = [...new Map(group.map((it) => [it.key, it])).values()];
    const ordered = distinct.sort((a, b) => (a.narrow.body[0]?.site.index ?? 0) - (b.narrow.body[0]?.site.index ?? 0));
    const { section, rule } = group[0].broad;
    const place = placeOf(rule.site.span);
    reporter.report("redundant-grant", isBundled(place) ? group[0].span : rule.site.span, {
      broad: formatPattern(section),
      include: isBundled(place) ? place.replace(/^.*\/|\.psl.*$/g, "") : undefined,
      isRepeat: ordered.every(({ narrow }) => formatPattern(narrow) === formatPattern(section)),
      narrow: ordered.map(({ span }) => placeOf(span)),
    });
  }
}
