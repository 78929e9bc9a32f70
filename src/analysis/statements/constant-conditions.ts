// What can be told of an expression without an event.
import type { BooleanExpression, Expression, IntegerExpression, ModelCall, PathStep } from "../../policy/expression.js";
import { exactRange, type Range, within } from "../../spec/integers.js";
import type { Comparison } from "../../syntax/psl/ast.js";
import { operandsOf } from "./parts.js";

/** False only if it has a value for every valid message and every state. */
export function canFail(node: Expression): boolean {
  return failsItself(node) || operandsOf(node).some(canFail);
}

/** Every model but Regex fails for a resource that has no state. */
export function callCanFail({ method }: ModelCall): boolean {
  return method !== "match" && method !== "select";
}

function failsItself(node: Expression): boolean {
  if ("place" in node) return node.place.steps.some(stepCanFail);
  if ("hull" in node) return !within(node.hull, exactRange);
  if (node.kind === "narrow") return !within(node.operand.range, node.range);
  if (node.kind === "pick") return !isIndex(node.index, node.items.length);
  return node.kind === "call" && callCanFail(node.call);
}

function stepCanFail(step: PathStep): boolean {
  return step.kind === "array" ? !isIndex(step.index, step.length) : step.kind !== "offset";
}

function isIndex({ range }: IntegerExpression, length: number): boolean {
  return within(range, { min: 0n, max: BigInt(length - 1) });
}

/** The value that it has whenever it does not fail, or undefined if that may depend on the event. */
export function truthOf(node: BooleanExpression): boolean | undefined {
  switch (node.kind) {
    case "literal":
      return node.value;
    case "not":
      return negated(truthOf(node.operand));
    case "all":
    case "any": {
      const decisive = node.kind === "any";
      const values = node.operands.map(truthOf);
      return values.includes(decisive) ? decisive : values.includes(undefined) ? undefined : !decisive;
    }
    case "same": {
      const [left, right] = [truthOf(node.left), truthOf(node.right)];
      return left === undefined || right === undefined ? undefined : left === right;
    }
    case "compare":
      return compare(node.operator, node.left.range, node.right.range);
    case "cond": {
      const [condition, then, otherwise] = [node.condition, node.then, node.else].map(truthOf);
      return condition === undefined ? (then === otherwise ? then : undefined) : condition ? then : otherwise;
    }
    default:
      return undefined;
  }
}

/** The result of a comparison, if it is the same for all values in the two ranges. */
export function compare(operator: Comparison, left: Range, right: Range): boolean | undefined {
  switch (operator) {
    case "<":
      return left.max < right.min ? true : left.min >= right.max ? false : undefined;
    case ">":
      return compare("<", right, left);
    case "<=":
      return negated(compare(">", left, right));
    case ">=":
      return negated(compare("<", left, right));
    case "==":
      if (left.max < right.min || right.max < left.min) return false;
      return left.min === left.max && right.min === right.max ? true : undefined;
    case "!=":
      return negated(compare("==", left, right));
  }
}

function negated(value: boolean | undefined): boolean | undefined {
  return value === undefined ? undefined : !value;
}
