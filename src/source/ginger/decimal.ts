/** Ginger's numbers are exact: `digits` times ten to the `exponent`. */
export interface Decimal {
  readonly digits: bigint;
  readonly exponent: number;
}

export type Rounding = "floor" | "ceil" | "truncate" | "round";

export function parseDecimal(text: string): Decimal | undefined {
  const [, whole, fraction = "", power = "0"] = /^([-+]?\d+)(?:\.(\d+))?(?:e([-+]?\d+))?$/i.exec(text) ?? [];
  if (whole === undefined) return undefined;
  return shortest({ digits: BigInt(whole + fraction), exponent: Number(power) - fraction.length });
}

/** The one form of a number whose digits do not end in 0. */
export function shortest({ digits, exponent }: Decimal): Decimal {
  if (digits === 0n) return { digits, exponent: 0 };
  if (digits % 10n !== 0n) return { digits, exponent };
  const text = String(digits);
  let end = text.length;
  while (text[end - 1] === "0") end--;
  return { digits: BigInt(text.slice(0, end)), exponent: exponent + text.length - end };
}

/** The digits of both numbers under one exponent, and that exponent. */
export function aligned(a: Decimal, b: Decimal): [bigint, bigint, number] {
  const exponent = Math.min(a.exponent, b.exponent);
  const scaled = (it: Decimal): bigint => it.digits * 10n ** BigInt(it.exponent - exponent);
  return [scaled(a), scaled(b), exponent];
}

export function floorDivide(a: bigint, b: bigint): bigint {
  return (a - (((a % b) + b) % b)) / b;
}

/** `round` takes a half to the even neighbour. */
export function rounded(number: Decimal, how: Rounding): bigint {
  const [digits, one] = aligned(number, { digits: 1n, exponent: 0 });
  const floor = floorDivide(digits, one);
  const twice = 2n * (digits - floor * one);
  const isNearerUp = twice > one || (twice === one && floor % 2n !== 0n);
  const isUp = { floor: false, ceil: true, truncate: digits < 0n, round: isNearerUp }[how];
  return twice !== 0n && isUp ? floor + 1n : floor;
}

export function toDouble({ digits, exponent }: Decimal): number {
  return Number(`${digits}e${exponent}`);
}

/** With so many digits after the point. */
export function fixed({ digits, exponent }: Decimal, places: number): string {
  const scaled = rounded({ digits: digits < 0n ? -digits : digits, exponent: exponent + places }, "round");
  const text = String(scaled).padStart(places + 1, "0");
  return (digits < 0n ? "-" : "") + (places === 0 ? text : `${text.slice(0, -places)}.${text.slice(-places)}`);
}

/** As Haskell shows a double. */
export function showFraction(number: Decimal): string {
  const double = toDouble(number);
  const isPlain = Math.abs(double) >= 0.1 && Math.abs(double) < 1e7;
  return (isPlain ? String(double) : double.toExponential().replace("+", "")).replace(/^-?\d+(?=e|$)/, "$&.0");
}
