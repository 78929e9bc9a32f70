import type { Span } from "../../diagnostics/span.js";
import type { SourceFile } from "../source-file.js";
import { type Decimal, showFraction } from "./decimal.js";
import type { Run } from "./run.js";

/** A run of output: the text of a file within a span, or text that the construct at a span made. */
export type Piece = { readonly span: Span } & ({ readonly file: SourceFile } | { readonly text: string });

export interface Given {
  readonly name?: string | undefined;
  readonly value: Value;
}

export type Callable = (run: Run, args: readonly Given[]) => Value;

export interface Dictionary {
  readonly kind: "dictionary";
  readonly entries: ReadonlyMap<string, Value>;
  /** The keys as a literal had them, which is their order in Jinja. */
  readonly written?: readonly string[];
  /** Ginger keeps this one in a hash table. */
  readonly isUnordered?: boolean;
}

/** No value is a JavaScript object whose properties a template could name. */
export type Value =
  | string
  | bigint
  | boolean
  | null
  | ({ readonly kind: "fraction" } & Decimal)
  /** A match prints as its `text`. A loop takes Jinja's `items()`, which `arePairs`, apart. */
  | { readonly kind: "list"; readonly items: readonly Value[]; readonly text?: string; readonly arePairs?: boolean }
  | Dictionary
  /**
   * What a macro printed. It keeps its pieces, so that diagnostics can point into the macro. Also text that `~` made
   * of false or null parts, which still `counts` as those.
   */
  | { readonly kind: "output"; readonly pieces: readonly Piece[]; readonly counts?: false | null }
  | { readonly kind: "function"; readonly call: Callable; readonly fields?: ReadonlyMap<string, Value> }
  | {
      readonly kind: "undefined";
      readonly name: string;
      readonly of: "variable" | "argument" | "field";
      readonly span: Span;
    };

type Compound = Extract<Value, object>;

/** Stands for a value of Jinja's of which it only matters that it is not Ginger's. */
export const somethingElse = "\uFFFD";

export function is<K extends Compound["kind"]>(value: Value, kind: K): value is Extract<Compound, { kind: K }> {
  return typeof value === "object" && value?.kind === kind;
}

export function isText(value: Value): boolean {
  return typeof value === "string" || is(value, "output");
}

export function isNothing(value: Value): boolean {
  return value === null || is(value, "undefined") || (is(value, "output") && value.counts === null);
}

export function list(items: readonly Value[]): Value {
  return { kind: "list", items };
}

export function dictionary(entries: Iterable<readonly [string, Value]>, isUnordered = false): Dictionary {
  return { kind: "dictionary", entries: new Map(entries), isUnordered };
}

export function callable(call: Callable): Value {
  return { kind: "function", call };
}

export function callOf(value: Value): Callable | undefined {
  return is(value, "function") ? value.call : undefined;
}

export function mismatch(run: Run, value: Value, expected: string, hint?: string): never {
  return run.fail(`expected ${expected}, found ${describe(value)}`, hint);
}

export function describe(value: Value): string {
  if (typeof value === "bigint") return "an integer";
  if (typeof value === "string" || is(value, "output")) return "text";
  if (typeof value === "boolean" || value === null) return `\`${String(value)}\``;
  return value.kind === "undefined" ? `\`${value.name}\`, which has no value` : `a ${value.kind}`;
}

export function isTrue(run: Run, value: Value): boolean {
  if (is(value, "list")) return value.items.length > 0;
  if (is(value, "dictionary")) return value.entries.size > 0;
  if (!is(value, "output")) return !is(value, "undefined") && Boolean(value);
  if (value.counts === undefined) return textOf(run, value) !== "";
  return run.differ(false, true, ["in Ginger, what `~` makes of a null part, or of false parts, is false"]);
}

export function textOf(run: Run, value: Value): string {
  if (value === null) return "";
  if (typeof value === "boolean") {
    const problem = "Ginger prints `true` as `1`, and `false` as nothing";
    return run.differ(value ? "1" : "", value ? "True" : "False", [problem, 'write `a ? "true" : "false"`']);
  }
  if (typeof value !== "object") {
    const text = String(value);
    run.characters(text.length);
    return text;
  }
  switch (value.kind) {
    case "fraction":
      run.step(4);
      return showFraction(value);
    case "list":
      return value.text === undefined ? joined(run, value.items, "") : textOf(run, value.text);
    case "dictionary":
      return joined(run, [...orderedEntries(run, value).values()], "");
    case "output":
      return joined(run, value.pieces.map(textOfPiece), "");
    case "undefined":
      if (!run.isDeciding) lose(run, value);
      return "";
    case "function":
      return mismatch(run, value, "something to print");
  }
}

function lose(run: Run, { name, span, of }: Extract<Compound, { kind: "undefined" }>): void {
  if (of === "field") run.stop("template-error", span, { problem: `\`${name}\` has no value here` });
  if (of === "variable") run.unset.set(span, { text: name, name, span });
  else run.surprise([`the argument \`${name}\` was left out, and prints as nothing`, 'add `| default("")`'], span);
}

export function textOfPiece(piece: Piece): string {
  return "text" in piece ? piece.text : piece.file.text.slice(piece.span.start, piece.span.end);
}

export function joined(run: Run, items: readonly Value[], separator: string): string {
  run.step(items.length);
  run.characters(items.length * separator.length);
  return run.nested(() => items.map((item) => textOf(run, item))).join(separator);
}

/** Its code points, to be counted or cut. */
export function lettersOf(run: Run, text: string): string | string[] {
  if (!/[\uD800-\uDBFF]/.test(text)) return text;
  run.step(text.length);
  return Array.from(text);
}

/** Nothing counts as an empty list. The caller may go through the items once without paying again. */
export function itemsOf(run: Run, value: Value): readonly Value[] {
  if (isNothing(value) || value === false) return [];
  if (!is(value, "list")) mismatch(run, value, "a list", isText(value) ? 'make one with `| split(",")`' : undefined);
  run.step(value.items.length);
  return value.items;
}

export function entriesOf(run: Run, value: Value): ReadonlyMap<string, Value> {
  if (!is(value, "dictionary")) return isNothing(value) ? new Map() : mismatch(run, value, "a dictionary");
  run.step(value.entries.size);
  return value.entries;
}

/** For a use in which the order shows. */
export function orderedEntries(run: Run, value: Dictionary): ReadonlyMap<string, Value> {
  if (value.isUnordered === true && value.entries.size > 1) {
    run.surprise(["Ginger keeps this dictionary in no fixed order", "add `| dictsort`"]);
  }
  return entriesOf(run, value);
}

/** In Jinja's order. */
export function writtenEntries(run: Run, value: Value): [string, Value][] {
  const entries = entriesOf(run, value);
  const keys = (is(value, "dictionary") ? value.written : undefined) ?? [...entries.keys()];
  return keys.map((key) => [key, entries.get(key) ?? null]);
}

/** The text by which a value is looked up or searched for. */
export function keyOf(run: Run, value: Value): string {
  return run.key(run.deciding(true, () => textOf(run, value)));
}

/** A stable sort by text. */
export function sortedBy<T>(run: Run, items: readonly T[], key: (item: T) => string, isReversed = false): T[] {
  const keyed = items.map((item) => ({ item, key: key(item) }));
  keyed.sort(({ key: a }, { key: b }) => {
    run.step();
    run.characters(Math.min(a.length, b.length));
    return a === b ? 0 : a < b === isReversed ? 1 : -1;
  });
  return keyed.map(({ item }) => item);
}
