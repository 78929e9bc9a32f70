import { isSid } from "../event.js";
import type { Transaction } from "../transaction.js";

/** A model that keeps one value for each resource, up to the size of its pool. */
export abstract class PerSid<State> {
  protected readonly transaction: Transaction;
  protected readonly states = new Map<number, State>();
  readonly #poolSize: number;

  constructor(transaction: Transaction, poolSize = Infinity) {
    this.transaction = transaction;
    this.#poolSize = poolSize;
  }

  /** Forgets a process or resource that is gone. */
  release(sid: number): void {
    this.states.delete(sid);
  }

  /** Denies a SID that is out of range or has a state already, and any when the pool is used up. */
  protected attach(sid: number, state: State): boolean {
    const isFree = isSid(sid) && !this.states.has(sid) && this.states.size < this.#poolSize;
    return isFree && this.transaction.put(this.states, sid, state);
  }

  protected detach(sid: number): boolean {
    return this.states.has(sid) && this.transaction.put(this.states, sid, undefined);
  }
}
