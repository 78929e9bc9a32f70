import type { Transaction } from "../transaction.js";
import type { FlowConfig } from "./flow.js";

/** The `flow` family of security.cfg: one machine that belongs to no process, and so outlives them all. */
export class SharedFlow {
  readonly #transaction: Transaction;
  readonly #config: FlowConfig;
  #state: number;

  constructor(transaction: Transaction, config: FlowConfig) {
    this.#transaction = transaction;
    this.#config = config;
    this.#state = config.initial;
  }

  restart(): boolean {
    return this.#move(this.#observe(), this.#config.initial);
  }

  enter(state: number): boolean {
    const before = this.#observe();
    return this.#config.transitions[before]?.includes(state) === true && this.#move(before, state);
  }

  allow(states: readonly number[]): boolean {
    return states.includes(this.#observe());
  }

  query(arms: readonly number[]): number {
    return arms.indexOf(this.#observe());
  }

  #observe(): number {
    this.#transaction.observedState = this.#config.states[this.#state];
    return this.#state;
  }

  #move(before: number, after: number): true {
    this.#transaction.onRollback(() => (this.#state = before));
    this.#state = after;
    return true;
  }
}
