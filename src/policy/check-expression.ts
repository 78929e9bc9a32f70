import { placeOf, type Span } from "../diagnostics/span.js";
import { unknown } from "../diagnostics/suggest.js";
import { exactRange, fits, integers } from "../spec/integers.js";
import type { Chain, NameNode } from "../syntax/ast.js";
import type { CallNode, DictionaryNode, ExpressionNode, PslOperator } from "../syntax/psl/ast.js";
import { booleanLiteral, type Expression, integer, integerLiteral, not, type Site } from "./expression.js";
import { isBitwise, Masks } from "./masks.js";
import { logic } from "./models/bool.js";
import { bitwise, complement, negate, product, sum } from "./models/math.js";
import type { Invocation, ModelMethod } from "./models/model.js";
import { compare, isComparison } from "./models/pred.js";
import { elementOf, fieldOf } from "./models/struct.js";
import type { Callee, Objects } from "./objects.js";
import { giveUp, type Typer } from "./typer.js";
import { type Entry, scalar, type Value } from "./values.js";

/** What an expression can know of the event that it is about. A configuration has none of this. */
export interface EventScope {
  readonly hasDestination: boolean;
  message(span: Span): Value;
  site(callee: Callee, span: Span): Site;
}

const roles = {
  check: "a rule",
  rule: "a rule",
  expression: "an expression",
  choice: "an expression for `choice`",
} as const;
const roleHints = {
  rule: "to grant on a condition, put it in `assert (...)`",
  expression: undefined,
  choice: "`choice` takes `re.select`, a Flow's `query` or a Mic's `query_level`",
};
const eventNames = ["message", "src_sid", "dst_sid"];

/** Types the expressions of the source and lowers them. */
export class Expressions {
  readonly #typer: Typer;
  readonly #objects: Objects;
  readonly #scope: EventScope | undefined;
  readonly #masks: Masks;

  constructor(typer: Typer, objects: Objects, scope?: EventScope) {
    this.#typer = typer;
    this.#objects = objects;
    this.#scope = scope;
    this.#masks = new Masks(typer, (node) => this.valueOf(node));
  }

