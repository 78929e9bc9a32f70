import { limits } from "../limits.js";
import { contains, equals, itemOf, operate, order } from "./operators.js";
import type { Run } from "./run.js";
import {
  entriesOf,
  integerOf,
  is,
  isNothing,
  isText,
  isTrue,
  itemsOf,
  joined,
  keyOf,
  list,
  textOf,
  type Value,
} from "./values.js";

export interface BuiltIn {
  /** Those that end in `?` are optional, and `null` when left out. */
  readonly parameters: readonly string[];
  readonly apply: (run: Run, ...args: Value[]) => Value;
}

function define(parameters: readonly string[], apply: BuiltIn["apply"]): BuiltIn {
  return { parameters: ["value", ...parameters], apply };
}

const onText = (apply: (text: string) => Value): BuiltIn => define([], (run, it) => apply(textOf(run, it)));
const withText = (apply: (text: string, part: string) => Value): BuiltIn =>
  define(["text"], (run, it, part) => apply(textOf(run, it), textOf(run, part)));
const kindTest = (test: (value: Value) => boolean): BuiltIn => define([], (_, it) => test(it));
const element = (index: bigint): BuiltIn => define([], (run, it) => itemOf(run, it, index, run.at));
const extreme = (index: bigint): BuiltIn => define([], (run, it) => itemOf(run, list(sorted(run, it)), index, run.at));

function sorted(run: Run, value: Value): Value[] {
  return itemsOf(run, value).toSorted((a, b) => order(run, a, b));
}

function split(run: Run, text: string, separator: string | RegExp): string[] {
  const parts = text.split(separator, limits.templateSteps + 1);
  run.step(parts.length);
  return parts;
}

function range(run: Run, first: Value, second: Value, third: Value): Value {
  const [from, to] = second === null ? [0n, integerOf(run, first)] : [integerOf(run, first), integerOf(run, second)];
  const stride = third === null ? 1n : integerOf(run, third);
  if (stride === 0n) run.fail("the step of a range cannot be 0");
  const length = Math.max(0, Number((to - from + stride - (stride > 0n ? 1n : -1n)) / stride));
  run.step(length);
  return list(Array.from({ length }, (_, index) => from + BigInt(index) * stride));
}

const length = define([], (run, it) => {
  return BigInt(isText(it) ? textOf(run, it).length : is(it, "dictionary") ? it.entries.size : sizeOfList(run, it));
});

function sizeOfList(run: Run, value: Value): number {
  return (is(value, "list") ? value.items : itemsOf(run, value)).length;
}

const fallBack = define(["default_value", "boolean?"], (run, it, other, whenFalse) =>
  isNothing(it) || (isTrue(run, whenFalse) && !isTrue(run, it)) ? other : it,
);

/** Each can be written as a filter, `a | f(b)`, as a method, `a.f(b)`, or as a function, `f(a, b)`. */
export const functions: ReadonlyMap<string, BuiltIn> = new Map(
  Object.entries({
    abs: define([], (run, it) => (integerOf(run, it) < 0n ? -integerOf(run, it) : integerOf(run, it))),
    capitalize: onText((text) => text.charAt(0).toUpperCase() + text.slice(1).toLowerCase()),
    contains: define(["item"], contains),
    count: length,
    d: fallBack,
    default: fallBack,
    endswith: withText((text, part) => text.endsWith(part)),
    first: element(0n),
    int: define([], integerOf),
    // A loop with two variables takes the dictionary itself.
    items: define([], (run, it) => ({ kind: "dictionary", entries: entriesOf(run, it) })),
    join: define(["separator?"], (run, it, separator) => joined(run, itemsOf(run, it), textOf(run, separator))),
    keys: define([], (run, it) => list([...entriesOf(run, it).keys()])),
    last: element(-1n),
    length,
    list: define([], (run, it) => list(itemsOf(run, it))),
    lower: onText((text) => text.toLowerCase()),
    max: extreme(-1n),
    min: extreme(0n),
    range: define(["end?", "step?"], range),
    // Nothing is ever escaped, so these two have nothing to switch off.
    raw: define([], (_, it) => it),
    safe: define([], (_, it) => it),
    replace: define(["old", "new"], (run, it, old, replacement) =>
      joined(run, split(run, textOf(run, it), keyOf(run, old)), textOf(run, replacement)),
    ),
    reverse: define([], (run, it) => list(itemsOf(run, it).toReversed())),
    sort: define(["reverse?"], (run, it, down) =>
      list(isTrue(run, down) ? sorted(run, it).reverse() : sorted(run, it)),
    ),
    split: define(["separator?"], (run, it, separator) => {
      const text = separator === null ? textOf(run, it).trim() : textOf(run, it);
      return list(text === "" ? [] : split(run, text, separator === null ? /\s+/ : keyOf(run, separator)));
    }),
    startswith: withText((text, part) => text.startsWith(part)),
    str: onText((text) => text),
    string: onText((text) => text),
    sum: define([], (run, it) => itemsOf(run, it).reduce((total, item) => operate(run, "+", total, item), 0n)),
    trim: onText((text) => text.trim()),
    unique: define([], (run, it) => list([...new Map(itemsOf(run, it).map((x) => [keyOf(run, x), x])).values()])),
    upper: onText((text) => text.toUpperCase()),
    values: define([], (run, it) => list([...entriesOf(run, it).values()])),
  }),
);

/** What may follow `is`. */
export const tests: ReadonlyMap<string, BuiltIn> = new Map(
  Object.entries({
    defined: kindTest((it) => !is(it, "undefined")),
    divisibleby: define(["divisor"], (run, it, divisor) => operate(run, "%", it, divisor) === 0n),
    eq: define(["other"], equals),
    even: define([], (run, it) => integerOf(run, it) % 2n === 0n),
    iterable: kindTest((it) => is(it, "list") || is(it, "dictionary")),
    mapping: kindTest((it) => is(it, "dictionary")),
    none: kindTest((it) => it === null),
    number: kindTest((it) => typeof it === "bigint"),
    odd: define([], (run, it) => integerOf(run, it) % 2n !== 0n),
    string: kindTest(isText),
    undefined: kindTest((it) => is(it, "undefined")),
  }),
);
