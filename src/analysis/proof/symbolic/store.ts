import { select, subtract } from "../terms/integers.js";
import { equal, join } from "../terms/logic.js";
import { Rewriter } from "../terms/rewrite.js";
import type { Symbols } from "../terms/symbols.js";
import { type Bool, constant, type Family, type Int } from "../terms/term.js";

/** A change of each cell whose keys start with these. */
export interface Write {
  /** Undefined for every family that is kept for each SID. */
  readonly family: Family | undefined;
  readonly keys: readonly Int[];
  readonly when: Bool;
  /** Undefined for the family's initial value. */
  readonly value: Int | undefined;
}

/** An object that has state for only so many SIDs. */
export interface Pool {
  /** 1 for each SID that has. */
  readonly holds: Family;
  /** How many have. */
  readonly taken: Family;
}

export function affects({ family }: Write, other: Family): boolean {
  return family === undefined ? other.isPerSid : family === other;
}

/** The state after some writes, in terms of the state before them. */
export class Store {
  readonly writes: Write[];
  readonly symbols: Symbols;
  readonly #isFromStart: boolean;

  /** With `isFromStart`, the state before them is the one that a run starts in. */
  constructor(symbols: Symbols, writes: readonly Write[] = [], isFromStart = false) {
    this.symbols = symbols;
    this.writes = [...writes];
    this.#isFromStart = isFromStart;
  }

  read(family: Family, keys: readonly Int[] = []): Int {
    const later: (readonly [Bool, Int])[] = [];
    let value: Int | undefined;
    for (let at = this.writes.length - 1; at >= 0 && value === undefined; at--) {
      const write = this.writes[at];
      if (write === undefined || !affects(write, family)) continue;
      const hits = join("and", [write.when, ...write.keys.map((key, index) => equal(key, keys[index] ?? key))]);
      const written = write.value ?? constant(family.initial);
      if (hits === true) value = written;
      else if (hits !== false) later.push([hits, written]);
    }
    value ??= this.#isFromStart ? constant(family.initial) : this.symbols.cell(family, keys);
    return later.reduceRight((before, [hits, written]) => select(hits, written, before), value);
  }

  write(family: Family | undefined, keys: readonly Int[], value: Int | undefined, when: Bool = true): void {
    if (when !== false) this.writes.push({ family, keys, value, when });
  }

  /** Forgets all that is kept for a SID. */
  release(sid: Int, pools: readonly Pool[]): void {
    for (const { holds, taken } of pools) this.write(taken, [], subtract(this.read(taken), this.read(holds, [sid])));
    this.write(undefined, [sid], undefined);
  }

  /** Turns a term about the state after the writes into one about the state before. */
  rewinder(): Rewriter {
    return new Rewriter((term) => (term.kind === "cell" ? this.read(term.family, term.keys) : undefined), this.symbols);
  }
}

export function rewriteAll(writes: readonly Write[], rewriter: Rewriter): Write[] {
  return writes.flatMap(({ family, keys, when: given, value }) => {
    const when = rewriter.bool(given);
    if (when === false) return [];
    return { family, when, keys: keys.map((key) => rewriter.int(key)), value: value && rewriter.int(value) };
  });
}