  valueOf(node: ExpressionNode): Value {
    const { span } = node;
    switch (node.kind) {
      case "unit":
        return node;
      case "integer":
        return this.#integer(node.value, span);
      case "text":
        return scalar({ type: "text", kind: "literal", value: node.value }, span);
      case "name":
        return this.#name(node);
      case "list":
        return { kind: "list", items: node.items.map((item) => this.valueOf(item)), span };
      case "dictionary":
        return this.#dictionary(node);
      case "unary":
        return this.#unary(node);
      case "chain":
        return scalar(this.#chain(node), span);
      case "access":
        return this.#access(node);
      case "call": {
        const callee = this.#objects.callee(node.callee);
        const { method } = callee;
        return method.role === "expression"
          ? scalar(method.lower(this.invoke(callee, node)), span)
          : this.wrongRole(node, method, "expression");
      }
    }
  }

  /** The site is made first, so that sites are numbered in source order. One that is compiled away gets none. */
  invoke(callee: Callee, { argument, span }: CallNode): Invocation & { readonly site: () => Site } {
    const scope = this.#scope ?? this.#typer.reject("type-mismatch", span, { expected: "a constant", found: "a call" });
    const early = callee.isCompiledAway && callee.method.role === "expression" ? undefined : scope.site(callee, span);
    const site = (): Site => early ?? scope.site(callee, span);
    return {
      argument: this.valueOf(argument),
      site,
      call: (method, ...args) => ({ site: site(), method, arguments: args }),
    };
  }

  wrongRole({ callee }: CallNode, { role }: ModelMethod, wanted: keyof typeof roleHints): never {
    const hint = wanted === "rule" && role !== "expression" ? undefined : roleHints[wanted];
    return this.#typer.reject("wrong-role", callee.span, {
      name: callee.text,
      is: roles[role],
      wanted: roles[wanted],
      hint,
    });
  }

  #integer(value: bigint, span: Span): Value {
    if (!fits(value, exactRange))
      this.#typer.reject("integer-overflow", span, { value: String(value), type: "64 bits" });
    return scalar(integerLiteral(value), span);
  }

  #name({ text, span }: NameNode): Value {
    const scope = this.#scope;
    if (text === "true" || text === "false") return scalar(booleanLiteral(text === "true"), span);
    if (scope === undefined || !eventNames.includes(text)) {
      return this.#typer.reject("unknown-name", span, unknown(text, ["true", "false", ...(scope ? eventNames : [])]));
    }
    if (text === "message") return scope.message(span);
    if (text === "dst_sid" && !scope.hasDestination) this.#typer.reject("no-dst-sid", span, {});
    return scalar(
      integer({ kind: "sid", side: text === "src_sid" ? "src" : "dst" }, integers.UInt32, integers.UInt32),
      span,
    );
  }

  #dictionary({ entries: nodes, span }: DictionaryNode): Value {
    const seen = new Map<string, Span>();
    const entries = nodes.map(({ key, value }): Entry => {
      const name = key.kind === "name" ? key.text : key.kind === "text" ? key.value : undefined;
      if (name === undefined) return { key: this.valueOf(key), name, value: this.valueOf(value) };
      const first = seen.get(name);
      if (first) this.#typer.reject("duplicate-name", key.span, { what: "field", name, first: placeOf(first) });
      seen.set(name, key.span);
      return {
        key: scalar({ type: "text", kind: "literal", value: name }, key.span),
        name,
        value: this.valueOf(value),
      };
    });
    return { kind: "dictionary", entries, span };
  }

  #unary(node: Extract<ExpressionNode, { kind: "unary" }>): Value {
    const { operator, operand, span } = node;
    const typer = this.#typer;
    if (operator === "-" && operand.kind === "integer") return this.#integer(-operand.value, span);
    this.#objects.noteOperator(span);
    const mask = operator === "~" ? this.#masks.alone(node) : undefined;
    if (mask !== undefined) return mask;
    const value = this.valueOf(operand);
    if (operator === "!") return scalar(not(typer.boolean(value)), span);
    return scalar(operator === "~" ? complement(typer, value) : negate(typer.integer(value)), span);
  }

  #access({ target, steps, span }: Extract<ExpressionNode, { kind: "access" }>): Value {
    const typer = this.#typer;
    this.#objects.noteOperator(span);
    return steps.reduce(
      (value, step) =>
        step.kind === "field"
          ? fieldOf(typer, value, step.name, span)
          : elementOf(typer, value, typer.integer(this.valueOf(step.index)), span),
      this.valueOf(target),
    );
  }

  #chain({ first, rest }: Chain<PslOperator, ExpressionNode>): Expression {
    const typer = this.#typer;
    const [link, second] = rest;
    if (link === undefined) return typer.integer(this.valueOf(first));
    const { operator, operatorSpan } = link;
    this.#objects.noteOperator(operatorSpan);
    const nodes = [first, ...rest.map(({ operand }) => operand)];
    if (isComparison(operator)) {
      if (second) typer.reject("needs-parentheses", second.operatorSpan, { first: operator, second: second.operator });
      const [left = giveUp(), right = giveUp()] = this.#masks.operands(nodes);
      return compare(typer, operator, left, right);
    }
    const values = isBitwise(operator) ? this.#masks.operands(nodes) : nodes.map((node) => this.valueOf(node));
    if (operator === "&&" || operator === "||" || operator === "==>") return logic(typer, operator, values);
    const operands = values.map((value) => typer.integer(value));
    if (isBitwise(operator)) return bitwise(operator === "&" ? "and" : "or", operands);
    if (operator === "*") return product(operands);
    return sum(operands.map((operand, index) => ({ negated: rest[index - 1]?.operator === "-", operand })));
  }
}
