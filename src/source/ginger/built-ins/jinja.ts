import { isOrdered } from "../compare.js";
import { integerOf, numberOf } from "../numbers.js";
import type { Run } from "../run.js";
import {
  type Callable,
  is,
  isText,
  itemsOf,
  joined,
  keyOf,
  list,
  sortedBy,
  textOf,
  type Value,
  writtenEntries,
} from "../values.js";
import { leading, named, type Table } from "./define.js";

/** Numbers by value, and anything else by its text, whatever the case. */
export function inJinjaOrder(run: Run, items: readonly Value[], isReversed = false): Value[] {
  if (items.some((it) => isText(it) || numberOf(run, it) === undefined)) {
    return sortedBy(run, items, (it) => run.deciding(true, () => textOf(run, it)).toLowerCase(), isReversed);
  }
  const precedes = (a: Value, b: Value): number => Number(isOrdered(run, isReversed ? ">" : "<", a, b));
  return items.toSorted((a, b) => precedes(b, a) - precedes(a, b));
}

function range(run: Run, first: Value, second: Value, third: Value): Value {
  const [from, to] = second === null ? [0n, integerOf(run, first)] : [integerOf(run, first), integerOf(run, second)];
  const stride = third === null ? 1n : integerOf(run, third);
  if (stride === 0n) run.fail("the step of a range cannot be 0");
  const length = Math.max(0, Number((to - from + stride - (stride > 0n ? 1n : -1n)) / stride));
  run.step(length);
  return list(Array.from({ length }, (_, index) => from + BigInt(index) * stride));
}

const unary = (apply: (run: Run, value: Value) => Value): Callable => named(["value"], apply);
const withText = (apply: (text: string, part: string) => Value): Callable =>
  named(["value", "text"], (run, it, part) => apply(textOf(run, it), textOf(run, part)));

const element = (index: number, isSorted = false): Callable =>
  unary((run, it) => {
    // Definitions are text, so here text that spells a number serves as one.
    const items = itemsOf(run, it);
    const areNumbers = isSorted && items.every((item) => numberOf(run, item));
    const pick = (a: Value, b: Value): Value => (isOrdered(run, index === 0 ? "<" : ">", b, a) ? b : a);
    const item =
      areNumbers && items.length > 0 ? items.reduce(pick) : (isSorted ? inJinjaOrder(run, items) : items).at(index);
    return item === undefined ? { kind: "undefined", name: String(index), of: "field", span: run.at } : item;
  });

/** What Jinja has and Ginger lacks. */
export const jinjaFunctions = (): Table => ({
  range: named(["value", "end", "step"], range),
  join: named(["value", "separator"], (run, it, separator) => joined(run, itemsOf(run, it), textOf(run, separator))),
  first: element(0),
  last: element(-1),
  min: element(0, true),
  max: element(-1, true),
  list: unary((run, it) => list(itemsOf(run, it))),
  unique: unary((run, it) => list([...new Map(itemsOf(run, it).map((x) => [keyOf(run, x), x])).values()])),
  keys: unary((run, it) => list(writtenEntries(run, it).map(([key]) => key))),
  values: unary((run, it) => list(writtenEntries(run, it).map(([, value]) => value))),
  items: unary((run, it) => ({ kind: "list", items: writtenEntries(run, it).map(list), arePairs: true })),
  startswith: withText((text, part) => text.startsWith(part)),
  endswith: withText((text, part) => text.endsWith(part)),
  trim: unary((run, it) => textOf(run, it).trim()),
});

const kindTest = (test: (value: Value) => boolean): Callable => leading(1, (_, it) => test(it));

/** What may follow `is` in Jinja, and is no function of Ginger's. */
export const jinjaTests = (): Table => ({
  defined: kindTest((it) => !is(it, "undefined")),
  undefined: kindTest((it) => is(it, "undefined")),
  none: kindTest((it) => it === null),
  string: kindTest(isText),
  number: kindTest((it) => typeof it === "bigint" || is(it, "fraction")),
  mapping: kindTest((it) => is(it, "dictionary")),
});
