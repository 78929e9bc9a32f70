import type { Argument, Expression, Step, Word } from "./ast.js";
import type { Scanner, Token } from "./scanner.js";

const comparisons = ["==", "!=", "<", "<=", ">", ">=", "in", "not"];
/** From the loosest to the tightest. `not` stands for `not in`. */
const levels = [["or", "||"], ["and", "&&"], comparisons, ["~"], ["+", "-"], ["*", "/", "//", "%"]];
const constants = new Map([
  ...["true", "True"].map((word) => [word, true] as const),
  ...["false", "False"].map((word) => [word, false] as const),
  ...["null", "none", "None"].map((word) => [word, null] as const),
] as [string, boolean | null][]);
const reserved = new Set(["and", "or", "not", "in", "is", "if", "else"]);
const escapes: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", "\\": "\\", '"': '"', "'": "'" };

export function parseExpression(s: Scanner): Expression {
  return s.nested(() => {
    const first = parseOperand(s);
    const conditional = (condition: Expression, yes: Expression, no: Expression | undefined): Expression => {
      return { kind: "conditional", condition, yes, no, span: s.spanFrom(first.span.start) };
    };
    if (s.skip("if")) return conditional(parseOperand(s), first, s.skip("else") ? parseExpression(s) : undefined);
    if (!s.skip("?")) return first;
    const yes = parseExpression(s);
    s.expect(":");
    return conditional(first, yes, parseExpression(s));
  });
}

/** An expression that stops before `if`. */
export function parseOperand(s: Scanner, level = 0): Expression {
  const operators = levels[level];
  if (operators === undefined) return parseUnary(s);
  const { start } = s.next.span;
  if (operators === comparisons && s.skip("not")) {
    return { kind: "not", operand: s.nested(() => parseOperand(s, level)), span: s.spanFrom(start) };
  }
  const first = parseOperand(s, level + 1);
  const rest: [Word, Expression][] = [];
  while (operators.includes(s.next.text)) {
    const operator = s.take();
    const earlier: Word | undefined = operators === comparisons ? rest[0]?.[0] : undefined;
    if (earlier) s.run.stop("needs-parentheses", operator.span, { first: earlier.text, second: operator.text });
    if (operator.text === "not") s.expect("in");
    rest.push([operator, parseOperand(s, level + 1)]);
  }
  return rest.length === 0 ? first : { kind: "chain", first, rest, span: s.spanFrom(start) };
}

function parseUnary(s: Scanner): Expression {
  const { start } = s.next.span;
  if (s.skip("!")) return { kind: "not", operand: s.nested(() => parseUnary(s)), span: s.spanFrom(start) };
  // A sign binds tighter than a filter, and looser than a field: `-a.b | abs`.
  const target: Expression = s.skip("-")
    ? { kind: "negate", operand: parseSteps(s, parseAtom(s), [".", "["]), span: s.spanFrom(start) }
    : parseAtom(s);
  return parseSteps(s, target, [".", "[", "|", "is"]);
}

function parseSteps(s: Scanner, target: Expression, openers: readonly string[]): Expression {
  const steps: Step[] = [];
  while (openers.includes(s.next.text)) steps.push(parseStep(s));
  return steps.length === 0 ? target : { kind: "steps", target, steps, span: s.spanFrom(target.span.start) };
}

function parseStep(s: Scanner): Step {
  const { text: opener, span: at } = s.take();
  if (opener === "[") {
    const from = s.next.text === ":" ? undefined : parseExpression(s);
    if (from !== undefined && s.skip("]")) return { kind: "index", index: from, span: s.spanFrom(at.start) };
    if (!s.skip(":")) s.unexpected("`]`");
    const to = s.next.text === "]" ? undefined : parseExpression(s);
    s.expect("]");
    return { kind: "slice", from, to, span: s.spanFrom(at.start) };
  }
  const negated = opener === "is" && s.skip("not");
  const name = s.name();
  const { span } = name;
  const args = s.skip("(") ? parseArguments(s) : undefined;
  if (opener === "is") return { kind: "test", name, args: args ?? [], negated, span };
  if (opener === "|" || args !== undefined) return { kind: "filter", name, args: args ?? [], span };
  return { kind: "index", index: { kind: "literal", value: name.text, span }, span };
}

function parseAtom(s: Scanner): Expression {
  const token = s.take();
  const { kind, text, span } = token;
  if (kind === "text") return { kind: "literal", value: textValue(s, token), span };
  if (kind === "integer") {
    if (!/^(?:\d{1,20}|0x[\da-f]{1,16})$/i.test(text)) s.unexpected("an integer of at most 64 bits", token);
    return { kind: "literal", value: BigInt(text), span };
  }
  if (kind === "name" && !reserved.has(text)) {
    const value = constants.get(s.run.key(text));
    if (value !== undefined) return { kind: "literal", value, span };
    if (s.skip("(")) return { kind: "call", name: token, args: parseArguments(s), span: s.spanFrom(span.start) };
    return { kind: "variable", name: text, span };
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

function textValue(s: Scanner, { text, span }: Token): string {
  if (s.file.traits.guessedEncoding === true && /[\u0080-\uffff]/.test(text))
    s.run.stop("ambiguous-encoding", span, {});
  return text.slice(1, -1).replace(/\\(.)/g, (pair, letter: string) => escapes[letter] ?? pair);
}

function parseArguments(s: Scanner): Argument[] {
  return parseList(s, ")", () => {
    const value = parseExpression(s);
    if (value.kind !== "variable" || !s.skip("=")) return { name: undefined, value };
    return { name: { text: value.name, span: value.span }, value: parseExpression(s) };
  });
}

/** Items apart by commas, with an optional one at the end, and then `closer`. */
export function parseList<T>(s: Scanner, closer: string, item: () => T): T[] {
  const items: T[] = [];
  while (!s.skip(closer)) {
    items.push(item());
    if (s.next.text !== closer && !s.skip(",")) s.unexpected(`\`,\` or \`${closer}\``);
  }
  return items;
}
