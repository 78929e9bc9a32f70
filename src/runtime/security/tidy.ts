// A valid message can hold bytes that belong to no value: padding, the rest of a union, gaps and slack in the arena,
// and the choice of where each chunk lies. No rule can read them, so a host must not deliver them.
import { uint32 } from "../wire/bytes.js";
import { handleSize, headerSize } from "../wire/header.js";
import type { FieldShape, MessageShape, TypeShape } from "./tables.js";

/** Goes over a message in the order in which an encoder writes it. */
interface Pass {
  readonly bytes: Uint8Array;
  /** Meets bytes that belong to no value. */
  gap(start: number, end: number): void;
  /** Meets the chunk described at `at`. Gives where its elements start, or -1 if they are not to be visited. */
  chunk(at: number, alignment: number): number;
}

type Visit = (pass: Pass, at: number) => void;

interface Layout {
  /** Where the last byte that a value can use ends. */
  readonly end: number;
  /** Undefined when every byte up to `end` is part of an integer or a handle. */
  readonly visit?: Visit | undefined;
}

const tagSize = 4;
const descriptorSize = 8;

const alignUp = (offset: number, alignment: number): number => offset + (-offset & (alignment - 1));

/** Finds out whether a message is as an encoder writes it. Any message will do, and the work is linear in its length. */
class Inspection implements Pass {
  isTidy = true;
  end: number;
  readonly bytes: Uint8Array;
  private readonly arenaStart: number;

  constructor(bytes: Uint8Array, arenaStart: number) {
    this.bytes = bytes;
    this.end = this.arenaStart = arenaStart;
  }

  gap(start: number, end: number): void {
    for (let at = start; at < end; at++) if (this.bytes[at] !== 0) this.isTidy = false;
  }

  chunk(at: number, alignment: number): number {
    const start = alignUp(this.end, alignment);
    this.gap(this.end, start);
    this.end = start + uint32(this.bytes, at + 4);
    this.isTidy &&= this.arenaStart + uint32(this.bytes, at) === start && this.end <= this.bytes.length;
    return this.isTidy ? start : -1;
  }
}

/** Writes the values of a valid message again. */
class Repacking implements Pass {
  end: number;
  readonly bytes: Uint8Array;
  readonly #source: Uint8Array;
  readonly #arenaStart: number;
  readonly #view: DataView;

  constructor(source: Uint8Array, { size, arena }: MessageShape) {
    // A chunk's descriptor is longer than the padding that the chunk can need.
    this.bytes = new Uint8Array(Math.min(size + arena, 2 * source.length));
    this.bytes.set(source.subarray(0, size));
    this.#source = source;
    this.end = this.#arenaStart = size;
    this.#view = new DataView(this.bytes.buffer);
  }

  gap(start: number, end: number): void {
    this.bytes.fill(0, start, end);
  }

  chunk(at: number, alignment: number): number {
    const [from, size] = [this.#arenaStart + uint32(this.bytes, at), uint32(this.bytes, at + 4)];
    const start = alignUp(this.end, alignment);
    this.bytes.set(this.#source.subarray(from, from + size), start);
    this.#view.setUint32(at, start - this.#arenaStart, true);
    this.end = start + size;
    return start;
  }
}

/** The visit of a value in a place of `size` bytes. */
function padded({ end, visit }: Layout, size: number): Visit | undefined {
  if (end >= size) return visit;
  return (pass, at) => {
    visit?.(pass, at);
    pass.gap(at + end, at + size);
  };
}

/** Gives a message the one form that an encoder would give its values. */
export class Tidier {
  readonly #layouts: Layout[] = [];
  readonly #visits = new Map<MessageShape, Visit | null>();

  constructor(types: readonly TypeShape[]) {
    for (const type of types) this.#layouts.push(this.#layoutOf(type));
  }

  isTidy(message: Uint8Array, shape: MessageShape): boolean {
    const visit = this.#visitOf(shape);
    if (visit === null) return message.length === shape.size;
    const pass = new Inspection(message, shape.size);
    visit(pass, 0);
    return pass.isTidy && pass.end === message.length;
  }

  /** The message must be valid. */
  repack(message: Uint8Array, shape: MessageShape): Uint8Array {
    const pass = new Repacking(message, shape);
    this.#visitOf(shape)?.(pass, 0);
    return pass.bytes.subarray(0, pass.end);
  }

  #visitOf(shape: MessageShape): Visit | null {
    let visit = this.#visits.get(shape);
    if (visit === undefined)
      this.#visits.set(shape, (visit = padded(this.#fields(shape.fields, headerSize), shape.size) ?? null));
    return visit;
  }

  #fields(fields: readonly FieldShape[], start: number): Layout {
    const steps: Visit[] = [];
    let end = start;
    for (const [, offset, type] of fields.toSorted((a, b) => a[1] - b[1])) {
      const [gapStart, { end: size, visit }] = [end, this.#layouts[type] ?? { end: 0 }];
      if (gapStart < offset) steps.push((pass, at) => pass.gap(at + gapStart, at + offset));
      if (visit !== undefined) steps.push((pass, at) => visit(pass, at + offset));
      end = offset + size;
    }
    if (steps.length <= 1) return { end, visit: steps[0] };
    return {
      end,
      visit(pass, at) {
        for (const step of steps) step(pass, at);
      },
    };
  }

  #layoutOf(type: TypeShape): Layout {
    switch (type.kind) {
      case "handle":
        return { end: handleSize };
      case "string":
      case "bytes":
        return { end: descriptorSize, visit: (pass, at) => void pass.chunk(at, 1) };
      case "struct":
        return this.#fields(type.fields, 0);
      case "union": {
        const layouts = type.fields.map((member) => this.#fields([member], tagSize));
        const end = layouts.reduce((most, layout) => Math.max(most, layout.end), tagSize);
        const members = layouts.map((layout) => padded(layout, end));
        return { end, visit: (pass, at) => members[uint32(pass.bytes, at)]?.(pass, at) };
      }
      case "array":
      case "sequence": {
        const { kind, bound, elementSize, alignment } = type;
        const element = padded(this.#layouts[type.element] ?? { end: 0 }, elementSize);
        const end = kind === "array" ? bound * elementSize : descriptorSize;
        const visit: Visit = (pass, at) => {
          const start = kind === "array" ? at : pass.chunk(at, alignment);
          if (element === undefined || start < 0) return;
          const last = start + (kind === "array" ? end : uint32(pass.bytes, at + 4)) - elementSize;
          for (let next = start; next <= last; next += elementSize) element(pass, next);
        };
        return { end, visit: kind === "array" && element === undefined ? undefined : visit };
      }
      default:
        return { end: Number(type.kind.slice("uint".length)) / 8 };
    }
  }
}
