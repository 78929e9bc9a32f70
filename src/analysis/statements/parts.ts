import type { Argument, Expression, ModelCall, Place } from "../../policy/expression.js";
import type { Arm, Choice, Statement } from "../../policy/ir.js";

/** The arms that the module has code for. */
export function armsOf({ arms, otherwise }: Choice): readonly Arm[] {
  return otherwise === undefined ? arms : [...arms, otherwise];
}

/** In source order, with those in the arms of choices. The arms after `_` are left out. */
export function* statementsIn(body: readonly Statement[]): Generator<Statement> {
  for (const statement of body) {
    yield statement;
    if (statement.kind === "choice") for (const arm of armsOf(statement)) yield* statementsIn(arm.body);
  }
}

/** What is evaluated for the statement itself, its arms aside. */
export function expressionsOf(statement: Statement): Expression[] {
  const own = statement.kind === "check" ? [statement.condition] : statement.call.arguments.flatMap(inArgument);
  return [...statement.discarded, ...own];
}

export function operandsOf(node: Expression): readonly Expression[] {
  if ("operand" in node) return [node.operand];
  if ("operands" in node) return node.operands;
  if ("left" in node) return [node.left, node.right];
  if ("place" in node) return indexesIn(node.place);
  switch (node.kind) {
    case "literal":
    case "sid":
      return [];
    case "length":
      return [node.text];
    case "sum":
      return node.terms.map(({ operand }) => operand);
    case "call":
      return node.call.arguments.flatMap(inArgument);
    case "cond":
      return [node.condition, node.then, node.else];
    case "pick":
      return [node.index, ...node.items];
  }
}

/** The calls of security model objects that the statement itself makes, its arms aside. */
export function callsOf(statement: Statement): ModelCall[] {
  const calls = statement.kind === "check" ? [] : [statement.call];
  const visit = (node: Expression): void => {
    if (node.kind === "call") calls.push(node.call);
    operandsOf(node).forEach(visit);
  };
  expressionsOf(statement).forEach(visit);
  return calls;
}

/** Whose SID an argument is, if it is just `src_sid` or `dst_sid`. */
export function sideOf(argument: Argument | undefined): "src" | "dst" | undefined {
  if (argument?.type !== "integer") return undefined;
  return argument.kind === "narrow" ? sideOf(argument.operand) : argument.kind === "sid" ? argument.side : undefined;
}

function inArgument(argument: Argument): readonly Expression[] {
  return argument.type === "constant" ? [] : argument.type === "list" ? argument.items : [argument];
}

function indexesIn({ steps }: Place): Expression[] {
  return steps.flatMap((step) => ("index" in step ? step.index : []));
}
