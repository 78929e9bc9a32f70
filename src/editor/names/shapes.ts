import { type Field, type Type, underlying } from "../../spec/model.js";
import type { NameNode } from "../../syntax/ast.js";
import type { ExpressionNode, PslTypeNode } from "../../syntax/psl/ast.js";
import { namedField } from "./descriptions.js";
import type { Named } from "./named.js";

/** The names that a value may hold. A list has the shape of its items. */
export interface Shape {
  /** What a text literal here may name. */
  readonly texts?: readonly Named[];
  readonly slots?: () => readonly Slot[];
  /** The shape under a key that is no slot. */
  readonly others?: Shape;
}

export interface Slot {
  readonly named: Named;
  readonly shape: Shape;
}

/** A dictionary with built-in keys. */
export function dictionaryOf(shapes: Readonly<Record<string, Shape>>): Shape {
  return { slots: () => Object.entries(shapes).map(([name, shape]) => ({ named: { kind: "key", name }, shape })) };
}

export function shapeOfFields(kind: "field" | "parameter", fields: () => readonly Field[]): Shape {
  return { slots: () => fields().map((field) => ({ named: namedField(kind, field), shape: shapeOfType(field.type) })) };
}

function shapeOfType(type: Type): Shape {
  const inner = underlying(type);
  if ("element" in inner) return shapeOfType(inner.element);
  if ("fields" in inner) return shapeOfFields("field", () => inner.fields);
  return inner.kind === "handle" ? dictionaryOf({ handle: {}, rights: {} }) : {};
}

export function shapeOfPslType(type: PslTypeNode | undefined): Shape {
  if (type?.kind !== "dictionary") return {};
  return {
    slots: () =>
      type.fields.map(({ name: { text: name, span }, type: inner }) => {
        return { named: { kind: "field", name, span }, shape: shapeOfPslType(inner) };
      }),
  };
}

/** A bare name, or what is between the quotes of a text literal. */
export function nameIn(node: ExpressionNode | PslTypeNode): NameNode | undefined {
  if (node.kind === "name") return node;
  if (node.kind !== "text") return undefined;
  return { text: node.value, span: { ...node.span, start: node.span.start + 1, end: node.span.end - 1 } };
}
