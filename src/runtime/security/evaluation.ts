import { maxInteger, minInteger } from "../integer-range.js";
import { uint32 } from "../wire/bytes.js";
import type { Transaction } from "./transaction.js";

/** One call that was made while an event was decided. */
export interface Step {
  readonly site: number;
  readonly isRule: boolean;
  /** A rule granted, or an expression did not fail. */
  readonly ok: boolean;
  readonly state: string | undefined;
  /** For the expression of a `choice`: the index of the arm that matched, or -1. */
  readonly arm?: number;
}

/** Thrown, and always the same object, since capturing a stack would make failing slow. */
export const expressionFailed = new Error("an expression failed");
export const noSite = 0x3fffffff;

export type Constants = Int32Array | Float64Array;

interface Deferred {
  readonly site: number;
  readonly base: number;
  readonly run: () => boolean;
}

/**
 * The decision in progress, as the code of a section sees it. That code evaluates expressions and puts off the
 * rules that use state, so that every expression sees the state from before the event. A `call` argument counts the
 * calls of the running section from 0.
 */
export class Evaluation {
  private sourceSid = 0;
  private destinationSid = 0;
  /** Where the running section starts in the table of constants. */
  base = 0;
  /** How many rules ran that are able to grant. */
  rules = 0;
  /** The first site that denied or failed. */
  denier = noSite;
  /** Why an expression failed. */
  failure = "";
  /** Undefined unless someone listens. */
  steps: Step[] | undefined = undefined;
  readonly deferred: Deferred[] = [];
  private readonly constants: Constants;
  private readonly transaction: Transaction;

  constructor(constants: Constants, transaction: Transaction) {
    this.constants = constants;
    this.transaction = transaction;
  }

  begin(sourceSid: number, destinationSid: number): void {
    this.sourceSid = sourceSid;
    this.destinationSid = destinationSid;
    this.rules = 0;
    this.denier = noSite;
    if (this.steps !== undefined) this.steps = [];
  }

  srcSid(): number {
    return this.sourceSid;
  }

  dstSid(): number {
    return this.destinationSid;
  }

  /** Makes the section at `base` the running one, and gives the index of its body. */
  enter(base: number): number {
    this.base = base;
    return this.constant(1);
  }

  /** A number in which sections that share their code differ. */
  constant(index: number): number {
    return this.constants[this.base + index] ?? NaN;
  }

  /** A rule that uses no state. */
  check(call: number, granted: boolean): void {
    this.rules++;
    if (this.steps !== undefined) this.record(this.site(call), true, granted);
    if (!granted && this.denier === noSite) this.denier = this.site(call);
  }

  defer(call: number, run: () => boolean): void {
    this.rules++;
    this.deferred.push({ site: this.site(call), base: this.base, run });
  }

  /** The result of a model's expression. */
  value<T>(call: number, result: T | undefined): T {
    if (result === undefined) this.fail(call, "the resource has no such state");
    if (this.steps !== undefined) this.record(this.site(call), false, true);
    return result;
  }

  /** The arm that a `choice` takes. */
  arm(call: number, result: number | undefined): number {
    const arm = this.value(call, result);
    const step = this.steps?.pop();
    if (step !== undefined) this.steps?.push({ ...step, arm });
    return arm;
  }

  index(call: number, index: number, length: number): number {
    return index >= 0 && index < length ? index : this.fail(call, "an index is out of bounds");
  }

  pick<T>(call: number, index: number, items: readonly T[]): T {
    return items[this.index(call, index, items.length)] as T;
  }

  /** The offset of an element of the sequence that is described at `at`. */
  element(call: number, message: Uint8Array, at: number, arenaStart: number, index: number, size: number): number {
    return arenaStart + uint32(message, at) + this.index(call, index, uint32(message, at + 4) / size) * size;
  }

  /** The offset of the union at `at`, if the member with this tag is the active one. */
  active(call: number, message: Uint8Array, at: number, tag: number): number {
    return uint32(message, at) === tag ? at : this.fail(call, "the union holds another member");
  }

  narrow<T extends number | bigint>(call: number, value: T, min: T, max: T): T {
    return value >= min && value <= max ? value : this.fail(call, "an integer is out of range");
  }

  sum(call: number, terms: readonly bigint[]): bigint {
    return terms.reduce((total, term) => this.narrow(call, total + term, minInteger, maxInteger));
  }

  product(call: number, factors: readonly bigint[]): bigint {
    return factors.reduce((total, factor) => this.narrow(call, total * factor, minInteger, maxInteger));
  }

  /** An operator has no site of its own, so its failure is recorded as that of its statement, which an audit can cover. */
  fail(call: number, why: string): never {
    if (this.steps !== undefined) this.record(this.site(call), false, false);
    this.denier = this.site(call);
    this.failure = why;
    throw expressionFailed;
  }

  /** Runs a section that may or may not match: it can deny, but it neither grants nor changes anything. */
  tentatively(run: () => void): void {
    const { rules, base, transaction } = this;
    let mark = 0;
    this.deferred.push({ site: -1, base, run: () => ((mark = transaction.mark), true) });
    run();
    this.deferred.push({ site: -1, base, run: () => (transaction.rollBack(mark), true) });
    this.rules = rules;
  }

  /** Runs the rules that were put off, in order. Those after a denial matter only to a listener. */
  runDeferred(): void {
    for (const { site, base, run } of this.deferred) {
      if (site > this.denier && this.steps === undefined) break;
      this.base = base;
      const granted = run();
      if (this.steps !== undefined && site >= 0) this.record(site, true, granted);
      if (!granted && site < this.denier) this.denier = site;
    }
  }

  private site(call: number): number {
    return (this.constant(0) + call) | 0;
  }

  private record(site: number, isRule: boolean, ok: boolean): void {
    this.steps?.push({ site, isRule, ok, state: this.transaction.observedState });
    this.transaction.observedState = undefined;
  }
}
