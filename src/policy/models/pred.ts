import type { Span } from "../../diagnostics/span.js";
import { fits } from "../../spec/integers.js";
import type { Comparison } from "../../syntax/psl/ast.js";
import {
  type BooleanExpression,
  booleanLiteral,
  constantOf,
  type IntegerExpression,
  integerLiteral,
  not,
} from "../expression.js";
import type { Typer } from "../typer.js";
import type { Value } from "../values.js";
import { expression, type Model } from "./model.js";
import { sizeOf } from "./struct.js";

const comparisons: Readonly<Record<Comparison, (a: bigint, b: bigint) => boolean>> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

export function isComparison(operator: string): operator is Comparison {
  return Object.hasOwn(comparisons, operator);
}

export function compare(typer: Typer, operator: Comparison, left: Value, right: Value): BooleanExpression {
  const type = left.kind === "scalar" ? left.expression.type : undefined;
  if (left.kind === "unit" && right.kind === "unit" && isEquality(operator)) return booleanLiteral(operator === "==");
  if (type === "text") typer.mismatch(left, "an integer or a Boolean", "compare text with `re.match`");
  if (type === "boolean" && isEquality(operator)) {
    const same: BooleanExpression = { type, kind: "same", left: typer.boolean(left), right: typer.boolean(right) };
    return operator === "==" ? same : not(same);
  }
  const [a, b] = [typer.integer(left), typer.integer(right)];
  checkLiteral(typer, operator, a, b, right.span);
  checkLiteral(typer, operator, b, a, left.span);
  return compareIntegers(operator, a, b);
}

function isEquality(operator: Comparison): boolean {
  return operator === "==" || operator === "!=";
}

/** In C, `-1` equals an unsigned value of all ones, and `0xFFFFFFFF` a signed -1. A denial that relies on it never comes. */
export function isOutsideType(
  operator: Comparison,
  { declared }: IntegerExpression,
  other: IntegerExpression,
): boolean {
  if (declared === undefined || other.kind !== "literal" || fits(other.value, declared)) return false;
  return isEquality(operator) || (other.value < 0n && !declared.signed);
}

function checkLiteral(
  typer: Typer,
  operator: Comparison,
  typed: IntegerExpression,
  other: IntegerExpression,
  span: Span,
): void {
  if (isOutsideType(operator, typed, other))
    typer.reporter.report("constant-comparison", span, { value: other.range.min, type: typed.declared?.name ?? "" });
}

function compareIntegers(operator: Comparison, left: IntegerExpression, right: IntegerExpression): BooleanExpression {
  const [a, b] = [constantOf(left), constantOf(right)];
  if (a !== undefined && b !== undefined) return booleanLiteral(comparisons[operator](a, b));
  return { type: "boolean", kind: "compare", operator, left, right };
}

export const pred: Model = {
  name: "Pred",
  include: "nk.basic",
  builtInObject: "pred",
  create: (typer) => ({
    methods: {
      empty: expression(({ argument }) => compareIntegers("==", sizeOf(typer, argument), integerLiteral(0n))),
    },
  }),
};
