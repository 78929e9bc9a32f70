import { type Window, windowOf } from "./bounds.js";
import type { Constants, Evaluation } from "./evaluation.js";
import type { EventKind, EventNames } from "./event.js";
import { SelectorIndex } from "./selectors.js";
import type { SelectorTables } from "./tables.js";

/** The code of a section. `objects` holds the state of the policy's security model objects. */
export type Body<Objects> = (evaluation: Evaluation, message: Uint8Array, objects: Objects) => void;

export interface SectionTables {
  /** Two integers for each section: where it starts in `constants`, and 1 if it reads `message`. */
  readonly sections: readonly number[];
  /** For each section: its first site, its index in `bodies`, and the numbers that its body asks for. */
  readonly constants: readonly number[];
}

/** A section to run for some event. */
export interface PlannedSection {
  /** Where it starts in the constants. */
  readonly base: number;
  readonly certain: boolean;
  readonly readsMessage: boolean;
}

/** A policy's sections, and which of them an event matches. */
export class Sections {
  /** As narrow as its values allow, since a decision is as fast as this table is near the processor. */
  readonly constants: Constants;
  readonly #rows: readonly number[];
  readonly #index: SelectorIndex;
  readonly #bodies: readonly unknown[];

  constructor(tables: SelectorTables & SectionTables & { readonly bodies: readonly unknown[] }) {
    const { constants, sections } = tables;
    this.constants = new (constants.every((value) => (value | 0) === value) ? Int32Array : Float64Array)(constants);
    this.#rows = sections;
    this.#index = new SelectorIndex(tables);
    this.#bodies = tables.bodies;
  }

  /** What the section at `base` asks of a message, if it is that simple. */
  windowAt(base: number): Window | undefined {
    const constant = (slot: number): number => this.constants[base + slot] ?? NaN;
    return windowOf(this.#bodies[constant(1)], constant);
  }

  matching(kind: EventKind, src: string, dst: string | undefined, names: EventNames): PlannedSection[] {
    const { interface: served, component, endpoint, method } = names;
    return this.#index
      .match(kind, { src, dst, interface: served, component, endpoint, method })
      .map(({ section, certain }) => {
        return { base: this.#rows[section * 2] ?? -1, readsMessage: this.#rows[section * 2 + 1] === 1, certain };
      });
  }
}
