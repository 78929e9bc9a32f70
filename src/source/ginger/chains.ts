import { invoke, unnamed } from "./built-ins/define.js";
import { equals, isOrdered, isWithin, type Ordering } from "./compare.js";
import type { Names } from "./names.js";
import { type Arithmetic, calculate } from "./numbers.js";
import { concatenate } from "./parts.js";
import type { Run } from "./run.js";
import type { Chain, Expression, Word } from "./syntax/ast.js";
import { is, isText, isTrue, textOf, type Value } from "./values.js";

export interface Operands {
  readonly run: Run;
  readonly names: Names;
  valueOf(node: Expression): Value;
  /** Tests the value of `node`. */
  isTrue(value: Value, node: Expression): boolean;
  /** Evaluates an operand that cannot change the result, if that could have an effect. */
  skip(node: Expression): void;
}

/** To Ginger an operator is a call of one of these, so a template can redefine it. */
const functionNames: Readonly<Record<string, string>> = {
  or: "any",
  "||": "any",
  and: "all",
  "&&": "all",
  "==": "equals",
  "!=": "nequals",
  "<": "less",
  "<=": "lessEquals",
  ">": "greater",
  ">=": "greaterEquals",
  "+": "sum",
  "-": "difference",
  "~": "concat",
  "*": "product",
  "/": "ratio",
  "//": "int_ratio",
  "%": "modulo",
};

const isOr = ({ text }: Word): boolean => functionNames[text] === "any";

/** `isTested` when only the truth of the result counts. */
export function evaluateChain(operands: Operands, chain: Chain, isTested: boolean): Value {
  const { run, names } = operands;
  const overrides = chain.rest.map(([{ text, span }]) => {
    run.at = span;
    const name = functionNames[text];
    const call = name === undefined ? undefined : names.override(name);
    if (call)
      run.surprise([`in Ginger, \`${text}\` calls the template's own \`${name ?? ""}\``, "give that another name"]);
    return call;
  });
  if (chain.kind === "logic" && overrides.every((it) => it === undefined)) return logic(operands, chain, isTested);
  let previous = operands.valueOf(chain.first);
  let value = previous;
  let allHold = true;
  for (const [index, [operator, node]] of chain.rest.entries()) {
    const right = operands.valueOf(node);
    const override = overrides[index];
    run.at = operator.span;
    value = override ? invoke(run, override, unnamed([value, right])) : operate(run, operator, value, right);
    if (chain.kind !== "comparison" || chain.rest.length === 1) continue;
    allHold &&= isTrue(run, index === 0 ? value : operate(run, operator, previous, right));
    previous = right;
  }
  if (chain.kind !== "comparison" || chain.rest.length === 1) return value;
  return run.differ(value, allHold, ["Ginger reads `a < b < c` as `(a < b) < c`", "join two comparisons with `and`"]);
}

function logic(operands: Operands, { first, rest }: Chain, isTested: boolean): Value {
  const { run } = operands;
  const values = new Map<Expression, Value>();
  const valueOf = (node: Expression): Value => {
    if (!values.has(node)) values.set(node, operands.valueOf(node));
    return values.get(node) ?? null;
  };
  const holds = (node: Expression): boolean => operands.isTrue(valueOf(node), node);
  let truth = holds(first);
  // The operand that Jinja gives. It stops at an `or` after a true one, whatever `and` may follow.
  let chosen = first;
  let isSettled = false;
  let regrouped: Word | undefined;
  for (const [operator, node] of rest) {
    isSettled ||= truth && isOr(operator);
    if (truth === isOr(operator)) {
      operands.skip(node);
      continue;
    }
    truth = holds(node);
    if (!isSettled) chosen = node;
    else if (!truth) regrouped ??= operator;
  }
  if (regrouped && !truth) {
    run.at = regrouped.span;
    const problem = "Ginger reads `a or b and c` as `(a or b) and c`";
    return run.differ(false, valueOf(chosen), [problem, "say which is meant with parentheses"]);
  }
  run.at = rest[0]?.[0].span ?? first.span;
  const problem = "Ginger's `and` and `or` give `true` or `false`, not an operand";
  return isTested ? truth : run.differ(truth, valueOf(chosen), [problem, "write `a | default(b)` for `a or b`"]);
}

function operate(run: Run, operator: Word, a: Value, b: Value): Value {
  const { text } = operator;
  switch (functionNames[text]) {
    case undefined:
      return isWithin(run, a, b) === (text === "in");
    case "any":
    case "all":
      return isTrue(run, a) === isOr(operator) ? isOr(operator) : isTrue(run, b);
    case "equals":
    case "nequals":
      return equals(run, a, b) === (text === "==");
    case "concat":
      return concatenate(run, a, b);
  }
  if (/[<>]/.test(text)) return isOrdered(run, text as Ordering, a, b);
  if (text === "+" && is(a, "list") && is(b, "list")) {
    run.notGinger("`+` on lists", "write `~`");
    return concatenate(run, a, b);
  }
  const result = calculate(run, text as Arithmetic, [a, b]);
  if (text !== "+" || !isText(a) || !isText(b)) return result;
  return run.differ(result, textOf(run, a) + textOf(run, b), [
    "Ginger's `+` only adds numbers",
    "`~` joins texts, and `int` makes a number",
  ]);
}
