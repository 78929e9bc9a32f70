import { firstPalSid } from "../../policy/pal/processes.js";
import type { Role } from "../proof/runs/cast.js";
import { countsCapacity } from "../proof/symbolic/models/capacity.js";
import type { Write } from "../proof/symbolic/store.js";
import { Store } from "../proof/symbolic/store.js";
import { Rewriter } from "../proof/terms/rewrite.js";
import type { Symbols } from "../proof/terms/symbols.js";
import { constant, type Family } from "../proof/terms/term.js";

/** A process of a test: a variable, or the name of a class for one that no event has started. */
export interface Party {
  readonly name: string;
  /** In the terms alone. A test has SIDs of its own. */
  readonly sid: bigint;
}

export interface Change {
  readonly family: Family;
  readonly keys: readonly bigint[];
  readonly value: bigint;
  /** Tells the rules apart, so that the effect of each gets looked at. */
  readonly author: string;
}

/** The most keys that one cell is tried with, from each end of a run. */
const maxKeys = 3;

/** The processes and the state at some point of a test. */
export class World {
  readonly #symbols: Symbols;
  readonly #started: ReadonlyMap<Role, Party>;
  readonly #changes: readonly Change[];
  /** The variables so far. */
  readonly names: ReadonlyMap<bigint, string>;
  #store: Store | undefined;

  constructor(
    symbols: Symbols,
    started = new Map<Role, Party>(),
    changes: readonly Change[] = [],
    names = new Map<bigint, string>(),
  ) {
    this.#symbols = symbols;
    this.#started = started;
    this.#changes = changes;
    this.names = names;
  }

  static stray({ className, number }: Role): Party {
    return { name: className, sid: BigInt(firstPalSid + number) };
  }

  /** The SID that the next process gets. */
  get nextSid(): bigint {
    return BigInt(firstPalSid + 0x80000 + this.names.size);
  }

  has(role: Role): boolean {
    return this.#started.has(role);
  }

  /** It goes by the name of a class that also has a started process. */
  standsIn({ name }: Party): boolean {
    return [...this.#started].some(([role, party]) => role.className === name && party.name !== name);
  }

  /** The one that was started last. */
  partyOf(role: Role): Party {
    return this.#started.get(role) ?? World.stray(role);
  }

  after(changes: readonly Change[], birth?: readonly [Role, Party]): World {
    const started = new Map([...this.#started, ...(birth ? [birth] : [])]);
    const names = new Map(this.names);
    if (birth) names.set(birth[1].sid, birth[1].name);
    return new World(this.#symbols, started, [...this.#changes, ...changes], names);
  }

  lastChange(family: Family, keys: readonly (bigint | undefined)[]): Change | undefined {
    return this.#changes.findLast((it) => it.family === family && it.keys.every((key, at) => key === keys[at]));
  }

  /** What has been written at one place of a family's keys: resources, or the entries of sets. */
  keysOf(family: Family, at: number): bigint[] {
    const all = this.#changes.flatMap((it) => (it.family === family ? (it.keys[at] ?? []) : []));
    return [...new Set(all)].filter((key) => at > 0 || key < firstPalSid);
  }

  static someOf(keys: readonly bigint[]): bigint[] {
    return [...new Set([...keys.slice(0, maxKeys), ...keys.slice(-maxKeys)])];
  }

  /** Leaves of an event's terms only what depends on its message. */
  rewriter(src: Party, dst: Party): Rewriter {
    const symbols = this.#symbols;
    const writes = (): Write[] =>
      this.#changes.map(({ family, keys, value }) => ({
        family,
        keys: keys.map((it) => constant(it)),
        value: constant(value),
        when: true,
      }));
    const store = (this.#store ??= new Store(symbols, writes(), true));
    return new Rewriter((term) => {
      if (term.kind === "cell") return store.read(term.family, term.keys);
      if (term === symbols.src || term === symbols.dst) return constant((term === symbols.src ? src : dst).sid);
      return term === countsCapacity(symbols) ? constant(1) : undefined;
    }, symbols);
  }
}
