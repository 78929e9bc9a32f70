import { placeOf, type Span } from "../../diagnostics/span.js";
import { unknown } from "../../diagnostics/suggest.js";
import type { MessageHeader } from "../../runtime/wire/header.js";
import { begin, type Writer } from "../../runtime/wire/writer.js";
import { limits } from "../../source/limits.js";
import { fits, integers, type IntegerType } from "../../spec/integers.js";
import {
  type BufferType,
  type CollectionType,
  type ConcreteType,
  type Message,
  type Type,
  typeName,
  underlying,
} from "../../spec/model.js";
import type { ExpressionNode } from "../../syntax/psl/ast.js";
import { handleFields, type Slot } from "../values.js";
import type { Typer } from "../typer.js";

/** Undefined stands for the type's default. */
type Given = ExpressionNode | undefined;

const nodeNames: Readonly<Partial<Record<ExpressionNode["kind"], string>>> = {
  integer: "an integer",
  text: "text",
  list: "a list",
  dictionary: "a dictionary",
  unit: "`()`",
  name: "a name",
};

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
export function encodeMessage(
  typer: Typer,
  sidOf: (variable: string, span: Span) => number,
  message: MessageToEncode,
): Uint8Array {
  const { layout, description, riid, mid, isError, values } = message;
  const header: MessageHeader = {
    mid,
    size: layout.size,
    arena: Number(layout.arena),
    handles: layout.handles,
    isError,
  };
  const writer = begin(header, riid, header);
  let budget: number = limits.fileSize;

  function mismatch(node: ExpressionNode, type: Type): never {
    return typer.reject("type-mismatch", node.span, {
      expected: `a value of \`${typeName(type)}\``,
      found: nodeNames[node.kind] ?? "an expression",
    });
  }

  function integerOf(node: ExpressionNode, type: IntegerType): bigint {
    const isNegative = node.kind === "unary" && node.operator === "-" && node.operand.kind === "integer";
    const inner = isNegative ? node.operand : node;
    const magnitude =
      inner.kind === "integer"
        ? inner.value
        : inner.kind === "name"
          ? BigInt(sidOf(inner.text, inner.span))
          : mismatch(node, type);
    const value = isNegative ? -magnitude : magnitude;
    return fits(value, type)
      ? value
      : typer.reject("integer-overflow", node.span, {
          value: inner.kind === "name" ? "a SID" : String(value),
          type: `\`${type.name}\``,
        });
  }

  function checkLength(node: Given, length: number, unit: string, type: BufferType | CollectionType): void {
    if (node && length > type.bound) typer.reject("value-too-long", node.span, { length, unit, type: typeName(type) });
  }

  function entriesOf(node: Given, fields: readonly Slot[], what: string, within: string): Map<string, ExpressionNode> {
    const entries = new Map<string, ExpressionNode>();
    const names = new Set(fields.map((field) => field.name));
    for (const { key, value } of node?.kind === "dictionary" ? node.entries : []) {
      const name =
        key.kind === "name"
          ? key.text
          : key.kind === "text"
            ? key.value
            : typer.reject("type-mismatch", key.span, { expected: `a ${what}'s name`, found: "a value" });
      const first = entries.get(name);
      if (first) typer.reject("duplicate-name", key.span, { what, name, first: placeOf(first.span) });
      if (!names.has(name)) typer.reject("unknown-field", key.span, { what, within, ...unknown(name, names) });
      entries.set(name, value);
    }
    return entries;
  }

  function writeFields(at: number, fields: readonly Slot[], entries: ReadonlyMap<string, ExpressionNode>): void {
    for (const { name, offset, type } of fields) write(at + offset, underlying(type), entries.get(name));
  }

  function writeBuffer(at: number, type: BufferType, node: Given): void {
    const text = node?.kind === "text" ? node.value : "";
    const items = node?.kind === "list" && type.kind === "bytes" ? node.items : undefined;
    if (node && node.kind !== "text" && !items) mismatch(node, type);
    const bytes = items
      ? Uint8Array.from(items, (item) => Number(integerOf(item, integers.UInt8)))
      : new TextEncoder().encode(text);
    checkLength(node, bytes.length, "bytes", type);
    if (type.kind === "bytes") writer.bytes(at, bytes, "", type.bound);
    else writer.string(at, text, "", type.bound);
  }

  function writeCollection(at: number, type: CollectionType, node: Given): void {
    const items = node === undefined ? [] : node.kind === "list" ? node.items : mismatch(node, type);
    const element = underlying(type.element);
    const { size, alignment, arena } = element.layout;
    checkLength(node, items.length, "elements", type);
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
    if (type.kind === "integer") return node && writeInteger(writer, at, type, integerOf(node, type));
    if ("element" in type) return writeCollection(at, type, node);
    if ("bound" in type) return writeBuffer(at, type, node);
    if (type.kind === "handle" && node?.kind !== "dictionary") return write(at, integers.UInt32, node);
    if (node && node.kind !== "dictionary") mismatch(node, type);
    const fields = type.kind === "handle" ? handleFields : type.fields;
    const entries = entriesOf(node, fields, "field", `\`${typeName(type)}\``);
    if (type.kind !== "union") return writeFields(at, fields, entries);
    if (node && entries.size > 1)
      typer.reject("type-mismatch", node.span, { expected: "one member of the union", found: String(entries.size) });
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

  writeFields(0, layout.parameters, entriesOf(values, layout.parameters, "parameter", description));
  return writer.finish();
}

function writeInteger(writer: Writer, at: number, { bits }: IntegerType, value: bigint): void {
  const unsigned = BigInt.asUintN(bits, value);
  if (bits === 64) writer.uint64(at, unsigned, "");
  else writer[`uint${bits}`](at, Number(unsigned), "");
}
