import type { Transaction } from "../transaction.js";
import { PerSid } from "./per-sid.js";

/** States are known by their index in `states`. */
export type FlowConfig = {
  readonly states: readonly string[];
  readonly initial: number;
  readonly transitions: readonly (readonly number[])[];
};

export class Flow extends PerSid<number> {
  readonly #config: FlowConfig;

  constructor(transaction: Transaction, config: FlowConfig) {
    super(transaction);
    this.#config = config;
  }

  init(sid: number): boolean {
    return this.#stateOf(sid) === undefined && this.attach(sid, this.#config.initial);
  }

  fini(sid: number): boolean {
    return this.#stateOf(sid) !== undefined && this.detach(sid);
  }

  enter(sid: number, state: number): boolean {
    const isAllowed = this.#config.transitions[this.#stateOf(sid) ?? -1]?.includes(state) === true;
    return isAllowed && this.transaction.put(this.states, sid, state);
  }

  allow(sid: number, states: readonly number[]): boolean {
    return states.includes(this.#stateOf(sid) ?? -1);
  }

  query(sid: number, arms: readonly number[]): number | undefined {
    const state = this.#stateOf(sid);
    return state === undefined ? undefined : arms.indexOf(state);
  }

  #stateOf(sid: number): number | undefined {
    const state = this.states.get(sid);
    this.transaction.observedState = state === undefined ? undefined : this.#config.states[state];
    return state;
  }
}
