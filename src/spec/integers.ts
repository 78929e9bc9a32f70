import { maxInteger, minInteger } from "../runtime/integer-range.js";
import type { Layout } from "./footprint.js";

export interface Range {
  readonly min: bigint;
  readonly max: bigint;
}

export interface IntegerType extends Range {
  readonly kind: "integer";
  readonly name: string;
  readonly signed: boolean;
  readonly bits: 8 | 16 | 32 | 64;
  readonly layout: Layout;
}

function integer(signed: boolean, bits: IntegerType["bits"]): IntegerType {
  const count = 1n << BigInt(bits);
  const min = signed ? -count / 2n : 0n;
  const layout = { size: bits / 8, alignment: bits / 8, handles: 0, arena: undefined, depth: 0 };
  return { kind: "integer", name: `${signed ? "S" : "U"}Int${bits}`, signed, bits, min, max: min + count - 1n, layout };
}

export const integers = {
  UInt8: integer(false, 8),
  UInt16: integer(false, 16),
  UInt32: integer(false, 32),
  UInt64: integer(false, 64),
  SInt8: integer(true, 8),
  SInt16: integer(true, 16),
  SInt32: integer(true, 32),
  SInt64: integer(true, 64),
} as const;

export const integersByName: ReadonlyMap<string, IntegerType> = new Map(Object.entries(integers));

/** Every step of an integer expression, in IDL and in PSL, must stay in this range. */
export const exactRange: Range = { min: minInteger, max: maxInteger };

export function fits(value: bigint, { min, max }: Range): boolean {
  return value >= min && value <= max;
}

export function within(inner: Range, outer: Range): boolean {
  return inner.min >= outer.min && inner.max <= outer.max;
}
