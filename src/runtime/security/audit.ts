import type { Step } from "./evaluation.js";
import type { SecurityEvent } from "./event.js";
import { type Reason, type Site, siteAt } from "./reason.js";
import type { PolicyTables } from "./tables.js";

export interface CallRecord {
  readonly site: Site;
  /** A rule grants or denies; an expression is evaluated or fails. A rule whose operator fails has failed too. */
  readonly result: "granted" | "denied" | "evaluated" | "failed";
  /** For the expression of a `choice`: the index of the arm that matched, or -1 for `_` or none. */
  readonly arm?: number;
}

export interface DecisionRecord {
  readonly event: SecurityEvent;
  readonly granted: boolean;
  readonly reason: Reason;
  /** In source order. An audit record has only those that its profiles cover. */
  readonly calls: readonly CallRecord[];
}

/** Whether the profile of a call's section covers it, at the given run-time level. */
export function isAudited({ sites, auditProfiles }: PolicyTables, { site, ok, state }: Step, level: number): boolean {
  const [, , , , object, method = "", profile = -1] = sites[site] ?? [];
  const configuration = auditProfiles[profile]?.findLast((candidate) => candidate.level <= level);
  const condition = configuration?.conditions.find((candidate) => candidate.object === object);
  if (condition === undefined || !(ok ? condition.granted : condition.denied)) return false;
  return (
    condition.emit?.includes(method) !== false && (state === undefined || condition.omit?.includes(state) !== true)
  );
}

/** These denials are recorded whatever the profiles say. */
export function isAlwaysAudited({ kind }: Reason): boolean {
  return kind === "invalid-message" || kind === "no-rule" || kind === "internal-failure";
}

export function callRecords(tables: PolicyTables, steps: readonly Step[]): CallRecord[] {
  return steps
    .toSorted((a, b) => a.site - b.site)
    .map(({ site, isRule, ok, arm }) => ({
      site: siteAt(tables, site),
      result: isRule ? (ok ? "granted" : "denied") : ok ? "evaluated" : "failed",
      ...(arm === undefined ? {} : { arm }),
    }));
}
