// Pred, Bool and Math, on bigint alone.
import { bitsOf, fits } from "./integers.js";

/** Thrown by an expression that cannot be evaluated. */
export const failure = Symbol("failure");

export function fail(): never {
  throw failure;
}

export const within = (value: bigint, type = "Number") => (fits(value, type) ? value : fail());

const sizeOf = (value) => (typeof value === "string" ? Buffer.byteLength(value) : value.length);

export const operators = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "!": (a) => !a,
  "&&": (a, b) => a && b,
  "||": (a, b) => a || b,
  "==>": (a, b) => !a || b,
  "+": (a, b) => within(a + b),
  "-": (a, b) => within(b === undefined ? -a : a - b),
  "*": (a, b) => within(a * b),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
};

export const complement = (value: bigint, type: string) =>
  type.startsWith("S") ? -value - 1n : 2n ** BigInt(bitsOf(type)) - 1n - value;

/** Each cast's name, the widest type that it takes, and its result's type. */
export const casts = [
  ...[16, 32, 64].flatMap((bits) => [
    [`math.uint${bits}`, `UInt${bits}`, `UInt${bits}`],
    [`math.sint${bits}`, `SInt${bits}`, `SInt${bits}`],
  ]),
  ...[8, 16, 32, 64].map((bits) => [`math.signedToUInt${bits}`, `Signed${bits}`, `UInt${bits}`]),
];

export const functions = {
  size: (value) => BigInt(sizeOf(value)),
  "pred.empty": (value) => sizeOf(value) === 0,
  "bool.all": (items) => !items.includes(false),
  "bool.any": (items) => items.includes(true),
  "bool.cond": (it) => (it.if ? it.then : it.else),
  "math.neg": (value) => -value,
  "math.abs": (value) => (value < 0n ? -value : value),
  "math.sum": (items) => items.reduce(operators["+"], 0n),
  "math.product": (items) => items.reduce(operators["*"], 1n),
  ...Object.fromEntries(
    casts.map(([name, , to]) => [name, (it) => (it < 0n && to.startsWith("U") ? it + 2n ** BigInt(bitsOf(to)) : it)]),
  ),
};
