import type { Transaction } from "../transaction.js";
import { PerSid } from "./per-sid.js";

export type HashSetConfig = { readonly setSize: number; readonly poolSize: number };

type Scalar = number | bigint | boolean;
/** A tuple or dictionary comes as its scalars, in the order of its type. */
type Entry = Scalar | readonly Scalar[];

function keyOf(entry: Entry): Scalar | string {
  return typeof entry === "object" ? entry.join() : entry;
}

export class HashSet extends PerSid<Map<Scalar | string, true>> {
  readonly #setSize: number;

  constructor(transaction: Transaction, { setSize, poolSize }: HashSetConfig) {
    super(transaction, poolSize);
    this.#setSize = setSize;
  }

  init(sid: number): boolean {
    return this.attach(sid, new Map());
  }

  fini(sid: number): boolean {
    return this.detach(sid);
  }

  add(sid: number, entry: Entry): boolean {
    const table = this.states.get(sid);
    const key = keyOf(entry);
    if (table === undefined) return false;
    return table.has(key) || (table.size < this.#setSize && this.transaction.put(table, key, true));
  }

  remove(sid: number, entry: Entry): boolean {
    const table = this.states.get(sid);
    return table !== undefined && this.transaction.put(table, keyOf(entry), undefined);
  }

  contains(sid: number, entry: Entry): boolean | undefined {
    return this.states.get(sid)?.has(keyOf(entry));
  }
}
