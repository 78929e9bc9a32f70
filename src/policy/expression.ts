// Checked expressions. Every operand is always evaluated, and one that fails denies the event.
import type { Span } from "../diagnostics/span.js";
import type { Json } from "../source/json.js";
import { fits, type IntegerType, type Range } from "../spec/integers.js";
import type { Comparison } from "../syntax/psl/ast.js";

export type PathStep =
  | { readonly kind: "offset"; readonly by: number }
  /** Fails unless the union at this place has the tag. */
  | { readonly kind: "active"; readonly tag: number }
  | { readonly kind: "array"; readonly index: IntegerExpression; readonly length: number; readonly size: number }
  | { readonly kind: "sequence"; readonly index: IntegerExpression; readonly size: number };

/** How to get from the start of the message to a part of it. */
export interface Place {
  readonly steps: readonly PathStep[];
  readonly arenaStart: number;
}

/** A call in the source. Sites are what reasons, audit records and coverage speak of. */
export interface Site {
  /** Counts the policy's calls in source order. */
  readonly index: number;
  readonly span: Span;
  readonly object: string;
  readonly method: string;
  /** The audit profile of the section around it, or undefined for the policy's default. */
  readonly profile: string | undefined;
}

export type Argument =
  | Expression
  /** Data that a model has prepared for its own run-time side. */
  | { readonly type: "constant"; readonly value: Json }
  | { readonly type: "list"; readonly items: readonly Expression[] };

/** A call of a method of the run-time side of the site's object. */
export interface ModelCall {
  readonly site: Site;
  readonly method: string;
  readonly arguments: readonly Argument[];
}

interface Cond<T> {
  readonly kind: "cond";
  readonly condition: BooleanExpression;
  readonly then: T;
  readonly else: T;
}

/** An element of a list that is written in the policy. */
interface Item<T> {
  readonly kind: "pick";
  readonly index: IntegerExpression;
  readonly items: readonly T[];
}

export interface Term {
  readonly negated: boolean;
  readonly operand: IntegerExpression;
}

export type IntegerOperation =
  | { readonly kind: "literal"; readonly value: bigint }
  | { readonly kind: "sid"; readonly side: "src" | "dst" }
  | { readonly kind: "read"; readonly place: Place; readonly as: IntegerType }
  | { readonly kind: "offset"; readonly place: Place }
  /** The number of elements in the chunk that is described at the place. */
  | { readonly kind: "count"; readonly place: Place; readonly size: number }
  | { readonly kind: "length"; readonly text: TextExpression }
  /** `hull` holds every intermediate result. The operation fails when one leaves the 64-bit range. */
  | { readonly kind: "sum"; readonly terms: readonly Term[]; readonly hull: Range }
  | { readonly kind: "product"; readonly operands: readonly IntegerExpression[]; readonly hull: Range }
  | { readonly kind: "and" | "or"; readonly operands: readonly IntegerExpression[] }
  | { readonly kind: "abs"; readonly operand: IntegerExpression }
  /** The same value, failing if it is outside this expression's range. */
  | { readonly kind: "narrow"; readonly operand: IntegerExpression }
  | { readonly kind: "call"; readonly call: ModelCall }
  | Cond<IntegerExpression>
  | Item<IntegerExpression>;

export type IntegerExpression = IntegerOperation & {
  readonly type: "integer";
  /** Every value that it can have. */
  readonly range: Range;
  /** Literals and the results of arithmetic have no type of their own. */
  readonly declared: IntegerType | undefined;
};

export type BooleanExpression = { readonly type: "boolean" } & (
  | { readonly kind: "literal"; readonly value: boolean }
  | { readonly kind: "not"; readonly operand: BooleanExpression }
  | { readonly kind: "all" | "any"; readonly operands: readonly BooleanExpression[] }
  | { readonly kind: "same"; readonly left: BooleanExpression; readonly right: BooleanExpression }
  | {
      readonly kind: "compare";
      readonly operator: Comparison;
      readonly left: IntegerExpression;
      readonly right: IntegerExpression;
    }
  | { readonly kind: "call"; readonly call: ModelCall }
  | Cond<BooleanExpression>
  | Item<BooleanExpression>
);

export type TextExpression = { readonly type: "text" } & (
  | { readonly kind: "literal"; readonly value: string }
  | { readonly kind: "read"; readonly place: Place }
  | Cond<TextExpression>
  | Item<TextExpression>
);

export type Expression = IntegerExpression | BooleanExpression | TextExpression;

export function integer(operation: IntegerOperation, range: Range, declared?: IntegerType): IntegerExpression {
  return { type: "integer", range, declared, ...operation };
}

export function integerLiteral(value: bigint): IntegerExpression {
  return { type: "integer", range: { min: value, max: value }, declared: undefined, kind: "literal", value };
}

/** The value of a literal, even through casts that it fits. */
export function constantOf(expression: IntegerExpression): bigint | undefined {
  if (expression.kind !== "narrow") return expression.kind === "literal" ? expression.value : undefined;
  const value = constantOf(expression.operand);
  return value !== undefined && fits(value, expression.range) ? value : undefined;
}

export function booleanLiteral(value: boolean): BooleanExpression {
  return { type: "boolean", kind: "literal", value };
}

export function not(operand: BooleanExpression): BooleanExpression {
  return operand.kind === "literal" ? booleanLiteral(!operand.value) : { type: "boolean", kind: "not", operand };
}

/** The comparison that holds exactly when the given one does not. */
export const opposite = { "==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<" } as const;
/** The comparison that says the same with its operands swapped. */
export const mirrored = { "==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<=" } as const;

export function constant(value: Json): Argument {
  return { type: "constant", value };
}

/** The smallest range that holds all of these. */
export function hullOf(ranges: readonly Range[]): Range {
  return ranges.reduce((a, b) => ({ min: a.min < b.min ? a.min : b.min, max: a.max > b.max ? a.max : b.max }));
}
