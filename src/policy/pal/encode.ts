import type { Span } from "../../diagnostics/span.js";
import type { MessageHeader } from "../../runtime/wire/header.js";
import { begin, type Writer } from "../../runtime/wire/writer.js";
import { limits } from "../../source/limits.js";
import { integers, type IntegerType } from "../../spec/integers.js";
import { type CollectionType, type ConcreteType, type Message, underlying } from "../../spec/model.js";
import type { Typer } from "../typer.js";
import { handleFields, type Slot } from "../values.js";
import { type Entries, type Given, GivenValues, type SidOf } from "./given.js";

export interface MessageToEncode {
  readonly layout: Message;
  readonly description: string;
  readonly riid: number;
  readonly mid: number;
  readonly isError: boolean;
  readonly values: Given;
  readonly span: Span;
}

/** Encodes the message of a test case, checking each value against its IDL type. */
export function encodeMessage(typer: Typer, sidOf: SidOf, message: MessageToEncode): Uint8Array {
  const { layout, description, riid, mid, isError, values } = message;
  const header: MessageHeader = {
    mid,
    size: layout.size,
    arena: Number(layout.arena),
    handles: layout.handles,
    isError,
  };
  const writer = begin(header, riid, header);
  const given = new GivenValues(typer, sidOf);
  let budget: number = limits.fileSize;

  function writeFields(at: number, fields: readonly Slot[], entries: Entries): void {
    for (const { name, offset, type } of fields) write(at + offset, underlying(type), entries.get(name));
  }

  function writeCollection(at: number, type: CollectionType, node: Given): void {
    const items = given.items(node, type);
    const element = underlying(type.element);
    const { size, alignment, arena } = element.layout;
    if (type.kind === "sequence") {
      spend(items.length * size);
      writer.sequence(at, items, "", type.bound, size, alignment, (_, itemAt, item) => write(itemAt, element, item));
      return;
    }
    const count = arena === undefined ? items.length : type.bound;
    for (let index = 0; index < count; index++) write(at + index * size, element, items[index]);
  }

  function write(at: number, type: ConcreteType, node: Given): void {
    // A new message is all zeros, which is the default of every type that has no variable part.
    if (node === undefined && type.layout.arena === undefined) return;
    if (type.kind === "integer") return node && writeInteger(writer, at, type, given.integer(node, type));
    if ("element" in type) return writeCollection(at, type, node);
    if ("bound" in type) {
      if (type.kind === "bytes") writer.bytes(at, given.bytes(node, type), "", type.bound);
      else writer.string(at, given.text(node, type), "", type.bound);
      return;
    }
    if (type.kind === "handle" && node?.kind !== "dictionary") return write(at, integers.UInt32, node);
    const fields = type.kind === "handle" ? handleFields : type.fields;
    const entries = given.fields(node, type, fields);
    if (type.kind !== "union") return writeFields(at, fields, entries);
    const tag = Math.max(
      0,
      fields.findIndex(({ name }) => entries.has(name)),
    );
    writer.uint32(at, tag, "");
    writeFields(at, fields.slice(tag, tag + 1), entries);
  }

  function spend(bytes: number): void {
    if ((budget -= bytes) < 0)
      typer.reject("limit-exceeded", message.span, { what: "the size of this message", limit: limits.fileSize });
  }

  writeFields(0, layout.parameters, given.entries(values, layout.parameters, "parameter", description));
  return writer.finish();
}

function writeInteger(writer: Writer, at: number, { bits }: IntegerType, value: bigint): void {
  const unsigned = BigInt.asUintN(bits, value);
  if (bits === 64) writer.uint64(at, unsigned, "");
  else writer[`uint${bits}`](at, Number(unsigned), "");
}
