import type { Argument, Chain, Expression, Step, Word } from "./ast.js";
import { numberLiteral, parseList, textLiteral } from "./literals.js";
import type { Scanner } from "./scanner.js";

/** From the loosest to the tightest. `not` stands for `not in`. */
const levels: readonly (readonly [Chain["kind"], readonly string[]])[] = [
  ["logic", ["or", "||", "and", "&&"]],
  ["comparison", ["==", "!=", "<", "<=", ">", ">=", "in", "not"]],
  ["arithmetic", ["+", "-", "~"]],
  ["arithmetic", ["*", "/", "//", "%"]],
];
const constants = new Map([
  ...["true", "True"].map((word) => [word, true] as const),
  ...["false", "False"].map((word) => [word, false] as const),
  ...["null", "none", "None"].map((word) => [word, null] as const),
] as [string, boolean | null][]);
const reserved = new Set(["and", "or", "not", "in", "is", "if", "else", "as", "recursive"]);
const negation = "write `a == null` for `not a`, or use `else`";

export function parseExpression(s: Scanner): Expression {
  return s.nested(() => {
    const { start } = s.next.span;
    const parameters = s.next.text === "(" ? s.attempt(() => lambdaHead(s)) : undefined;
    if (parameters) return { kind: "lambda", parameters, result: parseExpression(s), span: s.spanFrom(start) };
    const first = parseOperand(s, 0);
    const conditional = (condition: Expression, yes: Expression, no: Expression | undefined): Expression => {
      return { kind: "conditional", condition, yes, no, span: s.spanFrom(start) };
    };
    const { span } = s.next;
    if (s.skip("if")) {
      const condition = parseOperand(s, 0);
      if (s.skip("else")) return conditional(condition, first, parseExpression(s));
      s.run.notGinger("`if` without `else` here", "add `else`, or use an `if` tag", span);
      return conditional(condition, first, undefined);
    }
    if (!s.skip("?")) return first;
    const yes = parseExpression(s);
    s.expect(":");
    return conditional(first, yes, parseExpression(s));
  });
}

function lambdaHead(s: Scanner): string[] | undefined {
  s.take();
  const names: string[] = [];
  while (s.next.kind === "name") {
    names.push(s.name().text);
    if (!s.skip(",")) break;
  }
  return s.skip(")") && s.skip("->") ? names : undefined;
}

function parseOperand(s: Scanner, level: number): Expression {
  const [kind, operators] = levels[level] ?? [];
  if (kind === undefined || operators === undefined) return parseUnary(s);
  const { span } = s.next;
  if (kind === "comparison" && s.skip("not")) {
    s.run.notGinger("`not`", negation, span);
    return { kind: "not", operand: s.nested(() => parseOperand(s, level)), span: s.spanFrom(span.start) };
  }
  const first = parseOperand(s, level + 1);
  const rest: [Word, Expression][] = [];
  while (operators.includes(s.next.text)) {
    const operator = s.take();
    if (operator.text === "not") s.expect("in");
    if (/^\w/.test(operator.text) && kind === "comparison") {
      s.run.notGinger("the operator `in`", "write `in(item, list)`", operator.span);
    }
    rest.push([operator, parseOperand(s, level + 1)]);
  }
  return rest.length === 0 ? first : { kind, first, rest, span: s.spanFrom(span.start) };
}

function parseUnary(s: Scanner): Expression {
  const { span } = s.next;
  if (s.skip("!")) {
    s.run.notGinger("`!`", negation, span);
    return { kind: "not", operand: s.nested(() => parseUnary(s)), span: s.spanFrom(span.start) };
  }
  return parseSteps(s, s.next.text === "-" ? parseNegative(s) : parseAtom(s), [".", "[", "(", "|", "is"]);
}

/** A sign binds tighter than a filter, and looser than a field: `-a.b | abs`. */
function parseNegative(s: Scanner): Expression {
  const sign = s.take();
  if (s.next.kind === "number" && s.next.span.start === sign.span.end) return numberLiteral(s, s.take(), sign);
  s.run.notGinger("`-` before anything but digits", "write `0 - a`", sign.span);
  return { kind: "negate", operand: parseSteps(s, parseAtom(s), [".", "["]), span: s.spanFrom(sign.span.start) };
}

