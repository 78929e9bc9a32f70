import { type EventKind, eventKinds, serverSide } from "./event.js";
import { SdkAssumption } from "./sdk-assumption.js";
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
const servedColumns = [selectorKeys.indexOf("interface"), selectorKeys.indexOf("component")];
const absent = -1;
const undecidable = -2;
const unmentioned = -3;

/** The sections of one event kind that use the same set of selectors, by the values that they give. */
interface Group {
  readonly columns: readonly number[];
  readonly byValues: Map<string, number[]>;
  /** The same sections by only some of the columns, for events that leave the others undecided. */
  readonly partial: Map<string, Map<string, number[]>>;
}

/** Finds the sections that match an event, in time that does not grow with the number of sections. */
export class SelectorIndex {
  readonly #rows: ArrayLike<number>;
  readonly #names: readonly string[];
  readonly #sdk: SdkAssumption;
  readonly #ids: ReadonlyMap<string, number>;
  readonly #groups = eventKinds.map(() => new Map<number, Group>());

  constructor({ names, selectors, sdk }: SelectorTables) {
    this.#names = names;
    this.#sdk = SdkAssumption.of(sdk);
    this.#rows = selectors;
    this.#ids = new Map(names.map((name, id) => [name, id]));
    for (let section = 0; section * rowLength < selectors.length; section++) {
      const values = this.#values(section);
      const mask = values.reduce((bits, value) => bits * 2 + Number(value !== absent), 0);
      const groups = this.#groups[selectors[section * rowLength] ?? 0];
      let group = groups?.get(mask);
      if (group === undefined) {
        const columns = values.flatMap((value, column) => (value === absent ? [] : column));
        group = { columns, byValues: new Map(), partial: new Map() };
        groups?.set(mask, group);
      }
      add(group.byValues, keyOf(group.columns, values), section);
    }
  }

  /** In source order. */
  match(kind: EventKind, attributes: Attributes): Match[] {
    const values = selectorKeys.map((key) => {
      const name = attributes[key];
      return typeof name === "string" ? (this.#ids.get(name) ?? unmentioned) : undecidable;
    });
    const server = attributes[serverSide(kind)];
    const matches: Match[] = [];
    for (const group of this.#groups[eventKinds.indexOf(kind)]?.values() ?? []) {
      const decided = group.columns.filter((column) => values[column] !== undecidable);
      const certain = decided.length === group.columns.length;
      const index = certain ? group.byValues : this.#partial(group, decided);
      for (const section of index.get(keyOf(decided, values)) ?? []) {
        if (certain || this.#isPlausible(section, values, server)) matches.push({ section, certain });
      }
    }
    return matches.sort((a, b) => a.section - b.section);
  }

  #partial({ byValues, partial }: Group, columns: readonly number[]): Map<string, number[]> {
    let index = partial.get(columns.join());
    if (index === undefined) {
      partial.set(columns.join(), (index = new Map<string, number[]>()));
      for (const section of [...byValues.values()].flat()) add(index, keyOf(columns, this.#values(section)), section);
    }
    return index;
  }

  /** Whether the server can have the interface and component that a section asks for, where the event gives none. */
  #isPlausible(section: number, values: readonly number[], server: string | undefined): boolean {
    return servedColumns.every(
      (column) =>
        values[column] !== undecidable || this.#sdk.mayServe(server, this.#names[this.#value(section, column)]),
    );
  }

  #values(section: number): number[] {
    return selectorKeys.map((_, column) => this.#value(section, column));
  }

  #value(section: number, column: number): number {
    return this.#rows[section * rowLength + 1 + column] ?? absent;
  }
}

function add(index: Map<string, number[]>, key: string, section: number): void {
  if (index.get(key)?.push(section) === undefined) index.set(key, [section]);
}

function keyOf(columns: readonly number[], values: readonly number[]): string {
  return columns.map((column) => values[column]).join();
}
