import { placeOf, type Span } from "../../diagnostics/span.js";
import { unknown } from "../../diagnostics/suggest.js";
import { fits, integers, type IntegerType } from "../../spec/integers.js";
import {
  type BufferType,
  type CollectionType,
  type ConcreteType,
  type Type,
  typeName,
  underlying,
} from "../../spec/model.js";
import type { DictionaryNode, ExpressionNode } from "../../syntax/psl/ast.js";
import type { Typer } from "../typer.js";
import { handleFields, indexesOf, type Slot } from "../values.js";

/** A value that fits its type: fields are under their indexes. What a case leaves out is its type's default. */
export type Given = bigint | string | Uint8Array | Given[] | Fields;
export type Fields = Map<number, Given>;
export type SidOf = (variable: string, span: Span) => number;

const nodeNames: Readonly<Partial<Record<ExpressionNode["kind"], string>>> = {
  integer: "an integer",
  text: "text",
  list: "a list",
  dictionary: "a dictionary",
  unit: "`()`",
  name: "a name",
};

/** Takes the values of a test case as IDL types, and rejects those that do not fit. It looks only at what is written. */
export class GivenValues {
  /** The bytes that the elements of their sequences take. */
  sequenceSize = 0;
  readonly #typer: Typer;
  readonly #sidOf: SidOf;

  constructor(typer: Typer, sidOf: SidOf) {
    this.#typer = typer;
    this.#sidOf = sidOf;
  }

  fields(node: DictionaryNode | undefined, slots: readonly Slot[], what: string, within: string): Fields {
    const typer = this.#typer;
    const indexes = indexesOf(slots);
    const fields: Fields = new Map();
    const spans = new Map<string, Span>();
    for (const { key, value } of node?.entries ?? []) {
      if (key.kind !== "name" && key.kind !== "text")
        return typer.reject("type-mismatch", key.span, { expected: `a ${what}'s name`, found: "a value" });
      const name = key.kind === "name" ? key.text : key.value;
      const first = spans.get(name);
      if (first) typer.reject("duplicate-name", key.span, { what, name, first: placeOf(first) });
      spans.set(name, value.span);
      const index = indexes.get(name) ?? -1;
      const slot =
        slots[index] ?? typer.reject("unknown-field", key.span, { what, within, ...unknown(name, indexes.keys()) });
      fields.set(index, this.#value(value, underlying(slot.type)));
    }
    return fields;
  }

  #value(node: ExpressionNode, type: ConcreteType): Given {
    if (type.kind === "integer") return this.#integer(node, type);
    if ("element" in type) return this.#items(node, type);
    if ("bound" in type) return type.kind === "bytes" ? this.#bytes(node, type) : this.#text(node, type);
    if (node.kind !== "dictionary")
      return type.kind === "handle" ? new Map([[0, this.#integer(node, integers.UInt32)]]) : this.#mismatch(node, type);
    const fields = this.fields(
      node,
      type.kind === "handle" ? handleFields : type.fields,
      "field",
      `\`${typeName(type)}\``,
    );
    if (type.kind !== "union" || fields.size <= 1) return fields;
    const found = String(fields.size);
    return this.#typer.reject("type-mismatch", node.span, { expected: "one member of the union", found });
  }

  #integer(node: ExpressionNode, type: IntegerType): bigint {
    const isNegative = node.kind === "unary" && node.operator === "-" && node.operand.kind === "integer";
    const inner = isNegative ? node.operand : node;
    if (inner.kind !== "integer" && inner.kind !== "name") return this.#mismatch(node, type);
    const magnitude = inner.kind === "name" ? BigInt(this.#sidOf(inner.text, inner.span)) : inner.value;
    const value = isNegative ? -magnitude : magnitude;
    if (fits(value, type)) return value;
    const shown = inner.kind === "name" ? "a SID" : String(value);
    return this.#typer.reject("integer-overflow", node.span, { value: shown, type: `\`${type.name}\`` });
  }

  #text(node: ExpressionNode, type: BufferType): string {
    if (node.kind !== "text") return this.#mismatch(node, type);
    this.#checkLength(node, new TextEncoder().encode(node.value).length, "bytes", type);
    if (type.kind === "bytes" || !node.value.includes("\0")) return node.value;
    return this.#typer.reject("type-mismatch", node.span, {
      expected: "text with no zero byte",
      found: "one that has",
    });
  }

  /** From text or a list of integers. */
  #bytes(node: ExpressionNode, type: BufferType): Uint8Array {
    if (node.kind !== "list") return new TextEncoder().encode(this.#text(node, type));
    const bytes = Uint8Array.from(node.items, (item) => Number(this.#integer(item, integers.UInt8)));
    this.#checkLength(node, bytes.length, "bytes", type);
    return bytes;
  }

  #items(node: ExpressionNode, type: CollectionType): Given[] {
    if (node.kind !== "list") return this.#mismatch(node, type);
    this.#checkLength(node, node.items.length, "elements", type);
    const element = underlying(type.element);
    if (type.kind === "sequence") this.sequenceSize += node.items.length * element.layout.size;
    return node.items.map((item) => this.#value(item, element));
  }

  #checkLength({ span }: ExpressionNode, length: number, unit: string, type: BufferType | CollectionType): void {
    if (length > type.bound) this.#typer.reject("value-too-long", span, { length, unit, type: typeName(type) });
  }

  #mismatch({ kind, span }: ExpressionNode, type: Type): never {
    const found = nodeNames[kind] ?? "an expression";
    return this.#typer.reject("type-mismatch", span, { expected: `a value of \`${typeName(type)}\``, found });
  }
}
