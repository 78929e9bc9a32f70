import type {
  Argument,
  BooleanExpression,
  Expression,
  IntegerExpression,
  ModelCall,
  Place,
  TextExpression,
} from "../../policy/expression.js";
import { exactRange, integers, type Range, within } from "../../spec/integers.js";
import { markNumber, type SharedValues } from "./constants.js";

/** An integer that always stays in this range is a `number` at run time, and any other is a `bigint`. */
const safeRange: Range = { min: BigInt(Number.MIN_SAFE_INTEGER), max: BigInt(Number.MAX_SAFE_INTEGER) };

function isWide(range: Range): boolean {
  return !within(range, safeRange);
}

function convert(code: string, from: boolean, to: boolean): string {
  return from === to ? code : `${to ? "BigInt" : "Number"}(${code})`;
}

/**
 * Prints the expressions of one section. In the code, `e` is the evaluation, `m` the message and `o` the objects.
 * Every result is a primary expression or is in parentheses.
 */
export class ExpressionPrinter {
  /** The call that a failure is put down to. */
  statement = 0;
  /** Grows with each piece of code that can fail or be audited, and so must not be skipped or put off. */
  effects = 0;
  readonly #firstSite: number;
  readonly #values: SharedValues;

  constructor(firstSite: number, values: SharedValues) {
    this.#firstSite = firstSite;
    this.#values = values;
  }

  numberOf({ index }: ModelCall["site"]): number {
    return index - this.#firstSite;
  }

  print(expression: Expression): string {
    if (expression.type === "integer") return this.#integer(expression, isWide(expression.range));
    return expression.type === "boolean" ? this.#boolean(expression) : this.#text(expression);
  }

  argument(argument: Argument): string {
    if (argument.type === "constant") return this.#values.json(argument.value);
    return argument.type === "list"
      ? `[${argument.items.map((item) => this.print(item)).join(", ")}]`
      : this.print(argument);
  }

  call(
    { site, method, arguments: given }: ModelCall,
    printed = given.map((argument) => this.argument(argument)),
  ): string {
    return `o.${site.object}.${method}(${printed.join(", ")})`;
  }

