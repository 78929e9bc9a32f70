import { toHex } from "../../wire/bytes.js";
import type { Transaction } from "../transaction.js";
import { PerSid } from "./per-sid.js";

export type StaticMapConfig = {
  /** Each key's bytes in hexadecimal, and its default value in decimal. */
  readonly keys: readonly (readonly [key: string, initial: string])[];
  /** The values are 64 bits wide, and so are held as `bigint`. */
  readonly wide: boolean;
  readonly poolSize: number;
};

/** The index of a key that was known at build time, or the bytes of one that was not. */
type Key = number | Uint8Array | readonly number[];

/** A table is never changed in place, so its two instances can share their values. */
interface Table<Value> {
  readonly base: readonly Value[];
  readonly working: readonly Value[];
}

export class StaticMap<Value extends number | bigint> extends PerSid<Table<Value>> {
  readonly #indexes: ReadonlyMap<string, number>;
  readonly #initial: readonly Value[];

  constructor(transaction: Transaction, { keys, wide, poolSize }: StaticMapConfig) {
    super(transaction, poolSize);
    this.#indexes = new Map(keys.map(([key], index) => [key, index]));
    this.#initial = keys.map(([, initial]) => (wide ? BigInt(initial) : Number(initial)) as Value);
  }

  init(sid: number): boolean {
    return this.attach(sid, { base: this.#initial, working: this.#initial });
  }

  fini(sid: number): boolean {
    return this.detach(sid);
  }

  set(sid: number, key: Key, value: Value): boolean {
    const index = this.#indexOf(key);
    return index >= 0 && this.#change(sid, ({ base, working }) => ({ base, working: working.with(index, value) }));
  }

  commit(sid: number): boolean {
    return this.#change(sid, ({ working }) => ({ base: working, working }));
  }

  rollback(sid: number): boolean {
    return this.#change(sid, ({ base }) => ({ base, working: base }));
  }

  get(sid: number, key: Key): Value | undefined {
    return this.states.get(sid)?.base[this.#indexOf(key)];
  }

  getUncommitted(sid: number, key: Key): Value | undefined {
    return this.states.get(sid)?.working[this.#indexOf(key)];
  }

  #change(sid: number, next: (table: Table<Value>) => Table<Value>): boolean {
    const table = this.states.get(sid);
    return table !== undefined && this.transaction.put(this.states, sid, next(table));
  }

  #indexOf(key: Key): number {
    return typeof key === "number" ? key : (this.#indexes.get(toHex(key)) ?? -1);
  }
}
