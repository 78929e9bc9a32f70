import { placeOf, type Span } from "../../diagnostics/span.js";
import { unknown } from "../../diagnostics/suggest.js";
import { fits, integers, type IntegerType } from "../../spec/integers.js";
import { type BufferType, type CollectionType, type Type, typeName } from "../../spec/model.js";
import type { ExpressionNode } from "../../syntax/psl/ast.js";
import type { Typer } from "../typer.js";
import type { Slot } from "../values.js";

/** A value in a test case. Undefined stands for its type's default. */
export type Given = ExpressionNode | undefined;
export type Entries = ReadonlyMap<string, ExpressionNode>;
export type SidOf = (variable: string, span: Span) => number;

const nodeNames: Readonly<Partial<Record<ExpressionNode["kind"], string>>> = {
  integer: "an integer",
  text: "text",
  list: "a list",
  dictionary: "a dictionary",
  unit: "`()`",
  name: "a name",
};

/** Takes the values of a test case as IDL types, and rejects those that do not fit. */
export class GivenValues {
  readonly #typer: Typer;
  readonly #sidOf: SidOf;

  constructor(typer: Typer, sidOf: SidOf) {
    this.#typer = typer;
    this.#sidOf = sidOf;
  }

  integer(node: ExpressionNode, type: IntegerType): bigint {
    const isNegative = node.kind === "unary" && node.operator === "-" && node.operand.kind === "integer";
    const inner = isNegative ? node.operand : node;
    if (inner.kind !== "integer" && inner.kind !== "name") return this.#mismatch(node, type);
    const magnitude = inner.kind === "name" ? BigInt(this.#sidOf(inner.text, inner.span)) : inner.value;
    const value = isNegative ? -magnitude : magnitude;
    if (fits(value, type)) return value;
    const shown = inner.kind === "name" ? "a SID" : String(value);
    return this.#typer.reject("integer-overflow", node.span, { value: shown, type: `\`${type.name}\`` });
  }

  text(node: Given, type: BufferType): string {
    if (node === undefined) return "";
    if (node.kind !== "text") return this.#mismatch(node, type);
    this.#checkLength(node, new TextEncoder().encode(node.value).length, "bytes", type);
    return node.value;
  }

  /** From text or a list of integers. */
  bytes(node: Given, type: BufferType): Uint8Array {
    if (node?.kind !== "list") return new TextEncoder().encode(this.text(node, type));
    const bytes = Uint8Array.from(node.items, (item) => Number(this.integer(item, integers.UInt8)));
    this.#checkLength(node, bytes.length, "bytes", type);
    return bytes;
  }

  items(node: Given, type: CollectionType): readonly ExpressionNode[] {
    if (node === undefined) return [];
    if (node.kind !== "list") return this.#mismatch(node, type);
    this.#checkLength(node, node.items.length, "elements", type);
    return node.items;
  }

  /** Of a structure, a union or a handle. */
  fields(node: Given, type: Type, slots: readonly Slot[]): Entries {
    if (node && node.kind !== "dictionary") this.#mismatch(node, type);
    const entries = this.entries(node, slots, "field", `\`${typeName(type)}\``);
    if (node === undefined || type.kind !== "union" || entries.size <= 1) return entries;
    const found = String(entries.size);
    return this.#typer.reject("type-mismatch", node.span, { expected: "one member of the union", found });
  }

  entries(node: Given, slots: readonly Slot[], what: string, within: string): Entries {
    const typer = this.#typer;
    const entries = new Map<string, ExpressionNode>();
    const names = new Set(slots.map(({ name }) => name));
    for (const { key, value } of node?.kind === "dictionary" ? node.entries : []) {
      if (key.kind !== "name" && key.kind !== "text")
        return typer.reject("type-mismatch", key.span, { expected: `a ${what}'s name`, found: "a value" });
      const name = key.kind === "name" ? key.text : key.value;
      const first = entries.get(name);
      if (first) typer.reject("duplicate-name", key.span, { what, name, first: placeOf(first.span) });
      if (!names.has(name)) typer.reject("unknown-field", key.span, { what, within, ...unknown(name, names) });
      entries.set(name, value);
    }
    return entries;
  }

  #checkLength({ span }: ExpressionNode, length: number, unit: string, type: BufferType | CollectionType): void {
    if (length > type.bound) this.#typer.reject("value-too-long", span, { length, unit, type: typeName(type) });
  }

  #mismatch({ kind, span }: ExpressionNode, type: Type): never {
    const found = nodeNames[kind] ?? "an expression";
    return this.#typer.reject("type-mismatch", span, { expected: `a value of \`${typeName(type)}\``, found });
  }
}
