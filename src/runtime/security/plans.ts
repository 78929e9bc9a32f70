import { sizeWord } from "../wire/header.js";
import type { Evaluation } from "./evaluation.js";
import { type EventKind, eventKinds, type EventNames, serverSide } from "./event.js";
import { SelectorIndex } from "./selectors.js";
import type { MessageShape, PolicyTables } from "./tables.js";
import { executeTarget, type Target, targetByIds } from "./targets.js";
import { type Validate, Validators } from "./validator.js";

/** The code of a section. `objects` holds the state of the policy's security model objects. */
export type Body<Objects> = (evaluation: Evaluation, message: Uint8Array, objects: Objects) => void;

export interface SectionTables {
  /** Three integers for each section: its index in `bodies`, its start in `constants`, and 1 if it reads `message`. */
  readonly sections: ArrayLike<number>;
  readonly constants: ArrayLike<number>;
}

/** A section to run for some event. */
export interface PlannedSection {
  readonly body: number;
  readonly base: number;
  readonly certain: boolean;
  readonly readsMessage: boolean;
}

/** The integers of one entry. It takes half a cache line, and holds all that the usual decision needs. */
export const Entry = { source: 0, destination: 1, ids: 2, word: 3, size: 4, validator: 5, body: 6, base: 7 } as const;
const entryLength = 8;
/** The table starts afresh when it is this full, so that its memory is bounded whatever is asked. */
const maxEntries = 1 << 19;
const maxPlannedSections = 1 << 21;

/**
 * What to check and run for each kind of event. An entry is worked out from the selector tables when its event is
 * first seen: made in advance, there would be one for every pair of classes.
 */
export class Plans {
  /** An open-addressed hash table. `body` is negative for an event that has no section or several: see `lists`. */
  entries = new Int32Array(64 * entryLength);
  readonly lists: (readonly PlannedSection[])[] = [];
  /** The first stands for a message that needs no checks beyond its header and length. */
  readonly validators: (Validate | undefined)[] = [undefined];
  private mask = 63 * entryLength;
  private count = 0;
  private listed = 0;
  private readonly tables: PolicyTables & SectionTables;
  private readonly index: SelectorIndex;
  private readonly checks: Validators;
  private readonly validatorIds = new Map<MessageShape, number>();

  constructor(tables: PolicyTables & SectionTables) {
    this.tables = tables;
    this.index = new SelectorIndex(tables);
    this.checks = new Validators(tables.types);
  }

  /** Where the event's entry starts, or -1 when its class has no such method. `ids` is the header's first word. */
  find(kind: number, src: number, dst: number, ids: number): number {
    const at = this.slot(((src << 3) | kind) + 1, dst, ids);
    return this.entries[at] === 0 ? this.add(kind, src, dst, ids) : at;
  }

  sectionsFor(kind: EventKind, src: string, dst: string | undefined, names: EventNames): PlannedSection[] {
    const { interface: served, component, endpoint, method } = names;
    const { sections } = this.tables;
    return this.index
      .match(kind, { src, dst, interface: served, component, endpoint, method })
      .map(({ section, certain }) => {
        const at = section * 3;
        return { body: sections[at] ?? -1, base: sections[at + 1] ?? 0, readsMessage: sections[at + 2] === 1, certain };
      });
  }

  validatorOf(shape: MessageShape): number {
    let id = this.validatorIds.get(shape);
    if (id === undefined) {
      const validate = this.checks.forMessage(shape);
      this.validatorIds.set(shape, (id = validate === undefined ? 0 : this.validators.push(validate) - 1));
    }
    return id;
  }

  /** The entry with this key, or the empty one where it belongs. */
  private slot(source: number, destination: number, ids: number): number {
    const { entries, mask } = this;
    const hash =
      Math.imul(source, 0x9e3779b1) ^ Math.imul(destination, 0x85ebca6b) ^ Math.imul(ids ^ (ids >>> 11), 0xc2b2ae35);
    for (let at = (hash ^ (hash >>> 13)) & mask; ; at = (at + entryLength) & mask) {
      const found = entries[at];
      if ((found === source && entries[at + 1] === destination && entries[at + 2] === ids) || found === 0) return at;
    }
  }

  private add(kindIndex: number, src: number, dst: number, ids: number): number {
    const { tables } = this;
    const kind = eventKinds[kindIndex] ?? "execute";
    const classes = { src: tables.classes[src], dst: tables.classes[dst] };
    const server = classes[serverSide(kind)];
    if (classes.src === undefined || server === undefined) return -1;
    const target: Target | undefined =
      kind === "execute" ? executeTarget : targetByIds(tables, kind, server, ids & 0xffff, ids >>> 16);
    const shape = target?.shape;
    if (target === undefined || (shape === undefined && kind !== "execute")) return -1;

    this.makeRoom();
    const planned = this.sectionsFor(kind, classes.src.name, classes.dst?.name, target.names);
    const only = planned.length === 1 && planned[0]?.certain === true ? planned[0] : undefined;
    if (only === undefined) this.listed += planned.length;
    const key = [((src << 3) | kindIndex) + 1, dst, ids] as const;
    const checks = shape
      ? [sizeWord(shape.size, shape.handles.length, kind === "error"), shape.size, this.validatorOf(shape)]
      : [0, 0, 0];
    const at = this.slot(...key);
    this.entries.set([...key, ...checks, only?.body ?? -this.lists.push(planned), only?.base ?? 0], at);
    this.count++;
    return at;
  }

  private makeRoom(): void {
    if (this.count >= maxEntries || this.listed >= maxPlannedSections) {
      this.entries.fill(0);
      this.count = this.listed = this.lists.length = 0;
    }
    const old = this.entries;
    if (this.count * 2 * entryLength < old.length) return;
    this.entries = new Int32Array(old.length * 2);
    this.mask = this.entries.length - entryLength;
    for (let at = 0; at < old.length; at += entryLength) {
      const [source = 0, destination = 0, ids = 0] = old.subarray(at, at + 3);
      if (source !== 0) this.entries.set(old.subarray(at, at + entryLength), this.slot(source, destination, ids));
    }
  }
}
