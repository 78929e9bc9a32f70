import type { Reporter } from "../diagnostics/reporter.js";
import { cover, type Span } from "../diagnostics/span.js";
import type { IdlExpression, IdlOperator } from "../syntax/idl/ast.js";
import { exactRange, fits } from "./integers.js";

export interface Operands {
  readonly reporter: Reporter;
  /** The value of a part of the expression, or undefined when a fault was reported. */
  valueOf(expression: IdlExpression): bigint | undefined;
}

/** One step of an IDL integer expression, in exact arithmetic. Undefined when a fault was reported. */
export function evaluate(node: Exclude<IdlExpression, { kind: "constant" }>, operands: Operands): bigint | undefined {
  const { reporter } = operands;
  if (node.kind === "integer") return inRange(node.value, node.span, reporter);
  if (node.kind === "unary") {
    const value = operands.valueOf(node.operand);
    return value === undefined ? undefined : inRange(node.operator === "-" ? -value : ~value, node.span, reporter);
  }
  let left = operands.valueOf(node.first);
  for (const { operator, operand } of node.rest) {
    const right = operands.valueOf(operand);
    if (left === undefined || right === undefined || !isDefined(operator, right, operand.span, reporter))
      return undefined;
    left = inRange(apply(operator, left, right), cover(node.span, operand.span), reporter);
  }
  return left;
}

function inRange(value: bigint, span: Span, reporter: Reporter): bigint | undefined {
  if (fits(value, exactRange)) return value;
  reporter.report("integer-overflow", span, { value: "the value", type: "64 bits" });
  return undefined;
}

function isDefined(operator: IdlOperator, right: bigint, span: Span, reporter: Reporter): boolean {
  if (right === 0n && (operator === "/" || operator === "%")) {
    reporter.report("division-by-zero", span, {});
    return false;
  }
  if (right < 0n && (operator === "**" || operator === "<<" || operator === ">>")) {
    reporter.report("negative-operand", span, { what: operator === "**" ? "exponent" : "shift count" });
    return false;
  }
  return true;
}

/** Past 66, an exponent or shift count changes the outcome only by its parity, and would cost memory. */
function capped(count: bigint): bigint {
  return count > 66n ? 66n + (count % 2n) : count;
}

function apply(operator: IdlOperator, left: bigint, right: bigint): bigint {
  switch (operator) {
    case "+":
      return left + right;
    case "-":
      return left - right;
    case "*":
      return left * right;
    case "%":
      return ((left % right) + right) % right;
    case "/":
      return (left - apply("%", left, right)) / right;
    case "**":
      return left ** capped(right);
    case "<<":
      return left << capped(right);
    case ">>":
      return left >> capped(right);
  }
}
