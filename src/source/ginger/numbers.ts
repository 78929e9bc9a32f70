import { maxInteger, minInteger } from "../../runtime/integer-range.js";
import { aligned, type Decimal, floorDivide, parseDecimal, rounded, shortest, toDouble } from "./decimal.js";
import type { Run } from "./run.js";
import { describe, is, isNothing, isText, mismatch, somethingElse, textOf, type Value } from "./values.js";

export type Arithmetic = "+" | "-" | "*" | "/" | "//" | "%";

const numeric = /^[\s(]*[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?[\s)]*$/i;
const maxExponent = 400;

/** A Boolean is 0 or 1, and text is the number that it spells. The exponent may be of any size. */
export function readNumber(run: Run, value: Value): Decimal | undefined {
  if (typeof value === "bigint" || typeof value === "boolean") return { digits: BigInt(value), exponent: 0 };
  if (is(value, "fraction")) return value;
  let text = isText(value) ? textOf(run, value) : "";
  if (!numeric.test(text)) return undefined;
  run.step(run.key(text).length);
  for (text = text.trim(); text.startsWith("(") && text.endsWith(")");) text = text.slice(1, -1).trim();
  return parseDecimal(text);
}

/** As `readNumber`, for a number that is to be calculated with. */
export function numberOf(run: Run, value: Value): Decimal | undefined {
  const number = readNumber(run, value);
  return number && bounded(run, number);
}

function bounded(run: Run, number: Decimal): Decimal {
  run.within(maxExponent, Math.abs(number.exponent), "the exponent of a number");
  run.step(Math.abs(number.exponent) >> 2);
  return number;
}

export function numberValue(run: Run, number: Decimal): Value {
  const exact = bounded(run, number.exponent === 0 ? number : shortest(number));
  const whole = exact.exponent === 0 ? exact.digits : rounded(exact, "floor");
  if (whole < minInteger || whole > maxInteger) run.fail("the result does not fit 64 bits");
  return exact.exponent < 0 ? { ...exact, kind: "fraction" } : whole;
}

export function integerOf(run: Run, value: Value): bigint {
  const number = numberOf(run, value);
  return number && number.exponent >= 0 ? rounded(number, "floor") : mismatch(run, value, "an integer");
}

/** What is no number counts as 0 in a sum or difference, and as 1 elsewhere. */
export function calculate(run: Run, operator: Arithmetic, operands: readonly Value[]): Value {
  const isSum = operator === "+" || operator === "-";
  const neutral: Decimal = { digits: isSum ? 0n : 1n, exponent: 0 };
  const read = operands.map((it) => numberOf(run, it));
  const numbers = read.map((it) => it ?? neutral);
  const gather = (all: readonly Decimal[]): Decimal =>
    all.reduce((a, b) => {
      const next = isSum ? add(a, b) : { digits: a.digits * b.digits, exponent: a.exponent + b.exponent };
      // Each part is bounded, so that a long list cannot build a huge number.
      return numberOf(run, numberValue(run, next)) ?? next;
    }, neutral);
  const [first = { digits: 0n, exponent: 0 }, ...rest] = numbers;
  let result: Decimal;
  if (operator === "+" || operator === "*") result = gather(numbers);
  else if (operator === "-") result = add(first, negated(gather(rest)));
  else if (operator === "/") result = ratio(run, first, gather(rest));
  else result = divide(run, operator, floored(first), gather(rest.map(floored)));
  const value = numberValue(run, result);
  const odd = operands[read.indexOf(undefined)];
  if (odd === undefined) return value;
  const problem = `Ginger calculates only with numbers, and counts ${describe(odd)} as ${neutral.digits} here`;
  const hint = is(odd, "list") ? "write `apply(sum, list)` to add a list's items" : "`~` joins texts";
  if (isNothing(odd)) return run.differ(value, somethingElse, [problem, "add `| default(...)`"]);
  run.surprise(operator === "+" ? [problem, hint] : [problem]);
  return value;
}

export function negated({ digits, exponent }: Decimal): Decimal {
  return { digits: -digits, exponent };
}

function floored(number: Decimal): Decimal {
  return { digits: rounded(number, "floor"), exponent: 0 };
}

function add(a: Decimal, b: Decimal): Decimal {
  if (a.exponent === b.exponent) return { digits: a.digits + b.digits, exponent: a.exponent };
  const [left, right, exponent] = aligned(a, b);
  return { digits: left + right, exponent };
}

/** The one operation that Ginger does in floating point. */
function ratio(run: Run, a: Decimal, b: Decimal): Decimal {
  run.step(8);
  return parseDecimal((toDouble(a) / toDouble(b)).toExponential()) ?? run.fail("division by zero");
}

function divide(run: Run, operator: "//" | "%", a: Decimal, b: Decimal): Decimal {
  if (b.digits === 0n) run.fail("division by zero");
  const quotient = floorDivide(a.digits, b.digits);
  return { digits: operator === "//" ? quotient : a.digits - quotient * b.digits, exponent: 0 };
}