  #effect(method: string, ...args: string[]): string {
    this.effects++;
    return `e.${method}(${[this.statement, ...args].join(", ")})`;
  }

  #modelValue(call: ModelCall): string {
    this.effects++;
    return `e.value(${this.numberOf(call.site)}, ${this.call(call)})`;
  }

  #selection(
    selection: Extract<Expression, { kind: "cond" | "pick" }>,
    type: string,
    print: (item: Expression) => string,
  ): string {
    const typeArgument = this.#values.typed(`<${type}>`);
    if (selection.kind === "cond") {
      return `kss.cond${typeArgument}(${this.#boolean(selection.condition)}, ${print(selection.then)}, ${print(selection.else)})`;
    }
    return this.#effect(
      `pick${typeArgument}`,
      this.#integer(selection.index, false),
      `[${selection.items.map(print).join(", ")}]`,
    );
  }

  #boolean(node: BooleanExpression): string {
    switch (node.kind) {
      case "literal":
        return String(node.value);
      case "not":
        return `!${this.#boolean(node.operand)}`;
      case "same":
        return `kss.same(${this.#boolean(node.left)}, ${this.#boolean(node.right)})`;
      case "compare": {
        const wide = isWide(node.left.range) || isWide(node.right.range);
        const operator = node.operator === "==" || node.operator === "!=" ? `${node.operator}=` : node.operator;
        return `(${this.#integer(node.left, wide)} ${operator} ${this.#integer(node.right, wide)})`;
      }
      case "all":
      case "any": {
        const before = this.effects;
        const operands = node.operands.map((operand) => this.#boolean(operand));
        // JavaScript's operators skip operands, which is right only when nobody could tell.
        if (this.effects > before) return `kss.${node.kind}([${operands.join(", ")}])`;
        return `(${operands.join(node.kind === "all" ? " && " : " || ")})`;
      }
      case "call":
        return this.#modelValue(node.call);
      default:
        return this.#selection(node, "boolean", (item) => this.print(item));
    }
  }

  #text(node: TextExpression): string {
    if (node.kind === "literal") return this.#values.text(node.value);
    if (node.kind === "read") return `kss.text(m, ${this.#offset(node.place)}, ${markNumber(node.place.arenaStart)})`;
    return this.#selection(node, "Uint8Array", (item) => this.print(item));
  }

  /** As a `bigint` if `wide`, and otherwise as a `number`. */
  #integer(node: IntegerExpression, wide: boolean): string {
    const own = isWide(node.range);
    switch (node.kind) {
      case "literal":
        if (wide && own) return node.value < 0n ? `(${node.value}n)` : `${node.value}n`;
        return markNumber(Number(node.value), wide);
      case "sid":
        return convert(`e.${node.side}Sid()`, false, wide);
      case "read":
        return convert(`kss.${node.as.name.toLowerCase()}(m, ${this.#offset(node.place)})`, own, wide);
      case "offset":
        return convert(`(${this.#offset(node.place)})`, false, wide);
      case "count":
        return convert(`(kss.uint32(m, ${this.#offset(node.place, 4)}) / ${markNumber(node.size)})`, false, wide);
      case "length":
        return convert(`${this.#text(node.text)}.length`, false, wide);
      case "sum":
      case "product":
        return convert(this.#arithmetic(node), isWide(node.hull), wide);
      case "and":
      case "or":
        return this.#bitwise(node, wide);
      case "abs":
        return convert(`${own ? "kss" : "Math"}.abs(${this.#integer(node.operand, own)})`, own, wide);
      case "narrow": {
        const { operand, range } = node;
        if (within(operand.range, range)) return this.#integer(operand, wide);
        const bounds = [range.min, range.max].map((bound) => `${bound}n`);
        return convert(this.#effect("narrow", this.#integer(operand, true), ...bounds), true, wide);
      }
      case "call":
        return convert(this.#modelValue(node.call), own, wide);
      default:
        return this.#selection(node, wide ? "bigint" : "number", (item) =>
          this.#integer(item as IntegerExpression, wide),
        );
    }
  }

  #arithmetic(node: Extract<IntegerExpression, { kind: "sum" | "product" }>): string {
    const wide = isWide(node.hull);
    const terms = node.kind === "sum" ? node.terms : node.operands.map((operand) => ({ negated: false, operand }));
    const printed = terms.map(({ negated, operand }) => ({ negated, code: this.#integer(operand, wide) }));
    if (!within(node.hull, exactRange)) {
      return this.#effect(
        node.kind,
        `[${printed.map(({ negated, code }) => (negated ? `-${code}` : code)).join(", ")}]`,
      );
    }
    const operator = (negated: boolean): string => (node.kind === "product" ? " * " : negated ? " - " : " + ");
    return `(${printed.map(({ negated, code }, index) => (index === 0 ? "" : operator(negated)) + code).join("")})`;
  }

  /** JavaScript's operators on numbers work in 32 bits. */
  #bitwise({ kind, operands }: Extract<IntegerExpression, { kind: "and" | "or" }>, wide: boolean): string {
    const narrow = [integers.SInt32, integers.UInt32].find((type) =>
      operands.every(({ range }) => within(range, type)),
    );
    const code = `(${operands.map((operand) => this.#integer(operand, narrow === undefined)).join(kind === "and" ? " & " : " | ")})`;
    return convert(narrow === integers.UInt32 ? `(${code} >>> 0)` : code, narrow === undefined, wide);
  }

  #offset({ steps, arenaStart }: Place, extra = 0): string {
    let base: string | undefined;
    let fixed = 0;
    const settle = (): string =>
      base === undefined ? markNumber(fixed) : fixed === 0 ? base : `${base} + ${markNumber(fixed)}`;
    for (const step of steps) {
      if (step.kind === "offset") {
        fixed += step.by;
        continue;
      }
      const at = settle();
      fixed = 0;
      if (step.kind === "active") {
        base = this.#effect("active", "m", at, markNumber(step.tag));
      } else if (step.kind === "sequence") {
        base = this.#effect(
          "element",
          "m",
          at,
          markNumber(arenaStart),
          this.#integer(step.index, false),
          markNumber(step.size),
        );
      } else {
        base = `${at} + ${this.#effect("index", this.#integer(step.index, false), markNumber(step.length))} * ${markNumber(step.size)}`;
      }
    }
    fixed += extra;
    return settle();
  }
}
