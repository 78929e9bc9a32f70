import type { Span } from "../diagnostics/span.js";
import { integers } from "../spec/integers.js";
import { type CollectionType, type CompositeType, type Field, type HandleType, typeName } from "../spec/model.js";
import type { Expression, Place } from "./expression.js";

export type Slot = Pick<Field, "name" | "offset" | "type">;

/** What a policy sees of a handle. In a message on its way through the kernel, `handle` is the resource's SID. */
export const handleFields: readonly Slot[] = [
  { name: "handle", offset: 0, type: integers.UInt32 },
  { name: "rights", offset: 4, type: integers.UInt32 },
];

const indexes = new WeakMap<object, ReadonlyMap<string, number>>();

/** Where each name stands among some fields or methods. */
export function indexesOf(slots: readonly Pick<Slot, "name">[]): ReadonlyMap<string, number> {
  const known = indexes.get(slots) ?? new Map(slots.map(({ name }, index) => [name, index]));
  indexes.set(slots, known);
  return known;
}

/** A message, seen as a structure whose fields are its parameters. */
export interface MessageRoot {
  readonly kind: "message";
  readonly name: string;
  readonly fields: readonly Field[];
}

export interface Entry {
  readonly key: Value;
  /** The key, when it is a plain name or a text literal. */
  readonly name: string | undefined;
  readonly value: Value;
}

/** What an expression of the source stands for. Only scalars exist at run time; the rest is taken apart here. */
export type Value = { readonly span: Span } & (
  | { readonly kind: "scalar"; readonly expression: Expression }
  | { readonly kind: "unit" }
  | { readonly kind: "list"; readonly items: readonly Value[] }
  | { readonly kind: "dictionary"; readonly entries: readonly Entry[] }
  | {
      readonly kind: "part";
      readonly type: MessageRoot | CompositeType | CollectionType | HandleType;
      readonly place: Place;
    }
);

export function scalar(expression: Expression, span: Span): Value {
  return { kind: "scalar", expression, span };
}

export function describeValue(value: Value): string {
  switch (value.kind) {
    case "unit":
      return "`()`";
    case "list":
    case "dictionary":
      return `a ${value.kind}`;
    case "part":
      return value.type.kind === "message" ? "a whole message" : `\`${typeName(value.type)}\``;
    case "scalar": {
      const { expression } = value;
      if (expression.type !== "integer") return expression.type === "text" ? "text" : "a Boolean";
      return expression.declared === undefined ? "an integer" : `\`${expression.declared.name}\``;
    }
  }
}
