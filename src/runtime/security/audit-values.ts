// The parameters of an audit entry. A sender chooses their size, so each gets a share of a fixed budget.
import { toHex } from "../wire/bytes.js";
import { Reader } from "../wire/reader.js";
import type { FieldShape, MessageShape, TypeShape } from "./tables.js";

/** A parameter in JSON's terms: 64-bit integers are decimal text, and `bytes` are hexadecimal text. */
export type AuditValue = number | string | readonly AuditValue[] | { readonly [name: string]: AuditValue };

/** A value of which an entry has only the start. It counts the bytes of a text, and else elements or fields. */
export interface AuditCut {
  /** As in `keys[2].name`. */
  readonly at: string;
  readonly kept: number;
  readonly length: number;
}

const budget = { bytes: 16 * 1024, values: 4096 };
/** What a cut takes from the budget of values, so that their list is bounded too. */
const cutCost = 16;
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Reads the parameters of one valid message. */
export class AuditValues {
  readonly cuts: AuditCut[] = [];
  readonly parameters: Record<string, AuditValue>;
  readonly #types: readonly TypeShape[];
  readonly #message: Uint8Array;
  readonly #reader: Reader;
  #bytesLeft = 0;
  #valuesLeft = 0;

  constructor(types: readonly TypeShape[], { size, fields }: MessageShape, message: Uint8Array) {
    this.#types = types;
    this.#message = message;
    this.#reader = new Reader(message, size);
    // Integers and handles are always whole, and no parameter can crowd out another.
    const sharers = fields.filter(([, , type]) => !/int|handle/.test(types[type]?.kind ?? "")).length || 1;
    const entries = fields.map(([name, offset, type]) => {
      this.#bytesLeft = Math.floor(budget.bytes / sharers);
      this.#valuesLeft = Math.floor(budget.values / sharers);
      return [name, this.#read(offset, type, name)] as const;
    });
    this.parameters = Object.fromEntries(entries);
  }

  #read(at: number, index: number, path: string): AuditValue {
    const reader = this.#reader;
    const type = this.#types[index] ?? { kind: "struct", fields: [] };
    switch (type.kind) {
      case "uint64":
      case "sint64":
        return String(reader[type.kind](at));
      case "handle":
        return { handle: reader.uint32(at), rights: reader.uint32(at + 4) };
      case "string":
        return decoder.decode(
          this.#bytes(reader.chunk(at, type.bound + 1, 1, 1), reader.uint32(at + 4) - 1, path, true),
        );
      case "bytes":
        return toHex(this.#bytes(reader.chunk(at, type.bound, 1, 1), reader.uint32(at + 4), path, false));
      case "array":
      case "sequence": {
        const { kind, bound, element, elementSize, alignment } = type;
        const start = kind === "array" ? at : reader.chunk(at, bound, elementSize, alignment);
        const length = kind === "array" ? bound : reader.uint32(at + 4) / elementSize;
        return this.#list(length, path, (item) => this.#read(start + item * elementSize, element, `${path}[${item}]`));
      }
      case "struct":
        return this.#fields(at, type.fields, path);
      case "union": {
        const tag = reader.tag(at, type.fields.length);
        return this.#fields(at, type.fields.slice(tag, tag + 1), path);
      }
      default:
        return reader[type.kind](at);
    }
  }

  #fields(at: number, fields: readonly FieldShape[], path: string): AuditValue {
    const entries = this.#list(fields.length, path, (index) => {
      const [name = "", offset = 0, type = -1] = fields[index] ?? [];
      return [name, this.#read(at + offset, type, `${path}.${name}`)] as const;
    });
    return Object.fromEntries(entries);
  }

  #list<T>(length: number, path: string, read: (index: number) => T): T[] {
    const items: T[] = [];
    while (items.length < length && this.#valuesLeft-- > 0) items.push(read(items.length));
    this.#noteCut(path, items.length, length);
    return items;
  }

  #bytes(start: number, length: number, path: string, isText: boolean): Uint8Array {
    let kept = Math.min(length, this.#bytesLeft);
    // A text is not cut inside a character.
    while (isText && ((this.#message[start + kept] ?? 0) & 0xc0) === 0x80) kept--;
    this.#bytesLeft -= kept;
    this.#noteCut(path, kept, length);
    return this.#message.subarray(start, start + kept);
  }

  #noteCut(at: string, kept: number, length: number): void {
    if (kept === length) return;
    this.cuts.push({ at, kept, length });
    this.#valuesLeft -= cutCost;
  }
}
