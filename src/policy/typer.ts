import type { ArgumentsOf, Code } from "../diagnostics/catalogue.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { placeOf, type Span } from "../diagnostics/span.js";
import { unknown } from "../diagnostics/suggest.js";
import { fits, integers, type IntegerType, within } from "../spec/integers.js";
import {
  type BooleanExpression,
  type Expression,
  integer,
  type IntegerExpression,
  type TextExpression,
} from "./expression.js";
import { describeValue, type Entry, type Value } from "./values.js";

/** Unwinds to the enclosing statement or declaration once its fault has been reported. */
const rejected = new Error("a part of the policy was rejected");

/** Runs one check, and gives undefined if it rejected its input. */
export function attempt<T>(check: () => T): T | undefined {
  try {
    return check();
  } catch (failure) {
    if (failure !== rejected) throw failure;
    return undefined;
  }
}

/** Gives up without a message, on something whose cause was reported already. */
export function giveUp(): never {
  throw rejected;
}

/** Takes values as the types that a method or configuration wants, and rejects those that are not. */
export class Typer {
  readonly reporter: Reporter;
  #discarded: Expression[] = [];

  constructor(reporter: Reporter) {
    this.reporter = reporter;
  }

  reject<C extends Code>(code: C, span: Span, args: ArgumentsOf<C>): never {
    this.reporter.report(code, span, args);
    return giveUp();
  }

  mismatch(value: Value, expected: string, hint?: string): never {
    return this.reject("type-mismatch", value.span, { expected, found: describeValue(value), hint });
  }

  boolean(value: Value): BooleanExpression {
    return value.kind === "scalar" && value.expression.type === "boolean"
      ? value.expression
      : this.mismatch(value, "a Boolean");
  }

  text(value: Value): TextExpression {
    return value.kind === "scalar" && value.expression.type === "text"
      ? value.expression
      : this.mismatch(value, "text");
  }

  integer(value: Value): IntegerExpression {
    if (value.kind === "scalar" && value.expression.type === "integer") return value.expression;
    const isHandle = value.kind === "part" && value.type.kind === "handle";
    return this.mismatch(
      value,
      "an integer",
      isHandle ? "a handle's SID is its `.handle`, and its mask is its `.rights`" : undefined,
    );
  }

  /** A literal or a typed integer must fit the type here; the result of arithmetic is checked at run time. */
  integerOf(value: Value, type: IntegerType): IntegerExpression {
    const operand = this.integer(value);
    if (operand.kind === "literal" && !fits(operand.value, type)) {
      this.reject("integer-overflow", value.span, { value: String(operand.value), type: `\`${type.name}\`` });
    }
    if (operand.declared !== undefined && !within(operand.range, type))
      this.mismatch(value, `\`${type.name}\` or narrower`);
    return integer({ kind: "narrow", operand }, type, type);
  }

  sid(value: Value): IntegerExpression {
    return this.integerOf(value, integers.UInt32);
  }

  integerLiteral(value: Value, type: IntegerType): bigint {
    const operand = this.integer(value);
    if (operand.kind !== "literal") return this.mismatch(value, "an integer literal");
    this.integerOf(value, type);
    return operand.value;
  }

  /** A size in a configuration. */
  count(value: Value): number {
    const count = Number(this.integerLiteral(value, integers.UInt32));
    return count > 0 ? count : this.reject("bad-config", value.span, { problem: "a size must be at least 1" });
  }

  textLiteral(value: Value): string {
    const isLiteral =
      value.kind === "scalar" && value.expression.type === "text" && value.expression.kind === "literal";
    return isLiteral ? value.expression.value : this.mismatch(value, "a text literal");
  }

  /** The index of a text literal among some names. */
  oneOf(value: Value, what: string, names: ReadonlyMap<string, number>): number {
    const name = this.textLiteral(value);
    return names.get(name) ?? this.reject("unknown-value", value.span, { what, ...unknown(name, names.keys()) });
  }

  /** Distinct text literals, each with its index. */
  names(values: readonly Value[], what: string): Map<string, number> {
    const indexes = new Map<string, number>();
    for (const value of values) {
      const name = this.textLiteral(value);
      const first = values[indexes.get(name) ?? -1];
      if (first !== undefined) this.reject("duplicate-name", value.span, { what, name, first: placeOf(first.span) });
      indexes.set(name, indexes.size);
    }
    return indexes;
  }

  list(value: Value): readonly Value[] {
    return value.kind === "list" ? value.items : this.mismatch(value, "a list");
  }

  entries(value: Value): readonly Entry[] {
    return value.kind === "dictionary" ? value.entries : this.mismatch(value, "a dictionary");
  }

  /** The fields of a dictionary that must have all the required names and no unknown one. */
  fields<const Required extends string, const Optional extends string = never>(
    value: Value,
    required: readonly Required[],
    optional: readonly Optional[] = [],
  ): Record<Required, Value> & Partial<Record<Optional, Value>> {
    const known: readonly string[] = [...required, ...optional];
    const shape = `\`{${known.join(", ")}}\``;
    const entries = value.kind === "dictionary" ? value.entries : this.mismatch(value, shape);
    const found = new Map<string, Value>();
    for (const { key, name, value: field } of entries) {
      if (name === undefined) return this.mismatch(key, "a field's name");
      if (!known.includes(name))
        this.reject("unknown-field", key.span, { what: "field", within: shape, ...unknown(name, known) });
      found.set(name, field);
    }
    const names = required.filter((name) => !found.has(name));
    if (names.length > 0) this.reject("missing-field", value.span, { names });
    return Object.fromEntries(found) as Record<Required, Value> & Partial<Record<Optional, Value>>;
  }

  /** Notes that a value is not used. It is still evaluated, since failing to would turn a denial into a grant. */
  discard(value: Value): void {
    if (value.kind === "list") for (const item of value.items) this.discard(item);
    else if (value.kind === "dictionary") for (const entry of value.entries) this.discardEntry(entry);
    else if (value.kind === "part")
      this.#discarded.push(integer({ kind: "offset", place: value.place }, integers.UInt32));
    else if (value.kind === "scalar" && value.expression.kind !== "literal") this.#discarded.push(value.expression);
  }

  discardEntry({ key, value }: Entry): void {
    this.discard(key);
    this.discard(value);
  }

  takeDiscarded(): readonly Expression[] {
    const taken = this.#discarded;
    if (taken.length === 0) return none;
    this.#discarded = [];
    return taken;
  }
}

const none: readonly Expression[] = [];
