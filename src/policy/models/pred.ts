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
  if (type === "text") typer.mismatch(left, "an integer or a Boolean", "compare text with `re.match`");
  if (type === "boolean" && (operator === "==" || operator === "!=")) {
    const same: BooleanExpression = { type, kind: "same", left: typer.boolean(left), right: typer.boolean(right) };
    return operator === "==" ? same : not(same);
  }
  return compareIntegers(operator, typer.integer(left), typer.integer(right));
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
