import type { Span } from "../../diagnostics/span.js";
import { exactRange, fits, integers, type IntegerType, type Range, within } from "../../spec/integers.js";
import { hullOf, integer, type IntegerExpression, integerLiteral, type Term } from "../expression.js";
import type { Typer } from "../typer.js";
import type { Value } from "../values.js";
import { expression, type Model, type ModelMethod } from "./model.js";

/** A result outside the 64-bit range fails, so what follows never sees one. */
function clamped({ min, max }: Range): Range {
  const clamp = (value: bigint): bigint =>
    value < exactRange.min ? exactRange.min : value > exactRange.max ? exactRange.max : value;
  return { min: clamp(min), max: clamp(max) };
}

/** The range of a left-to-right fold, and the hull of its steps. */
function fold(
  ranges: readonly Range[],
  start: bigint,
  step: (a: Range, b: Range) => Range,
): { range: Range; hull: Range } {
  let range: Range = { min: start, max: start };
  let hull = range;
  for (const next of ranges) {
    const exact = step(range, next);
    hull = hullOf([hull, exact, next]);
    range = clamped(exact);
  }
  return { range, hull };
}

export function sum(terms: readonly Term[]): IntegerExpression {
  if (terms.length === 0) return integerLiteral(0n);
  const ranges = terms.map(({ negated, operand: { range } }) =>
    negated ? { min: -range.max, max: -range.min } : range,
  );
  const { range, hull } = fold(ranges, 0n, (a, b) => ({ min: a.min + b.min, max: a.max + b.max }));
  return integer({ kind: "sum", terms, hull }, range);
}

export function product(operands: readonly IntegerExpression[]): IntegerExpression {
  if (operands.length === 0) return integerLiteral(1n);
  const multiply = (a: Range, b: Range): Range =>
    hullOf([a.min * b.min, a.min * b.max, a.max * b.min, a.max * b.max].map((value) => ({ min: value, max: value })));
  const { range, hull } = fold(
    operands.map((operand) => operand.range),
    1n,
    multiply,
  );
  return integer({ kind: "product", operands, hull }, range);
}

function subtractFrom(value: bigint, operand: IntegerExpression): IntegerExpression {
  return sum([
    { negated: false, operand: integerLiteral(value) },
    { negated: true, operand },
  ]);
}

export function negate(operand: IntegerExpression): IntegerExpression {
  return subtractFrom(0n, operand);
}

/** The range of several operands together, and the type of the one whose type holds them all. */
export function commonInteger(operands: readonly IntegerExpression[]): Pick<IntegerExpression, "range" | "declared"> {
  const range = hullOf(operands.map((operand) => operand.range));
  const isTyped = operands.every(({ kind, declared }) => declared !== undefined || kind === "literal");
  const types = operands.flatMap(({ declared }) => declared ?? []);
  const hull = hullOf([range, ...types]);
  return { range, declared: isTyped ? types.find((type) => within(hull, type)) : undefined };
}

export function bitwise(kind: "and" | "or", operands: readonly IntegerExpression[]): IntegerExpression {
  const { range: hull, declared } = commonInteger(operands);
  const magnitude = hull.max > -hull.min ? hull.max : -hull.min;
  const span = 1n << BigInt(magnitude.toString(2).length);
  const masks = kind === "and" ? operands.map(({ range }) => range).filter(({ min }) => min >= 0n) : [];
  const range =
    masks.length > 0
      ? { min: 0n, max: masks.reduce((least, { max }) => (max < least ? max : least), span) }
      : { min: hull.min < 0n ? -span : 0n, max: span - 1n };
  return integer({ kind, operands }, declared && !within(range, declared) ? declared : clamped(range), declared);
}

/** Works in the width of the operand's type. */
export function complement(typer: Typer, value: Value): IntegerExpression {
  const operand = typer.integer(value);
  if (operand.kind === "literal") return integerLiteral(complementOf(typer, operand.value, undefined, value.span));
  const { declared } = operand;
  if (declared === undefined)
    return typer.mismatch(value, "an integer of a known width", "give it one with a cast, such as `math.uint32`");
  return { ...subtractFrom(declared.signed ? -1n : declared.max, operand), declared };
}

/** Of a literal. Without a type that holds it, it counts as 64 bits wide, so that it masks no bit by accident. */
export function complementOf(typer: Typer, value: bigint, type: IntegerType | undefined, span: Span): bigint {
  // The complement of a negative number is the same in every width.
  if (value < 0n) return ~value;
  if (type !== undefined && fits(value, type)) return type.signed ? ~value : type.max - value;
  const wide = integers.UInt64.max - value;
  typer.reporter.report("untyped-complement", span, { value: wide, type: type?.name });
  return wide;
}

/** The operand keeps its own range where that fits, so that small integers stay numbers at run time. */
function signed(typer: Typer, value: Value, type: IntegerType = integers.SInt64): IntegerExpression {
  const operand = typer.integer(value);
  if (operand.declared?.signed === false) typer.mismatch(value, "a signed integer", "cast it with `math.sint64`");
  return within(operand.range, type) ? operand : typer.integerOf(value, type);
}

function abs(operand: IntegerExpression): IntegerExpression {
  const { min, max } = operand.range;
  return integer({ kind: "abs", operand }, { min: 0n, max: max > -min ? max : -min });
}

function casts(typer: Typer): Record<string, ModelMethod> {
  const widen = (type: IntegerType): ModelMethod => expression(({ argument }) => typer.integerOf(argument, type));
  const wrap = (from: IntegerType, to: IntegerType): ModelMethod =>
    expression(({ argument }) =>
      integer({ kind: "and", operands: [signed(typer, argument, from), integerLiteral(to.max)] }, to, to),
    );
  const { UInt8, UInt16, UInt32, UInt64, SInt8, SInt16, SInt32, SInt64 } = integers;
  return {
    uint16: widen(UInt16),
    uint32: widen(UInt32),
    uint64: widen(UInt64),
    sint16: widen(SInt16),
    sint32: widen(SInt32),
    sint64: widen(SInt64),
    signedToUInt8: wrap(SInt8, UInt8),
    signedToUInt16: wrap(SInt16, UInt16),
    signedToUInt32: wrap(SInt32, UInt32),
    signedToUInt64: wrap(SInt64, UInt64),
  };
}

export const math: Model = {
  name: "Math",
  include: "nk.basic",
  builtInObject: "math",
  create(typer) {
    const operandsOf = (list: Value): IntegerExpression[] => typer.list(list).map((item) => typer.integer(item));
    return {
      methods: {
        neg: expression(({ argument }) => negate(signed(typer, argument))),
        abs: expression(({ argument }) => abs(signed(typer, argument))),
        sum: expression(({ argument }) => sum(operandsOf(argument).map((operand) => ({ negated: false, operand })))),
        product: expression(({ argument }) => product(operandsOf(argument))),
        ...casts(typer),
      },
    };
  },
};
