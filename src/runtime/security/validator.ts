import type { Reader } from "../wire/reader.js";
import type { FieldShape, MessageShape, TypeShape } from "./tables.js";

/** Throws the "invalid message" error. */
export type Validate = (reader: Reader, at: number) => void;

/** Builds the checks that a message needs beyond its header. Integers and handles need none, and cost nothing. */
export class Validators {
  readonly #byType: (Validate | undefined)[] = [];

  constructor(types: readonly TypeShape[]) {
    for (const type of types) this.#byType.push(this.#build(type));
  }

  forMessage({ fields, arena }: MessageShape): Validate | undefined {
    const validate = this.#forFields(fields);
    if (validate === undefined) return undefined;
    return (reader, at) => {
      // A chunk past its bound is the more telling fault.
      if (arena === 0) reader.expectNoArena();
      validate(reader, at);
      reader.expectArenaWithin(arena);
    };
  }

  #forFields(fields: readonly FieldShape[]): Validate | undefined {
    const checks = fields.flatMap(([, offset, type]) => {
      const validate = this.#byType[type];
      return validate === undefined ? [] : [{ offset, validate }];
    });
    if (checks.length === 0) return undefined;
    return (reader, at) => {
      for (const { offset, validate } of checks) validate(reader, at + offset);
    };
  }

  #build(type: TypeShape): Validate | undefined {
    switch (type.kind) {
      case "string":
        return (reader, at) => reader.skipString(at, type.bound);
      case "bytes":
        return (reader, at) => void reader.chunk(at, type.bound, 1, 1);
      case "struct":
        return this.#forFields(type.fields);
      case "union": {
        const members = type.fields.map((member) => this.#forFields([member]));
        return (reader, at) => members[reader.tag(at, members.length)]?.(reader, at);
      }
      case "array":
      case "sequence": {
        const { kind, bound, elementSize, alignment } = type;
        const element = this.#byType[type.element];
        if (kind === "array" && element === undefined) return undefined;
        return (reader, at) => {
          const start = kind === "array" ? at : reader.chunk(at, bound, elementSize, alignment);
          const end = start + (kind === "array" ? bound * elementSize : reader.uint32(at + 4));
          if (element) for (let next = start; next < end; next += elementSize) element(reader, next);
        };
      }
      default:
        return undefined;
    }
  }
}
