import { hullOf } from "../../../policy/expression.js";
import type { Range } from "../../../spec/integers.js";
import { Ranges } from "./ranges.js";
import { type Addend, type Bool, constant, type Int, keyOf, type Operation, type Varying } from "./term.js";

const zero = Ranges.only([0]);

export function domainOf(term: Int): Ranges {
  return term.kind === "constant" ? Ranges.between(term.value, term.value) : term.domain;
}

/** The sum of each term times its factor, and the offset. */
export function linear(terms: readonly (readonly [factor: bigint, term: Int])[], start = 0n): Int {
  const factors = new Map<Varying, bigint>();
  let offset = start;
  for (const [outer, int] of terms) {
    if (int.kind === "constant") offset += outer * int.value;
    else if (int.kind !== "sum") factors.set(int, (factors.get(int) ?? 0n) + outer);
    else {
      offset += outer * int.offset;
      for (const { factor, term } of int.addends) factors.set(term, (factors.get(term) ?? 0n) + outer * factor);
    }
  }
  const addends = [...factors]
    .flatMap(([term, factor]) => (factor === 0n ? [] : { factor, term }))
    .sort((a, b) => a.term.id - b.term.id);
  const [first, second] = addends;
  if (first === undefined) return constant(offset);
  if (second === undefined && first.factor === 1n && offset === 0n) return first.term;
  const { table } = first.term;
  return table.intern<Varying>(`+${offset} ${addends.map((it) => `${it.factor}*${it.term.id}`).join()}`, (id) => {
    const { min, max } = sumRange(addends, domainOf);
    const all = Ranges.between(min, max);
    const domain = (isGapOfEntities(addends) ? all.minus(zero) : all).shifted(offset);
    return { kind: "sum", id, table, domain, addends, offset };
  });
}

function isGapOfEntities([a, b, more]: readonly Addend[]): boolean {
  return a?.term.kind === "entity" && b?.term.kind === "entity" && a.factor === -b.factor && more === undefined;
}

export function add(left: Int, right: Int, factor = 1n): Int {
  return linear([
    [1n, left],
    [factor, right],
  ]);
}

export function subtract(left: Int, right: Int): Int {
  return add(left, right, -1n);
}

/** Bitwise operators see a negative integer in two's complement. */
export function operate(kind: Operation["kind"], a: Int, b: Int): Int {
  if (a.kind !== "constant")
    return b.kind !== "constant" && b.id < a.id ? operation(kind, b, a) : operation(kind, a, b);
  return b.kind === "constant" ? constant(calculate(kind, a.value, b.value)) : operation(kind, b, a);
}

function calculate(kind: Operation["kind"], a: bigint, b: bigint): bigint {
  return kind === "product" ? a * b : kind === "bitAnd" ? a & b : a | b;
}

function operation(kind: Operation["kind"], left: Varying, right: Int): Int {
  if (right.kind === "constant" && kind === "product") return linear([[right.value, left]]);
  const { min, max } = operationRange(kind, left.domain, domainOf(right));
  if (min === max) return constant(min);
  const { table } = left;
  return table.intern<Varying>(`${kind}${left.id} ${keyOf(right)}`, (id) => {
    return { kind, id, table, domain: Ranges.between(min, max), left, right };
  });
}

export function select(condition: Bool, then: Int, otherwise: Int): Int {
  if (typeof condition === "boolean") return condition ? then : otherwise;
  const [a, b] = [keyOf(then), keyOf(otherwise)];
  if (a === b) return then;
  const { table } = condition;
  return table.intern<Varying>(`?${condition.id} ${a} ${b}`, (id) => {
    return { kind: "select", id, table, domain: domainOf(then).union(domainOf(otherwise)), condition, then, otherwise };
  });
}

/** 1 or 0. */
export function bitOf(condition: Bool): Int {
  return select(condition, constant(1), constant(0));
}

export function sumRange(addends: readonly Addend[], rangeOf: (term: Varying) => Range): Range {
  let [min, max] = [0n, 0n];
  for (const { factor, term } of addends) {
    const range = rangeOf(term);
    min += factor * (factor > 0n ? range.min : range.max);
    max += factor * (factor > 0n ? range.max : range.min);
  }
  return { min, max };
}

export function operationRange(kind: Operation["kind"], a: Range, b: Range): Range {
  const corners = [a.min, a.max].flatMap((x) => [b.min, b.max].map((y) => calculate(kind, x, y)));
  if (kind === "product" || (a.min === a.max && b.min === b.max))
    return hullOf(corners.map((value) => ({ min: value, max: value })));
  const hull = hullOf([a, b]);
  const span = 1n << BigInt(widthOf(hull) - 1);
  const masks = kind === "bitAnd" ? [a, b].filter(({ min }) => min >= 0n) : [];
  if (masks.length > 0) return { min: 0n, max: masks.reduce((least, { max }) => (max < least ? max : least), span) };
  return { min: hull.min < 0n ? -span : a.min > b.min ? a.min : b.min, max: span - 1n };
}

/** How many bits hold each of its values in two's complement. */
export function widthOf({ min, max }: Range): number {
  return Math.max(...[min, max].map((value) => (value < 0n ? ~value : value).toString(2).length)) + 1;
}