function parseSteps(s: Scanner, target: Expression, openers: readonly string[]): Expression {
  const steps: Step[] = [];
  while (openers.includes(s.next.text)) steps.push(parseStep(s));
  return steps.length === 0 ? target : { kind: "steps", target, steps, span: s.spanFrom(target.span.start) };
}

function parseStep(s: Scanner): Step {
  const { text: opener, span: at } = s.take();
  if (opener === "(") return { kind: "call", args: parseArguments(s), span: at };
  if (opener === "is") return parseTest(s);
  if (opener === "[") {
    const from = s.next.text === ":" ? undefined : parseExpression(s);
    if (from !== undefined && s.skip("]")) return { kind: "index", index: from, span: s.spanFrom(at.start) };
    if (!s.skip(":")) s.unexpected("`]`");
    const to = s.next.text === "]" ? undefined : parseExpression(s);
    s.expect("]");
    return { kind: "slice", from, to, span: s.spanFrom(at.start) };
  }
  if (opener === "|") {
    const callee = s.next.text === "(" ? parseAtom(s) : variable(s, s.name());
    return { kind: "filter", callee, args: s.skip("(") ? parseArguments(s) : [], span: callee.span };
  }
  const { text: name, span } = s.name();
  if (s.skip("(")) return { kind: "method", name, args: parseArguments(s), span };
  return { kind: "index", index: { kind: "literal", value: name, span }, span };
}

function parseTest(s: Scanner): Step {
  const not = s.next.span;
  const negated = s.skip("not");
  if (negated) s.run.notGinger("`is not`", negation, not);
  const { text: name, span } = s.name();
  const step = { kind: "test", name, negated, span } as const;
  if (s.skip("(")) return { ...step, args: parseArguments(s) };
  const { kind, text } = s.next;
  if (kind === "end" || (kind === "sign" && text !== "[") || reserved.has(text)) return { ...step, args: [] };
  const value = parseExpression(s);
  if ("rest" in value || value.kind === "conditional") {
    s.run.surprise([`in Ginger, all of this is the argument of \`${name}\``, "put it in parentheses"], value.span);
  }
  return { ...step, args: [{ name: undefined, value }] };
}

function variable(s: Scanner, { text: name, span }: Word): Expression {
  if (name === "varargs" || name === "kwargs") s.extraArguments++;
  s.hasEffects ||= name === "throw" || name === "eval" || (name === "loop" && s.next.text !== ".");
  return { kind: "variable", name, span };
}

function parseAtom(s: Scanner): Expression {
  const token = s.take();
  const { kind, text, span } = token;
  if (kind === "text") return textLiteral(s, token);
  if (kind === "number") return numberLiteral(s, token);
  if (text === "do") {
    s.hasEffects = true;
    return { kind: "do", body: [s.statement()], span: s.spanFrom(span.start) };
  }
  if (kind === "name" && (!reserved.has(text) || ["in", "as", "recursive"].includes(text))) {
    const value = constants.get(s.run.key(text));
    if (value !== undefined) return { kind: "literal", value, span };
    const name = variable(s, token);
    return s.skip("(") ? { kind: "call", name: token, args: parseArguments(s), span: s.spanFrom(span.start) } : name;
  }
  if (text === "[") {
    return { kind: "list", items: parseList(s, "]", () => parseExpression(s)), span: s.spanFrom(span.start) };
  }
  if (text === "{") {
    const entries = parseList(s, "}", () => {
      const key = parseExpression(s);
      s.expect(":");
      return [key, parseExpression(s)] as const;
    });
    return { kind: "dictionary", entries, span: s.spanFrom(span.start) };
  }
  if (text !== "(") s.unexpected("an expression", token);
  const inner = parseExpression(s);
  s.expect(")");
  return inner;
}

function parseArguments(s: Scanner): Argument[] {
  return parseList(s, ")", () => {
    const { span } = s.next;
    const name = s.attempt(() => {
      const word = s.next.kind === "name" ? s.name() : undefined;
      if (word && s.next.text === "==") {
        s.run.notGinger("an argument that starts with `name ==`", "put the comparison in parentheses", span);
      }
      return word && s.skip("=") ? word : undefined;
    });
    return { name, value: parseExpression(s) };
  });
}
