import type { CompiledPolicy, ModelStates } from "./compiled-policy.js";
import { Directory } from "./directory.js";
import { Evaluation, expressionFailed, noSite } from "./evaluation.js";
import type { SecurityEvent } from "./event.js";
import { type PendingDecision, tellListeners } from "./listeners.js";
import { PerSid } from "./models/per-sid.js";
import type { ModuleOptions } from "./module.js";
import { type Reason, siteAt } from "./reason.js";
import { Transaction } from "./transaction.js";

/** The part of a security module that holds its state and ends a decision: tells the listeners, and commits or rolls back. */
export class Settler<Objects extends ModelStates> extends Directory<Objects> {
  protected readonly transaction: Transaction;
  protected readonly evaluation: Evaluation;
  protected readonly objects: Objects;
  protected readonly isHeard: boolean;
  /** What cut the decision short. With none, the evaluation holds the reason. */
  protected fault: "invalid" | "failed" | "broken" | undefined = undefined;
  protected isReporting = false;
  private readonly options: ModuleOptions;
  private detail = "";
  /** Within `together`: the grants that listeners have yet to hear of. */
  private held: PendingDecision[] | undefined = undefined;
  /** What listeners have released. It waits for the decision to settle, or a rollback would bring its state back. */
  private readonly released: number[] = [];

  constructor(policy: CompiledPolicy<Objects>, options: ModuleOptions) {
    super(policy);
    this.options = options;
    this.transaction = new Transaction(policy.definition.auditLevel);
    this.evaluation = new Evaluation(policy.sections.constants, this.transaction);
    this.objects = policy.definition.createObjects(this.transaction);
    this.isHeard = options.audit !== undefined || options.trace !== undefined;
    if (options.trace !== undefined || (this.isHeard && policy.hasAuditConditions)) this.evaluation.steps = [];
  }

  together(decide: () => boolean): boolean {
    if (this.isReporting || this.held !== undefined) return false;
    const held: PendingDecision[] = (this.held = []);
    let isKept = false;
    try {
      isKept = decide() && held.every((decision) => this.tell(decision));
    } finally {
      this.held = undefined;
      if (isKept) this.transaction.commit();
      else this.transaction.rollBack();
      this.releaseWaiting();
    }
    return isKept;
  }

  lastReason(): Reason {
    const { denier, failure, rules } = this.evaluation;
    const { definition } = this.policy;
    if (this.fault === "invalid") return { kind: "invalid-message", detail: this.detail };
    if (this.fault === "broken") return { kind: "internal-failure", detail: this.detail };
    if (this.fault === "failed")
      return { kind: "expression-failed", site: siteAt(definition, denier), detail: failure };
    if (denier !== noSite) return { kind: "rule-denied", site: siteAt(definition, denier) };
    return { kind: rules > 0 ? "granted" : "no-rule" };
  }

  release(sid: number): void {
    if (this.isReporting || this.held !== undefined) this.released.push(sid);
    else for (const state of Object.values(this.objects)) if (state instanceof PerSid) state.release(sid);
  }

  protected refuse(detail: string): void {
    this.fault = "invalid";
    this.detail = detail;
  }

  protected fail(failure: unknown): void {
    this.fault = failure === expressionFailed ? "failed" : "broken";
    this.detail = messageOf(failure);
  }

  protected isGranted(): boolean {
    return this.fault === undefined && this.evaluation.denier === noSite && this.evaluation.rules > 0;
  }

  protected settle(): boolean {
    const granted = this.isGranted();
    const { deferred } = this.evaluation;
    while (deferred.length > 0) deferred.pop();
    if (!granted) this.transaction.rollBack();
    else if (this.held === undefined) this.transaction.commit();
    return granted;
  }

  /** Tells the listeners, and then settles. `level` is the audit level from before the event. */
  protected conclude(level: number, describe: () => SecurityEvent): boolean {
    const { steps } = this.evaluation;
    if (!this.isHeard || (steps === undefined && this.isGranted())) return this.settle();
    const decision = { describe, reason: this.lastReason(), steps: steps ?? [], level };
    if (this.held !== undefined && this.isGranted()) this.held.push(decision);
    else this.tell(decision);
    const isKept = this.settle();
    this.releaseWaiting();
    return isKept;
  }

  /** A listener that throws turns the decision into a denial. */
  private tell(decision: PendingDecision): boolean {
    this.isReporting = true;
    try {
      tellListeners(this.options, this.policy.definition, decision);
      return true;
    } catch (failure) {
      this.fail(failure);
      return false;
    } finally {
      this.isReporting = false;
    }
  }

  private releaseWaiting(): void {
    if (this.released.length > 0) for (const sid of this.released.splice(0)) this.release(sid);
  }
}

/** A listener may throw anything, even a value that cannot be turned into text. */
export function messageOf(failure: unknown): string {
  return failure instanceof Error ? failure.message : typeof failure === "string" ? failure : "an unknown failure";
}
