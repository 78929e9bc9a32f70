import { type BooleanExpression, booleanLiteral, type Expression, integer, not } from "../expression.js";
import type { Typer } from "../typer.js";
import type { Value } from "../values.js";
import { commonInteger } from "./math.js";
import { check, expression, type Model } from "./model.js";

function combine(kind: "all" | "any", operands: readonly BooleanExpression[]): BooleanExpression {
  const [first = booleanLiteral(kind === "all")] = operands;
  return operands.length > 1 ? { type: "boolean", kind, operands } : first;
}

export function logic(typer: Typer, operator: "&&" | "||" | "==>", values: readonly Value[]): BooleanExpression {
  const operands = values.map((value) => typer.boolean(value));
  if (operator !== "==>") return combine(operator === "&&" ? "all" : "any", operands);
  // Grouped to the right, `a ==> b ==> c` is `!a || !b || c`.
  return combine(
    "any",
    operands.map((operand, index) => (index < operands.length - 1 ? not(operand) : operand)),
  );
}

function cond(typer: Typer, argument: Value): Expression {
  const fields = typer.fields(argument, ["if", "then", "else"]);
  const condition = typer.boolean(fields.if);
  if (fields.then.kind === "scalar" && fields.then.expression.type === "boolean") {
    return { type: "boolean", kind: "cond", condition, then: fields.then.expression, else: typer.boolean(fields.else) };
  }
  const [then, otherwise] = [typer.integer(fields.then), typer.integer(fields.else)];
  const { range, declared } = commonInteger([then, otherwise]);
  return integer({ kind: "cond", condition, then, else: otherwise }, range, declared);
}

export const bool: Model = {
  name: "Bool",
  include: "nk.basic",
  builtInObject: "bool",
  create: (typer) => ({
    methods: {
      all: expression(({ argument }) => logic(typer, "&&", typer.list(argument))),
      any: expression(({ argument }) => logic(typer, "||", typer.list(argument))),
      cond: expression(({ argument }) => cond(typer, argument)),
      assert: check((argument) => typer.boolean(argument)),
    },
  }),
};
