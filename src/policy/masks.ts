// A literal under `~` has no width of its own, and takes that of the operand beside it.
import type { IntegerType } from "../spec/integers.js";
import type { ExpressionNode } from "../syntax/psl/ast.js";
import { type IntegerExpression, integerLiteral } from "./expression.js";
import { bitwise, complementOf } from "./models/math.js";
import type { Typer } from "./typer.js";
import { scalar, type Value } from "./values.js";

type Evaluate = (node: ExpressionNode) => Value;

/** A mask is made of literals, `~`, `&` and `|` alone, so nothing in it has a width. */
function isMask(node: ExpressionNode): boolean {
  if (node.kind === "unary")
    return node.operator === "~" ? isMask(node.operand) : node.operator === "-" && node.operand.kind === "integer";
  if (node.kind !== "chain") return node.kind === "integer";
  return node.rest.every(({ operator, operand }) => isBitwise(operator) && isMask(operand)) && isMask(node.first);
}

export function isBitwise(operator: string): operator is "&" | "|" {
  return operator === "&" || operator === "|";
}

export class Masks {
  readonly #typer: Typer;
  readonly #evaluate: Evaluate;

  constructor(typer: Typer, evaluate: Evaluate) {
    this.#typer = typer;
    this.#evaluate = evaluate;
  }

  /** The value of a mask that has nothing beside it. Undefined for any other expression. */
  alone(node: ExpressionNode): Value | undefined {
    return isMask(node) ? this.#value(node, undefined) : undefined;
  }

  /** The operands of `&`, `|` or a comparison. A mask takes the type of what is to its left, or else to its right. */
  operands(nodes: readonly ExpressionNode[]): Value[] {
    const values = nodes.map((node) => (isMask(node) ? undefined : this.#evaluate(node)));
    this.#checkWidths(nodes, values);
    let beside = integerIn(values.find((value) => value !== undefined));
    return nodes.map((node, index) => {
      const value = values[index];
      if (value === undefined) return this.#value(node, beside?.declared);
      const operand = integerIn(value);
      beside = beside && operand && bitwise("or", [beside, operand]);
      return value;
    });
  }

  /** C would widen the operand of `~` first. Here the bits above its width stay clear, so a test of those never fires. */
  #checkWidths(nodes: readonly ExpressionNode[], values: readonly (Value | undefined)[]): void {
    const types = values.map((value) => integerIn(value)?.declared);
    const widest = types.reduce((a, b) => (b !== undefined && (a === undefined || b.max > a.max) ? b : a), undefined);
    for (const [index, node] of nodes.entries()) {
      const type = types[index];
      if (node.kind !== "unary" || node.operator !== "~" || type === undefined || type.signed) continue;
      if (widest !== undefined && widest.max > type.max)
        this.#typer.reporter.report("narrow-complement", node.span, { type: type.name, wider: widest.name });
    }
  }

  #value(node: ExpressionNode, type: IntegerType | undefined): Value {
    return scalar(integerLiteral(this.#fold(node, type)), node.span);
  }

  #fold(node: ExpressionNode, type: IntegerType | undefined): bigint {
    if (node.kind === "chain") {
      return node.rest.reduce(
        (left, { operator, operand }) =>
          operator === "&" ? left & this.#fold(operand, type) : left | this.#fold(operand, type),
        this.#fold(node.first, type),
      );
    }
    if (node.kind !== "unary" || node.operator !== "~") return this.#typer.integer(this.#evaluate(node)).range.min;
    return complementOf(this.#typer, this.#fold(node.operand, type), type, node.span);
  }
}

function integerIn(value: Value | undefined): IntegerExpression | undefined {
  return value?.kind === "scalar" && value.expression.type === "integer" ? value.expression : undefined;
}
