import { limits } from "../../limits.js";
import { type Decimal, fixed, rounded } from "../decimal.js";
import { numberOf } from "../numbers.js";
import type { Run } from "../run.js";
import { lettersOf, textOf, type Value } from "../values.js";

const radixes: Readonly<Record<string, number>> = { d: 10, i: 10, u: 10, x: 16, X: 16, o: 8, b: 2 };

interface Conversion {
  readonly flags: string;
  readonly precision: number | undefined;
  readonly letter: string;
}

/** Haskell's `printf`, for texts, integers and `%f`. */
export function printf(run: Run, [format = null, ...args]: readonly Value[]): Value {
  if (args.length === 0) return format;
  let used = 0;
  const convert = (whole: string, flags: string, width: string, places: string | undefined, letter: string): string => {
    run.step(4);
    if (whole === "%%") return "%";
    if (!/[sfdiuxXob]/.test(letter)) run.fail(`the conversion \`${whole}\` is not supported`);
    const value = args[used++];
    if (value === undefined) return run.fail("too few arguments for the format");
    const precision = places === undefined ? undefined : Number(places);
    run.step(Number(width) + (precision ?? 0));
    const [sign, text] =
      letter === "s" ? ["", textFor(run, value, precision)] : signed(run, value, { flags, precision, letter });
    const room = Math.max(0, Number(width) - sign.length - lettersOf(run, text).length);
    if (flags.includes("-")) return sign + text + " ".repeat(room);
    const padsWithZeros = flags.includes("0") && (precision === undefined || !(letter in radixes));
    return padsWithZeros ? sign + "0".repeat(room) + text : " ".repeat(room) + sign + text;
  };
  const result = textOf(run, format).replace(/%([-+ 0]{0,9})(\d{0,9})(?:\.(\d{0,9}))?([^]?)/g, convert);
  return used < args.length ? run.fail("too many arguments for the format") : result;
}

function textFor(run: Run, value: Value, precision: number | undefined): string {
  const text = textOf(run, value);
  return run.differ(text, text.slice(0, precision), ["in Ginger, a precision does not cut a text"]);
}

function signed(run: Run, value: Value, conversion: Conversion): [sign: string, digits: string] {
  const number = numberOf(run, value);
  if (number === undefined)
    run.surprise([`Ginger formats \`${textOf(run, value).slice(0, 40)}\`, which is no number, as 0`]);
  const text = numeral(run, number ?? { digits: 0n, exponent: 0 }, conversion);
  if (text.startsWith("-")) return ["-", text.slice(1)];
  const isSigned = "dif".includes(conversion.letter);
  return [["+", " "].find((it) => isSigned && conversion.flags.includes(it)) ?? "", text];
}

function numeral(run: Run, number: Decimal, { precision, letter }: Conversion): string {
  if (letter === "f") {
    run.within(limits.templateKey, precision ?? 0, "the precision of a number");
    if (precision !== undefined) return fixed(number, precision);
    return run.differ(fixed(number, Math.max(1, -number.exponent)), fixed(number, 6), [
      "Ginger's `%f` prints only the digits that it needs",
    ]);
  }
  const whole = run.differ(rounded(number, "round"), rounded(number, "truncate"), [
    "Ginger rounds a number that it formats as an integer",
  ]);
  if (whole < 0n && !"di".includes(letter)) run.fail(`\`%${letter}\` cannot format a negative number`);
  const digits = (whole < 0n ? -whole : whole).toString(radixes[letter]).padStart(precision ?? 0, "0");
  return (whole < 0n ? "-" : "") + (letter === "X" ? digits.toUpperCase() : digits);
}
