import { callRecords, isAlwaysAudited, isAudited } from "./audit.js";
import type { Step } from "./evaluation.js";
import type { SecurityEvent } from "./event.js";
import type { ModuleOptions } from "./module.js";
import type { Reason } from "./reason.js";
import type { PolicyTables } from "./tables.js";

/** A decision that has not yet taken effect. */
export interface PendingDecision {
  /** Gives each listener an event of its own, so that none can change what another sees. */
  readonly describe: () => SecurityEvent;
  readonly reason: Reason;
  readonly steps: readonly Step[];
  /** The audit level from before the event. */
  readonly level: number;
}

/** Throws whatever a listener throws. */
export function tellListeners({ audit, trace }: ModuleOptions, tables: PolicyTables, decision: PendingDecision): void {
  const { describe, reason, level } = decision;
  const granted = reason.kind === "granted";
  // When an expression or the module fails, no rule counts as called.
  const hasFailed = reason.kind === "expression-failed" || reason.kind === "internal-failure";
  const steps = decision.steps.filter(({ isRule }) => !isRule || !hasFailed);
  const audited = steps.filter((step) => isAudited(tables, step, level));
  trace?.({ event: describe(), granted, reason, calls: callRecords(tables, steps) });
  if (audited.length > 0 || isAlwaysAudited(reason)) {
    audit?.({ event: describe(), granted, reason, calls: callRecords(tables, audited) });
  }
}
