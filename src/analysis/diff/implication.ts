import { type BooleanExpression, constantOf, type Expression, mirrored, opposite } from "../../policy/expression.js";
import type { Range } from "../../spec/integers.js";
import type { Comparison } from "../../syntax/psl/ast.js";
import { canFail, compare, truthOf } from "../statements/constant-conditions.js";
import { operandsOf } from "../statements/parts.js";
import type { Fingerprints } from "./fingerprints.js";

/** A comparison of something with a constant. */
interface Bound {
  readonly subject: number;
  readonly range: Range;
  readonly operator: Comparison;
  readonly value: bigint;
}

/** A condition with its negations pushed down. It "holds" when it is true and no part of it fails. */
export interface Formula {
  readonly key: string;
  readonly kind: "all" | "any" | "atom";
  readonly operands: readonly Formula[];
  /** The parts that can fail. Every one is evaluated, so none has failed if the formula holds. */
  readonly risks: readonly number[];
  readonly alwaysHolds: boolean;
  readonly bound: Bound | undefined;
}

export function formulaOf(prints: Fingerprints, node: BooleanExpression, negated = false): Formula {
  if (node.kind === "not") return formulaOf(prints, node.operand, !negated);
  const own = {
    key: `${negated} ${prints.ofExpression(node)}`,
    risks: risksOf(prints, node),
    alwaysHolds: !canFail(node) && truthOf(node) === !negated,
  };
  if (node.kind === "all" || node.kind === "any") {
    const operands = node.operands.map((operand) => formulaOf(prints, operand, negated));
    return { ...own, kind: (node.kind === "all") === negated ? "any" : "all", operands, bound: undefined };
  }
  if (node.kind !== "compare") return { ...own, kind: "atom", operands: [], bound: undefined };

  const written = negated ? opposite[node.operator] : node.operator;
  const [leftId, rightId] = [prints.ofExpression(node.left), prints.ofExpression(node.right)];
  const isMirrored = constantOf(node.right) === undefined && (constantOf(node.left) !== undefined || leftId > rightId);
  const [left, right] = isMirrored ? [node.right, node.left] : [node.left, node.right];
  const [subject, operator, value] = [
    prints.ofExpression(left),
    isMirrored ? mirrored[written] : written,
    constantOf(right),
  ];
  const bound = value === undefined ? undefined : { subject, range: left.range, operator, value };
  return { ...own, key: `${subject} ${operator} ${prints.ofExpression(right)}`, kind: "atom", operands: [], bound };
}

function risksOf(prints: Fingerprints, node: Expression): number[] {
  const isConnective = node.kind === "all" || node.kind === "any" || node.kind === "not" || node.kind === "compare";
  if (isConnective) return [...new Set(operandsOf(node).flatMap((operand) => risksOf(prints, operand)))];
  return canFail(node) ? [prints.ofExpression(node)] : [];
}

export function conjunctsOf(formula: Formula): Formula[] {
  return formula.kind === "all" ? formula.operands.flatMap(conjunctsOf) : [formula];
}

/** A proof is given up after this many steps. */
const maxSteps = 200_000;

/** True only if each of `goals` holds whenever all of `facts` do. */
export function implies(facts: readonly Formula[], goals: readonly Formula[]): boolean {
  let steps = 0;
  function follows(a: Formula, b: Formula): boolean {
    if (a.key === b.key || b.alwaysHolds) return true;
    if (++steps > maxSteps) return false;
    if (b.kind === "all") return b.operands.every((operand) => follows(a, operand));
    if (a.kind === "any") return a.operands.every((operand) => follows(operand, b));
    if (a.operands.some((operand) => follows(operand, b))) return true;
    // Every operand is evaluated, so one that is true does not make up for another that fails.
    if (b.kind === "any")
      return b.risks.every((risk) => a.risks.includes(risk)) && b.operands.some((operand) => follows(a, operand));
    return a.bound !== undefined && b.bound !== undefined && isTighter(a.bound, b.bound);
  }
  const keys = new Set(facts.map(({ key }) => key));
  return goals.every((goal) => goal.alwaysHolds || keys.has(goal.key) || facts.some((fact) => follows(fact, goal)));
}

function isTighter(a: Bound, b: Bound): boolean {
  const { range, operator, value } = a;
  if (a.subject !== b.subject) return false;
  const parts = [
    { min: range.min, max: value - 1n, sign: "<" },
    { min: value, max: value, sign: "=" },
    { min: value + 1n, max: range.max, sign: ">" },
  ].filter(({ min, max, sign }) => min <= max && (operator === "!=" ? sign !== "=" : operator.includes(sign)));
  return parts.every((part) => compare(b.operator, part, { min: b.value, max: b.value }) === true);
}
