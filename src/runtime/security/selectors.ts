import { type EventKind, eventKinds } from "./event.js";
import type { SelectorTables } from "./tables.js";

export const selectorKeys = ["src", "dst", "interface", "component", "endpoint", "method"] as const;
export type SelectorKey = (typeof selectorKeys)[number];

/** What a selector of each kind must say to match an event. Undefined where that is not known. */
export type Attributes = Readonly<Record<SelectorKey, string | undefined>>;

export interface Match {
  readonly section: number;
  /** False when some selector could not be decided: the section can then deny, but not grant. */
  readonly certain: boolean;
}

const rowLength = 1 + selectorKeys.length;
const absent = -1;
const undecidable = -2;
const unmentioned = -3;

/** The sections of one event kind that use the same set of selectors, by the values that they give. */
interface Group {
  readonly columns: readonly number[];
  readonly byValues: Map<string, number[]>;
}

/** Finds the sections that match an event, in time that does not grow with the number of sections. */
export class SelectorIndex {
  readonly #rows: ArrayLike<number>;
  readonly #ids: ReadonlyMap<string, number>;
  readonly #groups = eventKinds.map(() => new Map<number, Group>());

  constructor({ names, selectors }: SelectorTables) {
    this.#rows = selectors;
    this.#ids = new Map(names.map((name, id) => [name, id]));
    for (let section = 0; section * rowLength < selectors.length; section++) {
      const values = selectorKeys.map((_, column) => this.#value(section, column));
      const mask = values.reduce((bits, value) => bits * 2 + Number(value !== absent), 0);
      const groups = this.#groups[selectors[section * rowLength] ?? 0];
      let group = groups?.get(mask);
      if (group === undefined) {
        group = { columns: values.flatMap((value, column) => (value === absent ? [] : column)), byValues: new Map() };
        groups?.set(mask, group);
      }
      const key = keyOf(group, values);
      if (group.byValues.get(key)?.push(section) === undefined) group.byValues.set(key, [section]);
    }
  }

  /** In source order. */
  match(kind: EventKind, attributes: Attributes): Match[] {
    const values = selectorKeys.map((key) => {
      const name = attributes[key];
      return typeof name === "string" ? (this.#ids.get(name) ?? unmentioned) : undecidable;
    });
    const matches: Match[] = [];
    for (const group of this.#groups[eventKinds.indexOf(kind)]?.values() ?? []) {
      const decidable = group.columns.filter((column) => values[column] !== undecidable);
      const certain = decidable.length === group.columns.length;
      for (const sections of certain ? [group.byValues.get(keyOf(group, values)) ?? []] : group.byValues.values()) {
        if (!certain && decidable.some((column) => this.#value(sections[0] ?? 0, column) !== values[column])) continue;
        for (const section of sections) matches.push({ section, certain });
      }
    }
    return matches.sort((a, b) => a.section - b.section);
  }

  #value(section: number, column: number): number {
    return this.#rows[section * rowLength + 1 + column] ?? absent;
  }
}

function keyOf({ columns }: Group, values: readonly number[]): string {
  return columns.map((column) => values[column]).join();
}
