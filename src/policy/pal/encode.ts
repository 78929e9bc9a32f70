import type { MessageHeader } from "../../runtime/wire/header.js";
import { begin, type Writer } from "../../runtime/wire/writer.js";
import type { IntegerType } from "../../spec/integers.js";
import { type CollectionType, type ConcreteType, type Method, underlying, type Variant } from "../../spec/model.js";
import { handleFields, type Slot } from "../values.js";
import type { Fields, Given } from "./given.js";

const noBytes = new Uint8Array(0);

/** Encodes the message of a test case. */
export function encodeMessage(riid: number, method: Method, variant: Variant, values: Fields): Uint8Array {
  const { size, arena, handles, parameters } = method[variant];
  const header: MessageHeader = { mid: method.mid, size, arena: Number(arena), handles, isError: variant === "error" };
  const writer = begin(header, riid, header);

  function writeFields(at: number, slots: readonly Slot[], fields: Fields | undefined): void {
    slots.forEach(({ offset, type }, index) => write(at + offset, underlying(type), fields?.get(index)));
  }

  function writeCollection(at: number, type: CollectionType, items: readonly Given[]): void {
    const element = underlying(type.element);
    const { size: itemSize, alignment, arena: itemArena } = element.layout;
    if (type.kind === "sequence") {
      writer.sequence(at, items, "", type.bound, itemSize, alignment, (_, itemAt, item) =>
        write(itemAt, element, item),
      );
      return;
    }
    const count = itemArena === undefined ? items.length : type.bound;
    for (let index = 0; index < count; index++) write(at + index * itemSize, element, items[index]);
  }

  function write(at: number, type: ConcreteType, value: Given | undefined): void {
    // A new message is all zeros, which is the default of every type that has no variable part.
    if (value === undefined && type.layout.arena === undefined) return;
    if (type.kind === "integer") return writeInteger(writer, at, type, typeof value === "bigint" ? value : 0n);
    if ("element" in type) return writeCollection(at, type, Array.isArray(value) ? value : []);
    if ("bound" in type) {
      if (type.kind === "bytes") writer.bytes(at, value instanceof Uint8Array ? value : noBytes, "", type.bound);
      else writer.string(at, typeof value === "string" ? value : "", "", type.bound);
      return;
    }
    const fields = value instanceof Map ? value : undefined;
    if (type.kind !== "union") return writeFields(at, type.kind === "handle" ? handleFields : type.fields, fields);
    const [tag = 0] = fields?.keys() ?? [];
    const member = type.fields[tag];
    writer.uint32(at, tag, "");
    if (member) write(at + member.offset, underlying(member.type), fields?.get(tag));
  }

  writeFields(0, parameters, values);
  return writer.finish();
}

function writeInteger(writer: Writer, at: number, { bits }: IntegerType, value: bigint): void {
  const unsigned = BigInt.asUintN(bits, value);
  if (bits === 64) writer.uint64(at, unsigned, "");
  else writer[`uint${bits}`](at, Number(unsigned), "");
}
