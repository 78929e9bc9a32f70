import { aligned, type Decimal, shortest } from "./decimal.js";
import { numberOf, readNumber } from "./numbers.js";
import type { Run } from "./run.js";
import { entriesOf, is, isNothing, isText, isTrue, itemsOf, keyOf, textOf, type Value } from "./values.js";

export type Ordering = "<" | "<=" | ">" | ">=";

/** Ginger's loose equality. */
export function equals(run: Run, a: Value, b: Value): boolean {
  run.step();
  tellApart(run, a, b);
  tellApart(run, b, a);
  if (is(a, "function") || is(b, "function")) return false;
  if (is(a, "list") !== is(b, "list") || is(a, "dictionary") !== is(b, "dictionary")) return false;
  const [x, y] = [readNumber(run, a), readNumber(run, b)];
  if (x && y) {
    const same = isSameNumber(x, y);
    if (!isText(a) || !isText(b)) return same;
    return run.differ(same, textOf(run, a) === textOf(run, b), ["Ginger compares texts that spell numbers as numbers"]);
  }
  if (isNothing(a) || isNothing(b)) {
    const problem = "in Ginger, what has no value equals `false`, `0` and the empty text";
    const same = isTrue(run, a) === isTrue(run, b);
    return run.differ(same, isNothing(a) && isNothing(b), [problem, "compare with `null` to ask for no value"]);
  }
  if (typeof a === "boolean" || typeof b === "boolean") {
    const [flag, other] = typeof a === "boolean" ? [a, b] : [b, a];
    const text = textOf(run, other);
    const problem = "in Ginger, `true` equals `1` and `false` the empty text, and neither equals a word";
    const hint = "a definition without a value is `true`: test it with `if NAME`";
    return run.differ(flag === false && text === "", text === (flag === true ? "TRUE" : "FALSE"), [problem, hint]);
  }
  const same = run.deciding(true, () => textOf(run, a) === textOf(run, b));
  if (!is(a, "list") && !is(a, "dictionary")) return same;
  return run.differ(same, isSame(run, a, b), ["Ginger compares lists and dictionaries by the text that they print"]);
}

function isSameNumber(a: Decimal, b: Decimal): boolean {
  const [x, y] = a.exponent === b.exponent ? [a, b] : [shortest(a), shortest(b)];
  return x.digits === y.digits && x.exponent === y.exponent;
}

/** Jinja's equality, part by part. */
function isSame(run: Run, a: Value, b: Value): boolean {
  return run.nested(() => {
    if (is(a, "list") && is(b, "list")) {
      return a.items.length === b.items.length && a.items.every((it, at) => isSame(run, it, b.items[at] ?? null));
    }
    if (!is(a, "dictionary") || !is(b, "dictionary")) return equals(run, a, b);
    const has = ([key, it]: [string, Value]): boolean =>
      b.entries.has(key) && isSame(run, it, b.entries.get(key) ?? null);
    return a.entries.size === b.entries.size && [...entriesOf(run, a)].every(has);
  });
}

/** Catches what the survey of the template cannot see: a comparison with a value that was computed. */
function tellApart(run: Run, value: Value, other: Value): void {
  if (!is(value, "undefined") || value.of !== "variable") return;
  if (isText(other) || typeof other === "bigint") run.open.tellApart(value.name, textOf(run, other));
}

/** False unless both are numbers. */
export function isOrdered(run: Run, operator: Ordering, a: Value, b: Value): boolean {
  run.step();
  const holds = <T>(x: T, y: T): boolean => (x === y ? operator.endsWith("=") : x < y === operator.startsWith("<"));
  const [x, y] = [numberOf(run, a), numberOf(run, b)];
  const [left, right] = x && y ? aligned(x, y) : [];
  const result = left !== undefined && holds(left, right);
  if (!isText(a) || !isText(b)) return result;
  const problem = "Ginger orders texts only as the numbers that they spell, and other texts not at all";
  return run.differ(result, holds(textOf(run, a), textOf(run, b)), [problem]);
}

/** Among a list's items or a dictionary's keys. */
export function isIn(run: Run, part: Value, whole: Value): boolean {
  if (is(whole, "dictionary")) return whole.entries.has(keyOf(run, part));
  return is(whole, "list") && itemsOf(run, whole).some((item) => equals(run, part, item));
}

/** Jinja's `in`, which also searches text. */
export function isWithin(run: Run, part: Value, whole: Value): boolean {
  return isText(whole) ? !isNothing(part) && textOf(run, whole).includes(keyOf(run, part)) : isIn(run, part, whole);
}
