import { maxSid } from "../../../runtime/security/event.js";
import type { Automaton } from "../../../runtime/security/models/regex.js";
import { integers } from "../../../spec/integers.js";
import { Ranges } from "./ranges.js";
import { type Family, type Int, keyOf, type Leaf, TermTable, type TextSource, type Variable } from "./term.js";

export const bit = Ranges.between(0n, 1n);
export const validSids = Ranges.between(0n, BigInt(maxSid));
/** A handle may name what is no SID at all. */
export const anySid = Ranges.between(0n, integers.UInt32.max);
const anyValue = Ranges.between(-(1n << 64n), 1n << 64n);

/** Makes the leaves of terms. Only terms that come from one instance may be combined. */
export class Symbols {
  readonly #table = new TermTable();
  readonly #patternIds = new Map<Automaton | string, number>();
  /** The SIDs of an event's parties. */
  readonly src = this.variable("src", validSids);
  readonly dst = this.variable("dst", validSids);

  variable(name: string, domain: Ranges, about?: Variable["about"]): Leaf {
    const table = this.#table;
    return table.intern<Leaf>(`v${name} ${domain.key} ${about?.text.bound ?? ""}`, (id) => {
      return { kind: "variable", id, table, domain, name, about };
    });
  }

  length(text: TextSource): Leaf {
    return this.variable(`${text.name}~`, Ranges.between(0n, BigInt(text.bound)), { text, automaton: undefined });
  }

  matches(text: TextSource, automaton: Automaton): Leaf {
    return this.variable(`${text.name}~${this.#patternId(automaton)}`, bit, { text, automaton });
  }

  entity(index: number): Leaf {
    return this.#followed("entity", index, anySid);
  }

  value(index: number): Leaf {
    return this.#followed("value", index, anyValue);
  }

  cell(family: Family, keys: readonly Int[] = []): Leaf {
    const table = this.#table;
    return table.intern<Leaf>(`c${family.name} ${keys.map(keyOf).join()}`, (id) => {
      return { kind: "cell", id, table, domain: family.domain, family, keys };
    });
  }

  #followed(kind: "entity" | "value", index: number, domain: Ranges): Leaf {
    const table = this.#table;
    return table.intern<Leaf>(`@${kind}${index}`, (id) => ({ kind, id, table, domain, index }));
  }

  /** A goal and a policy compile their patterns apart, and the same pattern should still be one leaf. */
  #patternId(automaton: Automaton): number {
    const ids = this.#patternIds;
    let id = ids.get(automaton);
    if (id === undefined) {
      const text = JSON.stringify(automaton);
      id = ids.get(text) ?? ids.size;
      ids.set(text, id).set(automaton, id);
    }
    return id;
  }
}
