import { lookUp, sliceOf } from "../parts.js";
import { type Run, Thrown } from "../run.js";
import {
  callable,
  dictionary,
  entriesOf,
  type Given,
  is,
  isNothing,
  isText,
  isTrue,
  itemsOf,
  joined,
  keyOf,
  lettersOf,
  list,
  sortedBy,
  textOf,
  type Value,
} from "../values.js";
import { badArguments, functionOf, leading, named, type Table, unnamed, variadic } from "./define.js";
import { inJinjaOrder } from "./jinja.js";

function sort(run: Run, whole: Value, by: Value, reverse: Value): Value {
  const isReversed = isTrue(run, reverse);
  const entries = is(whole, "dictionary")
    ? [...entriesOf(run, whole)]
    : itemsOf(run, whole).map((it, index) => [String(index), it] as const);
  const sortKey = ([key, item]: readonly [string, Value]): Value => {
    if (isNothing(by)) return item;
    if (is(by, "function")) return functionOf(run, by)([{ value: item }]);
    if (by === "__key") return key;
    return (is(by, "list") ? itemsOf(run, by) : [by]).reduce((it, step) => lookUp(run, it, step) ?? null, item);
  };
  const sorted = sortedBy(run, entries, (it) => run.deciding(true, () => textOf(run, sortKey(it))), isReversed);
  if (is(whole, "dictionary")) return dictionary(sorted);
  const items = sorted.map(([, it]) => it);
  if (!isNothing(by) && typeof by !== "boolean") return list(items);
  const inJinja = inJinjaOrder(
    run,
    entries.map(([, it]) => it),
    isReversed || by === true,
  );
  if (inJinja.every((it, index) => it === items[index])) return list(items);
  const problem =
    "Ginger's `sort` orders by text, capitals first and `10` before `9`, and its second parameter is `by`";
  return run.differ(list(items), list(inJinja), [problem]);
}

function dictSort(run: Run, whole: Value, isCaseSensitive: Value, by: Value): Value {
  const part = keyOf(run, by);
  if (!["key", "value", "val"].includes(part)) badArguments(run, "`by` must be `key` or `value`");
  const sortKey = ([key, item]: [string, Value]): string => {
    const text = textOf(run, part === "key" ? key : item);
    return isTrue(run, isCaseSensitive) ? text : text.toUpperCase();
  };
  return dictionary(sortedBy(run, [...entriesOf(run, whole)], sortKey));
}

function map(run: Run, whole: Value, change: Value, attribute: Value): Value {
  if (isText(change))
    run.surprise(["Ginger's `map` takes a function, and makes nothing of its name", "drop the quotes"]);
  const apply = (value: Value): Value =>
    is(change, "function") ? functionOf(run, change)([{ value }]) : (lookUp(run, value, keyOf(run, attribute)) ?? null);
  if (!is(whole, "dictionary")) return isNothing(whole) ? null : list(itemsOf(run, whole).map(apply));
  return dictionary(
    Array.from(entriesOf(run, whole), ([key, it]) => [key, apply(it)]),
    true,
  );
}

/** The first items of all the lists, then the second, to the end of the shortest. */
function rows(run: Run, lists: readonly Given[]): Given[][] {
  const columns = lists.map(({ value }) => itemsOf(run, value));
  const length = columns.reduce((least, it) => Math.min(least, it.length), columns[0]?.length ?? 0);
  return Array.from({ length }, (_, row) => lists.map(({ name }, at) => ({ name, value: columns[at]?.[row] ?? null })));
}

function reverse(run: Run, whole: Value): Value {
  if (!isText(whole)) return list(itemsOf(run, whole).toReversed());
  const text = textOf(run, whole);
  run.step(text.length);
  run.notGinger("`reverse` of a text");
  return Array.from(text).reverse().join("");
}

/** Ginger's functions on lists, dictionaries and functions. */
export const collections = (): Table => ({
  length: leading(1, (run, it) => {
    if (is(it, "list")) return BigInt(it.items.length);
    return BigInt(is(it, "dictionary") ? it.entries.size : isNothing(it) ? 0 : lettersOf(run, textOf(run, it)).length);
  }),
  slice: named(["slicee", "start", "length"], (run, whole, start, length) =>
    sliceOf(run, whole, start, length, "length"),
  ),
  reverse: named(["reversee"], reverse),
  sort: named(["sortee", "by", "reverse"], sort),
  dictsort: named(["dict", "case_sensitive", "by"], dictSort, { by: "key" }),
  map: named(["collection", "function", "attribute"], map),
  filter: (run, [whole, test, ...rest]) => {
    if (test === undefined) return whole?.value ?? null;
    const holds = functionOf(run, test.value);
    return list(itemsOf(run, whole?.value ?? null).filter((value) => isTrue(run, holds([{ value }, ...rest]))));
  },
  zip: (run, lists) => list(rows(run, lists).map((row) => list(row.map(({ value }) => value)))),
  zipwith: (run, [first, ...lists]) =>
    list(rows(run, lists).map(functionOf(run, first?.value ?? null, "ArgumentsError"))),
  apply: (run, [first, items, ...rest]) =>
    first && items
      ? functionOf(run, first.value, "ArgumentsError")([...unnamed(itemsOf(run, items.value)), ...rest])
      : null,
  partial: (run, [first, ...given]) => {
    const call = functionOf(run, first?.value ?? null, "ArgumentsError");
    return callable((_, rest) => call([...given, ...rest]));
  },
  compose: variadic((run, all) => {
    const [last = badArguments(run, "`compose` needs a function"), ...others] = all
      .map((it) => functionOf(run, it))
      .reverse();
    return callable((_, args) => others.reduce((value, call) => call([{ value }]), last(args)));
  }),
  throw: variadic((run, all) => {
    throw new Thrown(run, "RuntimeError", joined(run, all, ""));
  }),
});
