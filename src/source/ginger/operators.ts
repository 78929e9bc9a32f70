import type { Span } from "../../diagnostics/span.js";
import type { Run } from "./run.js";
import {
  asInteger,
  entriesOf,
  integerOf,
  is,
  isNothing,
  isText,
  itemsOf,
  keyOf,
  list,
  mismatch,
  tellApart,
  textOf,
  type Value,
} from "./values.js";

export function equals(run: Run, a: Value, b: Value): boolean {
  run.step();
  tellApart(run, a, b);
  tellApart(run, b, a);
  if (isNothing(a) || isNothing(b)) return [a, b].every((it) => isNothing(it) || it === "" || it === false);
  if (is(a, "list") && is(b, "list")) {
    const same = (item: Value, index: number): boolean => equals(run, item, b.items[index] ?? null);
    return a.items.length === b.items.length && run.nested(() => a.items.every(same));
  }
  if (is(a, "dictionary") && is(b, "dictionary")) {
    const same = ([key, item]: [string, Value]): boolean =>
      b.entries.has(run.key(key)) && equals(run, item, b.entries.get(key) ?? null);
    return a.entries.size === b.entries.size && run.nested(() => [...entriesOf(run, a)].every(same));
  }
  if (typeof a === "bigint" || typeof b === "bigint") return asInteger(run, a) === asInteger(run, b);
  // A definition without a value is `true`, which CMake and the vendor's manual write as `TRUE`.
  const spelt = (it: Value): Value => (typeof it === "boolean" ? String(it).toUpperCase() : it);
  const [left, right] = [spelt(a), spelt(b)];
  return isText(left) && isText(right) && textOf(run, left) === textOf(run, right);
}

/** Integers by value, other text by its code units. */
export function order(run: Run, a: Value, b: Value): number {
  run.step();
  const isNumeric = !isText(a) || !isText(b) || (asInteger(run, a) !== undefined && asInteger(run, b) !== undefined);
  const [left, right] = isNumeric ? [integerOf(run, a), integerOf(run, b)] : [textOf(run, a), textOf(run, b)];
  return left < right ? -1 : left > right ? 1 : 0;
}

export function contains(run: Run, whole: Value, part: Value): boolean {
  if (isText(whole)) return !isNothing(part) && textOf(run, whole).includes(keyOf(run, part));
  if (is(whole, "dictionary")) return !isNothing(part) && whole.entries.has(keyOf(run, part));
  return itemsOf(run, whole).some((item) => equals(run, item, part));
}

/** Every binary operator but `and` and `or`, which do not always evaluate both sides. */
export function operate(run: Run, operator: string, a: Value, b: Value): Value {
  switch (operator) {
    case "==":
    case "!=":
      return equals(run, a, b) === (operator === "==");
    case "in":
    case "not":
      return contains(run, b, a) === (operator === "in");
    case "<":
    case ">=":
      return order(run, a, b) < 0 === (operator === "<");
    case ">":
    case "<=":
      return order(run, a, b) > 0 === (operator === ">");
  }
  if (operator === "+" && is(a, "list")) return list(itemsOf(run, a).concat(itemsOf(run, b)));
  if (operator === "~" || (operator === "+" && isText(a) && isText(b))) return textOf(run, a) + textOf(run, b);
  const result = calculate(run, operator, integerOf(run, a), integerOf(run, b));
  return result >= -(2n ** 63n) && result < 2n ** 64n ? result : run.fail("the result does not fit 64 bits");
}

function calculate(run: Run, operator: string, a: bigint, b: bigint): bigint {
  if (operator === "+") return a + b;
  if (operator === "-") return a - b;
  if (operator === "*") return a * b;
  if (b === 0n) run.fail("division by zero");
  const remainder = ((a % b) + b) % b;
  if (operator === "/" && remainder !== 0n) run.fail(`${a} / ${b} is not an integer`, "`//` rounds down");
  return operator === "%" ? remainder : (a - remainder) / b;
}

/** A field or an element. One that is not there is undefined. */
export function itemOf(run: Run, whole: Value, key: Value, span: Span): Value {
  if (is(whole, "undefined")) return whole;
  const name = keyOf(run, key);
  let item: Value | undefined;
  if (is(whole, "dictionary")) item = whole.entries.get(name);
  else if (is(whole, "list")) item = whole.items.at(Number(integerOf(run, key)));
  else if (whole !== null) mismatch(run, whole, "a list or a dictionary");
  return item === undefined ? { kind: "undefined", name, isVariable: false, span } : item;
}

/** A bound that is `null` is the start or the end. */
export function sliceOf(run: Run, whole: Value, from: Value, to: Value): Value {
  const [start, end] = [from, to].map((bound) => (bound === null ? undefined : Number(integerOf(run, bound))));
  return isText(whole) ? textOf(run, whole).slice(start, end) : list(itemsOf(run, whole).slice(start, end));
}
