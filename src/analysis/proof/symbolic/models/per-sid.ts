import { add } from "../../terms/integers.js";
import { and, compare, is, isIn, not } from "../../terms/logic.js";
import { Ranges } from "../../terms/ranges.js";
import { validSids } from "../../terms/symbols.js";
import { type Bool, constant, type Family, type Int } from "../../terms/term.js";
import type { Pool } from "../store.js";
import { hasRoomWhen } from "./capacity.js";
import type { Use } from "./model.js";

export function cellsOf(name: string, min: bigint | number, max: bigint | number): Family {
  return { name, domain: Ranges.between(BigInt(min), BigInt(max)), initial: 0n, isPerSid: true };
}

/** One cell for each SID, which is 0 while the SID has no state in this object. */
export class PerSid {
  readonly family: Family;
  readonly pool: Pool | undefined;

  constructor(name: string, states: number, poolSize?: number) {
    this.family = cellsOf(name, 0, states);
    const taken = { ...cellsOf(`${name} taken`, 0, poolSize ?? 0), isPerSid: false };
    this.pool = poolSize === undefined ? undefined : { holds: this.family, taken };
  }

  stateOf({ store }: Use, sid: Int): Int {
    return store.read(this.family, [sid]);
  }

  has(use: Use, sid: Int): Bool {
    return not(is(this.stateOf(use, sid), 0));
  }

  attach(use: Use, sid: Int, state: Int): Bool {
    const taken = this.pool?.taken;
    const hasRoom =
      taken === undefined ||
      hasRoomWhen(use, taken.name, compare("<", use.store.read(taken), constant(taken.domain.max)));
    const isFree = and(isIn(sid, validSids), not(this.has(use, sid)), hasRoom);
    this.#put(use, sid, state, 1n);
    return isFree;
  }

  detach(use: Use, sid: Int): Bool {
    const had = this.has(use, sid);
    this.#put(use, sid, constant(0), -1n);
    return had;
  }

  #put({ store, write }: Use, sid: Int, state: Int, more: bigint): void {
    write(this.family, [sid], state);
    if (this.pool) write(this.pool.taken, [], add(store.read(this.pool.taken), constant(more)));
  }
}
