import type { Span } from "../../diagnostics/span.js";
import { rounded, type Rounding } from "./decimal.js";
import { numberOf } from "./numbers.js";
import type { Run } from "./run.js";
import {
  dictionary,
  entriesOf,
  is,
  isNothing,
  isText,
  isTrue,
  itemsOf,
  keyOf,
  lettersOf,
  list,
  orderedEntries,
  textOf,
  type Value,
} from "./values.js";

function positionOf(run: Run, value: Value, how: Rounding): number | undefined {
  const number = numberOf(run, value);
  return number && Number(rounded(number, how));
}

/** The field or element that Ginger finds. */
export function lookUp(run: Run, whole: Value, key: Value): Value | undefined {
  if (is(whole, "list")) return whole.items[positionOf(run, key, "floor") ?? -1];
  const fields = is(whole, "dictionary") ? whole.entries : is(whole, "function") ? whole.fields : undefined;
  return fields?.get(keyOf(run, key));
}

/** A field or an element. One that is not there is undefined. */
export function itemOf(run: Run, whole: Value, key: Value, span: Span): Value {
  if (is(whole, "undefined")) return whole;
  const found = lookUp(run, whole, key);
  if (found !== undefined) return found;
  const items = isText(whole) ? lettersOf(run, textOf(run, whole)) : is(whole, "list") ? whole.items : undefined;
  const position = items && positionOf(run, key, "floor");
  const item = typeof position === "number" ? items?.at(position) : undefined;
  if (item === undefined)
    return is(key, "undefined") ? key : { kind: "undefined", name: keyOf(run, key), of: "field", span };
  if (isText(whole)) run.notGinger("an index into text", "write `a[start:1]`", span);
  else run.notGinger("a negative index", "write `a[-1:][0]`", span);
  return item;
}

/** From `start`, which counts from the end if negative. `limit` is a length, or as in Jinja an end. */
export function sliceOf(run: Run, whole: Value, start: Value, limit: Value, meaning: "length" | "end"): Value {
  const [from = 0, to] = [start, limit].map((bound) => positionOf(run, bound, "round"));
  const cut = <T extends { slice(start?: number, end?: number): T }>(all: T): T =>
    meaning === "end" ? all.slice(from, to) : all.slice(from).slice(0, to === undefined ? to : Math.max(0, to));
  if (is(whole, "dictionary")) return dictionary(cut([...orderedEntries(run, whole)]), true);
  if (is(whole, "list")) return list(cut(itemsOf(run, whole)));
  const letters = lettersOf(run, textOf(run, whole));
  return typeof letters === "string" ? cut(letters) : cut(letters).join("");
}

/** `~`: two lists make a list, two dictionaries a dictionary, and anything else text. */
export function concatenate(run: Run, a: Value, b: Value): Value {
  if (is(a, "list") && is(b, "list")) return list(itemsOf(run, a).concat(itemsOf(run, b)));
  if (is(a, "dictionary") && is(b, "dictionary")) {
    const twice = [...entriesOf(run, b).keys()].find((key) => a.entries.has(key));
    if (twice !== undefined) run.fail(`duplicate key \`${twice}\``);
    return dictionary([...entriesOf(run, a), ...b.entries], a.isUnordered === true || b.isUnordered === true);
  }
  const text = textOf(run, a) + textOf(run, b);
  const isNull = isNothing(a) || isNothing(b);
  if (text === "") return isNull ? null : text;
  if (!isNull && (isTrue(run, a) || isTrue(run, b))) return text;
  return { kind: "output", pieces: [{ text, span: run.at }], counts: isNull ? null : false };
}
