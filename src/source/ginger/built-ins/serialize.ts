import { rounded, showFraction } from "../decimal.js";
import { numberOf } from "../numbers.js";
import type { Run } from "../run.js";
import { entriesOf, is, isNothing, isTrue, itemsOf, orderedEntries, sortedBy, textOf, type Value } from "../values.js";

function quoted(run: Run, text: string): string {
  run.characters(text.length * 6);
  return JSON.stringify(text);
}

/** Text that spells a number is written as that number. Keys are sorted. */
export function json(run: Run, root: Value, pretty: Value): string {
  const write = (value: Value, margin: string | undefined): string => {
    if (isNothing(value)) return "null";
    if (typeof value === "boolean") return String(value);
    if (is(value, "function")) return '"<<function>>"';
    const inner = margin === undefined ? undefined : `${margin}    `;
    const enclose = (open: string, close: string, parts: readonly string[]): string => {
      const text = parts.map((part) => (inner ?? "") + part).join(",");
      const whole = open + text + (parts.length > 0 ? (margin ?? "") : "") + close;
      run.characters(whole.length);
      return whole;
    };
    const child = (it: Value): string => {
      run.characters(inner?.length ?? 0);
      return run.nested(() => write(it, inner));
    };
    if (is(value, "list")) return enclose("[", "]", itemsOf(run, value).map(child));
    if (is(value, "dictionary")) {
      const entries = sortedBy(run, [...entriesOf(run, value)], ([key]) => key);
      const colon = inner === undefined ? ":" : ": ";
      return enclose(
        "{",
        "}",
        entries.map(([key, it]) => quoted(run, key) + colon + child(it)),
      );
    }
    const number = numberOf(run, value);
    if (number === undefined) return quoted(run, textOf(run, value));
    return number.exponent < 0 ? showFraction(number) : String(rounded(number, "floor"));
  };
  return write(root, isTrue(run, pretty) ? "\n" : undefined);
}

/** Ginger's form for debugging. It spells fractions and rare characters as Haskell does, so those are refused. */
export function show(run: Run, value: Value): string {
  const child = (it: Value): string => run.nested(() => show(run, it));
  const paid = (text: string): string => textOf(run, text);
  const plain = (text: string): string =>
    /[^ -~\n\t\r]/.test(text) ? run.fail("`show` is supported only for printable ASCII") : quoted(run, text);
  if (isNothing(value)) return "null";
  if (is(value, "function")) return "<<function>>";
  if (is(value, "list")) return paid(`[${itemsOf(run, value).map(child).join(", ")}]`);
  if (is(value, "dictionary")) {
    return paid(`{${Array.from(orderedEntries(run, value), ([key, it]) => `${plain(key)}: ${child(it)}`).join(", ")}}`);
  }
  const number = numberOf(run, value);
  if (number === undefined) return plain(textOf(run, value));
  return number.exponent < 0 ? run.fail("`show` is not supported for fractions") : String(rounded(number, "floor"));
}
