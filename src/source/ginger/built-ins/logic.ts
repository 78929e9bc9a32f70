import { equals, isIn, isOrdered, isWithin, type Ordering } from "../compare.js";
import { rounded, type Rounding } from "../decimal.js";
import { type Arithmetic, calculate, negated, numberOf, numberValue } from "../numbers.js";
import type { Run } from "../run.js";
import { type Callable, is, isNothing, isText, isTrue, somethingElse, type Value } from "../values.js";
import { aliases, leading, type Table, variadic } from "./define.js";

const arithmetic = (operator: Arithmetic): Callable => variadic((run, all) => calculate(run, operator, all));

const ordering = (operator: Ordering): Callable =>
  variadic(
    (run, all) => all.length > 0 && all.slice(1).every((it, at) => isOrdered(run, operator, all[at] ?? null, it)),
  );

const rounding = (how: Rounding): Callable =>
  leading(1, (run, it) => {
    const number = numberOf(run, it);
    if (number) return rounded(number, how);
    return run.differ<Value>(0n, somethingElse, [`Ginger's \`${how}\` takes a number, and gives 0 for anything else`]);
  });

function remainderIs(run: Run, value: Value, divisor: Value, wanted: bigint): Value {
  const areWhole = [value, divisor].every((it) => (numberOf(run, it)?.exponent ?? -1) >= 0);
  return areWhole ? calculate(run, "%", [value, divisor]) === wanted : null;
}

const fallBack: Callable = (run, args) => {
  const all = args.map(({ value }) => value);
  const [value = null, other = "", whenFalse = false] = all;
  const isReplaced = isNothing(value) || (isTrue(run, whenFalse) && !isTrue(run, value));
  const problem = "Ginger's `default` gives the first of its arguments that is true, or else `null`";
  return run.differ(all.find((it) => isTrue(run, it)) ?? null, isReplaced ? other : value, [problem]);
};

function searching(run: Run, found: boolean, whole: Value, parts: readonly Value[]): boolean {
  if (!isText(whole) && !is(whole, "dictionary")) return found;
  const difference = [
    "Ginger's `in` does not search text, and its `contains` searches only lists",
    "use `regex.test`",
  ] as const;
  return run.differ(
    found,
    parts.every((it) => isWithin(run, it, whole)),
    difference,
  );
}

/** Ginger's functions on numbers and truth. */
export const logic = (): Table => ({
  sum: arithmetic("+"),
  difference: arithmetic("-"),
  product: arithmetic("*"),
  ratio: arithmetic("/"),
  int_ratio: arithmetic("//"),
  modulo: arithmetic("%"),
  floor: rounding("floor"),
  ceil: rounding("ceil"),
  truncate: rounding("truncate"),
  round: (run, args) => {
    const result = rounding("round")(run, args);
    return args.length < 2 ? result : run.differ(result, somethingElse, ["Ginger's `round` gives only integers"]);
  },
  abs: leading(1, (run, it) => {
    const number = numberOf(run, it);
    return number ? numberValue(run, number.digits < 0n ? negated(number) : number) : 0n;
  }),
  int: leading(2, (run, it, preset) => {
    const number = numberOf(run, it);
    if (number) return numberValue(run, { digits: rounded(number, "truncate"), exponent: 0 });
    return run.differ(null, preset ?? 0n, ["Ginger's `int` gives `null` for what is no number"]);
  }),
  num: leading(1, (run, it) => {
    const number = numberOf(run, it);
    return number ? numberValue(run, number) : null;
  }),
  even: leading(1, (run, it) => remainderIs(run, it, 2n, 0n)),
  odd: leading(1, (run, it) => remainderIs(run, it, 2n, 1n)),
  divisibleby: leading(2, (run, it, divisor) => remainderIs(run, it, divisor, 0n)),
  any: variadic((run, all) => all.some((it) => isTrue(run, it))),
  all: variadic((run, all) => all.every((it) => isTrue(run, it))),
  ...aliases("default d", fallBack),
  ...aliases(
    "equals eq equalto",
    variadic((run, [first = null, ...rest]) => rest.every((it) => equals(run, first, it))),
  ),
  ...aliases(
    "nequals ne",
    variadic((run, [first = null, ...rest]) => rest.length === 0 || rest.some((it) => !equals(run, first, it))),
  ),
  ...aliases("less lessthan lt is_lt", ordering("<")),
  ...aliases("lessEquals le", ordering("<=")),
  ...aliases("greater greaterthan gt", ordering(">")),
  ...aliases("greaterEquals ge", ordering(">=")),
  in: leading(2, (run, part, whole) => searching(run, isIn(run, part, whole), whole, [part])),
  contains: variadic((run, [whole = null, ...parts]) =>
    searching(
      run,
      parts.every((it) => is(whole, "list") && isIn(run, it, whole)),
      whole,
      parts,
    ),
  ),
  iterable: leading(1, (_, it) => is(it, "list") || is(it, "dictionary")),
});
