// A valid message can hold bytes that belong to no value: padding, the rest of a union, gaps and slack in the arena,
// and the choice of where each chunk lies. No rule can read them, so a host must not deliver them.
import { uint32 } from "../wire/bytes.js";
import { handleSize, headerSize } from "../wire/header.js";
import type { FieldShape, MessageShape, TypeShape } from "./tables.js";
import { Inspection, type Pass, Repacking } from "./tidy-passes.js";

type Visit = (pass: Pass, at: number) => void;

interface Layout {
  /** Where the last byte that a value can use ends. */
  readonly end: number;
  /** Undefined when every byte up to `end` is part of an integer or a handle. */
  readonly visit?: Visit | undefined;
  /** The visit depends on what the message holds. */
  readonly varies?: boolean;
}

/** How the messages of one shape are gone over. */
interface Course {
  readonly visit: Visit | undefined;
  /** The offset of each byte that belongs to no value, if those are few and the same in every message. */
  readonly padding: readonly number[] | undefined;
}

const maxListed = 256;
const tagSize = 4;
const descriptorSize = 8;

/** The visit of a value in a place of `size` bytes. */
function padded({ end, visit }: Layout, size: number): Visit | undefined {
  if (end >= size) return visit;
  return (pass, at) => {
    visit?.(pass, at);
    pass.gap(at + end, at + size);
  };
}

/** For a visit that does not vary, and so neither reads bytes nor meets a chunk. */
function paddingOf(visit: Visit | undefined): number[] {
  const offsets: number[] = [];
  const gap = (start: number, end: number): void => {
    for (let at = start; at < end; at++) offsets.push(at);
  };
  visit?.({ bytes: new Uint8Array(0), gap, chunk: () => -1 }, 0);
  return offsets;
}

/** Gives a message the one form that an encoder would give its values. */
export class Tidier {
  readonly #layouts: Layout[] = [];
  readonly #courses = new Map<MessageShape, Course>();

  constructor(types: readonly TypeShape[]) {
    for (const type of types) this.#layouts.push(this.#layoutOf(type));
  }

  isTidy(message: Uint8Array, shape: MessageShape): boolean {
    const { visit, padding } = this.#courseOf(shape);
    if (padding !== undefined) return message.length === shape.size && padding.every((at) => message[at] === 0);
    const pass = new Inspection(message, shape.size);
    visit?.(pass, 0);
    return pass.isTidy && pass.end === message.length;
  }

  /** The message must be valid. */
  repack(message: Uint8Array, shape: MessageShape): Uint8Array {
    const pass = new Repacking(message, shape);
    this.#courseOf(shape).visit?.(pass, 0);
    return pass.bytes.subarray(0, pass.end);
  }

  #courseOf(shape: MessageShape): Course {
    return this.#courses.get(shape) ?? this.#addCourse(shape);
  }

  #addCourse(shape: MessageShape): Course {
    const layout = this.#fields(shape.fields, headerSize);
    const visit = padded(layout, shape.size);
    const course = { visit, padding: layout.varies === true || shape.size > maxListed ? undefined : paddingOf(visit) };
    this.#courses.set(shape, course);
    return course;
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
    const varies = fields.some(([, , type]) => this.#layouts[type]?.varies);
    if (steps.length <= 1) return { end, varies, visit: steps[0] };
    return {
      end,
      varies,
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
        return { end: descriptorSize, varies: true, visit: (pass, at) => void pass.chunk(at, 1) };
      case "struct":
        return this.#fields(type.fields, 0);
      case "union": {
        const layouts = type.fields.map((member) => this.#fields([member], tagSize));
        const end = layouts.reduce((most, layout) => Math.max(most, layout.end), tagSize);
        const members = layouts.map((layout) => padded(layout, end));
        return { end, varies: true, visit: (pass, at) => members[uint32(pass.bytes, at)]?.(pass, at) };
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
        const varies = kind === "sequence" || this.#layouts[type.element]?.varies === true;
        return { end, varies, visit: kind === "array" && element === undefined ? undefined : visit };
      }
      default:
        return { end: Number(type.kind.slice("uint".length)) / 8 };
    }
  }
}
