import {
  type BooleanExpression,
  constantOf,
  type IntegerExpression,
  mirrored,
  opposite,
} from "../../policy/expression.js";
import type { Section } from "../../policy/ir.js";
import type { IntegerType, Range } from "../../spec/integers.js";

/** An integer of at most 32 bits at a fixed place in the message. */
interface Field {
  readonly type: IntegerType;
  readonly offset: number;
}

/** The values of a field for which a condition holds. */
export interface Bounds extends Range {
  readonly field: Field;
}

/** The condition of a section that is one rule with no state and nothing else to evaluate. */
export function soleConditionOf({ body }: Section): BooleanExpression | undefined {
  const [rule] = body;
  return body.length === 1 && rule?.kind === "check" && rule.discarded.length === 0 ? rule.condition : undefined;
}

/** Undefined unless the condition holds for one run of values of one field, and cannot fail. */
export function boundsOf(condition: BooleanExpression, isNegated = false): Bounds | undefined {
  if (condition.kind === "not") return boundsOf(condition.operand, !isNegated);
  if (condition.kind === (isNegated ? "any" : "all")) {
    const [first, ...rest] = condition.operands.map((operand) => boundsOf(operand, isNegated));
    return rest.reduce(intersect, first);
  }
  if (condition.kind !== "compare") return undefined;
  const { left, right } = condition;
  const operator = isNegated ? opposite[condition.operator] : condition.operator;
  return compared(left, operator, right) ?? compared(right, mirrored[operator], left);
}

function compared(
  left: IntegerExpression,
  operator: keyof typeof opposite,
  right: IntegerExpression,
): Bounds | undefined {
  const [field, limit] = [fieldOf(left), constantOf(right)];
  if (field === undefined || limit === undefined || operator === "!=") return undefined;
  const all = { field, min: field.type.min, max: field.type.max };
  const min = operator === ">" ? limit + 1n : operator.startsWith("<") ? all.min : limit;
  const max = operator === "<" ? limit - 1n : operator.startsWith(">") ? all.max : limit;
  return intersect(all, { field, min, max });
}

function fieldOf(node: IntegerExpression): Field | undefined {
  if (node.kind !== "read" || node.as.bits > 32) return undefined;
  let offset = 0;
  for (const step of node.place.steps) {
    if (step.kind !== "offset") return undefined;
    offset += step.by;
  }
  return { type: node.as, offset };
}

function intersect(a: Bounds | undefined, b: Bounds | undefined): Bounds | undefined {
  if (a === undefined || a.field.type !== b?.field.type || a.field.offset !== b.field.offset) return undefined;
  const [min, max] = [a.min > b.min ? a.min : b.min, a.max < b.max ? a.max : b.max];
  return min <= max ? { field: a.field, min, max } : undefined;
}
