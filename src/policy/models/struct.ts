import type { Span } from "../../diagnostics/span.js";
import { unknown } from "../../diagnostics/suggest.js";
import { integers } from "../../spec/integers.js";
import { type Type, typeName, underlying } from "../../spec/model.js";
import type { NameNode } from "../../syntax/ast.js";
import { integer, type IntegerExpression, integerLiteral, type PathStep, type Place } from "../expression.js";
import type { Typer } from "../typer.js";
import { describeValue, handleFields, indexesOf, scalar, type Slot, type Value } from "../values.js";
import { commonInteger } from "./math.js";
import { expression, type Model } from "./model.js";

type Part = Extract<Value, { kind: "part" }>;

export function fieldsOf({ type }: Part): readonly Slot[] | undefined {
  return type.kind === "handle" ? handleFields : "fields" in type ? type.fields : undefined;
}

function after({ steps, arenaStart }: Place, ...more: PathStep[]): Place {
  return { steps: [...steps, ...more], arenaStart };
}

const parameterPlaces = new WeakMap<Slot, Place>();

/** A parameter belongs to one message, so all the rules that read it can share its place. */
function placeOfParameter(message: Place, parameter: Slot): Place {
  const place = parameterPlaces.get(parameter) ?? after(message, { kind: "offset", by: parameter.offset });
  parameterPlaces.set(parameter, place);
  return place;
}

/** Maps an IDL type to what PSL sees of it. */
function valueAt(typer: Typer, declared: Type, place: Place, span: Span): Value {
  const type = underlying(declared);
  switch (type.kind) {
    case "integer":
      return scalar(integer({ kind: "read", place, as: type }, type, type), span);
    case "string":
      return scalar({ type: "text", kind: "read", place }, span);
    case "bytes":
      return typer.reject("type-mismatch", span, {
        expected: "a type that a policy can read",
        found: `\`${typeName(type)}\``,
        hint: "byte buffers have no PSL type: use `sequence<UInt8, N>` or `string<N>` in the IDL",
      });
    default:
      return { kind: "part", type: type as Part["type"], place, span };
  }
}

export function fieldOf(typer: Typer, target: Value, { text, span: nameSpan }: NameNode, span: Span): Value {
  const missing = (what: string, within: string, names: Iterable<string>): never =>
    typer.reject("unknown-field", nameSpan, { what, within, ...unknown(text, names) });
  if (target.kind === "dictionary") {
    const found = target.entries.find(({ name }) => name === text);
    for (const entry of target.entries) if (entry !== found) typer.discardEntry(entry);
    return (
      found?.value ??
      missing(
        "field",
        "the dictionary",
        target.entries.flatMap(({ name }) => name ?? []),
      )
    );
  }
  const fields = target.kind === "part" ? fieldsOf(target) : undefined;
  if (target.kind !== "part" || fields === undefined) return typer.mismatch(target, "a value with fields");
  const tag = indexesOf(fields).get(text) ?? -1;
  const field = fields[tag];
  if (field === undefined) {
    const names = indexesOf(fields).keys();
    return target.type.kind === "message"
      ? missing("parameter", target.type.name, names)
      : missing("field", describeValue(target), names);
  }
  if (target.type.kind === "message") return valueAt(typer, field.type, placeOfParameter(target.place, field), span);
  const place = target.type.kind === "union" ? after(target.place, { kind: "active", tag }) : target.place;
  return valueAt(typer, field.type, after(place, { kind: "offset", by: field.offset }), span);
}

export function elementOf(typer: Typer, target: Value, index: IntegerExpression, span: Span): Value {
  if (target.kind === "list") return itemOf(typer, target, index, span);
  if (target.kind !== "part" || !("element" in target.type))
    return typer.mismatch(target, "a list, an array or a sequence");
  const { kind, element, bound } = target.type;
  const { size } = element.layout;
  const step: PathStep = kind === "array" ? { kind, index, size, length: bound } : { kind, index, size };
  return valueAt(typer, element, after(target.place, step), span);
}

function itemOf(typer: Typer, list: Extract<Value, { kind: "list" }>, index: IntegerExpression, span: Span): Value {
  const { items } = list;
  const position = index.kind === "literal" ? Number(index.value) : -1;
  const known = items[position];
  if (known !== undefined) {
    items.forEach((item, at) => (at === position ? undefined : typer.discard(item)));
    return known;
  }
  const [first] = items;
  if (first?.kind !== "scalar") return typer.mismatch(list, "a list of integers, Booleans or texts");
  const { type } = first.expression;
  if (type === "text") return scalar({ type, kind: "pick", index, items: items.map((it) => typer.text(it)) }, span);
  if (type === "boolean")
    return scalar({ type, kind: "pick", index, items: items.map((it) => typer.boolean(it)) }, span);
  const operands = items.map((it) => typer.integer(it));
  const { range, declared } = commonInteger(operands);
  return scalar(integer({ kind: "pick", index, items: operands }, range, declared), span);
}

/** The number of elements or fields; for text, of bytes before the terminator. */
export function sizeOf(typer: Typer, value: Value): IntegerExpression {
  if (value.kind === "scalar") {
    const text = value.expression;
    return text.type === "text"
      ? integer({ kind: "length", text }, integers.UInt32)
      : typer.mismatch(value, "a value with elements");
  }
  if (value.kind === "part" && value.type.kind === "sequence") {
    const { element, bound } = value.type;
    return integer({ kind: "count", place: value.place, size: element.layout.size }, { min: 0n, max: BigInt(bound) });
  }
  typer.discard(value);
  return integerLiteral(BigInt(fixedSize(value)));
}

function fixedSize(value: Exclude<Value, { kind: "scalar" }>): number {
  if (value.kind !== "part")
    return value.kind === "unit" ? 0 : value.kind === "list" ? value.items.length : value.entries.length;
  if (value.type.kind === "union") return 1;
  return "bound" in value.type ? value.type.bound : (fieldsOf(value)?.length ?? 0);
}

export const struct: Model = {
  name: "Struct",
  include: "nk.basic",
  builtInObject: "struct",
  create: (typer) => ({ methods: { size: expression(({ argument }) => sizeOf(typer, argument)) } }),
};
