import type { Span } from "../../diagnostics/span.js";
import type { SourceFile } from "../source-file.js";
import type { MacroDefinition } from "./ast.js";
import type { Run } from "./run.js";

/** A run of output: the text of a file within a span, or text that the construct at a span made. */
export type Piece = { readonly span: Span } & ({ readonly file: SourceFile } | { readonly text: string });

export interface Scope {
  readonly names: Map<string, Value>;
  readonly outer: Scope | undefined;
}

/** No value is a JavaScript object whose properties a template could name. */
export type Value =
  | string
  | bigint
  | boolean
  | null
  | { readonly kind: "list"; readonly items: readonly Value[] }
  | { readonly kind: "dictionary"; readonly entries: ReadonlyMap<string, Value> }
  /** What a macro printed. It keeps its pieces, so that diagnostics can point into the macro. */
  | { readonly kind: "output"; readonly pieces: readonly Piece[] }
  | { readonly kind: "macro"; readonly definition: MacroDefinition; readonly scope: Scope }
  | { readonly kind: "undefined"; readonly name: string; readonly isVariable: boolean; readonly span: Span };

type Compound = Extract<Value, object>;

export function is<K extends Compound["kind"]>(value: Value, kind: K): value is Extract<Compound, { kind: K }> {
  return typeof value === "object" && value?.kind === kind;
}

export function isText(value: Value): boolean {
  return typeof value === "string" || is(value, "output");
}

export function isNothing(value: Value): boolean {
  return value === null || is(value, "undefined");
}

export function list(items: readonly Value[]): Value {
  return { kind: "list", items };
}

export function mismatch(run: Run, value: Value, expected: string, hint?: string): never {
  return run.fail(`expected ${expected}, found ${describe(value)}`, hint);
}

function describe(value: Value): string {
  if (typeof value === "bigint") return "an integer";
  if (typeof value === "string" || is(value, "output")) return "text";
  if (typeof value === "boolean" || value === null) return `\`${String(value)}\``;
  return value.kind === "undefined" ? `\`${value.name}\`, which has no value` : `a ${value.kind}`;
}

/** Notes that a definition would matter, if `value` is a variable that has none. */
export function tellApart(run: Run, value: Value, other: Value): void {
  if (!is(value, "undefined") || !value.isVariable || isNothing(other)) return;
  if (typeof other === "boolean" || other === "") run.open.tellApart(value.name, true);
  else if (isText(other) || typeof other === "bigint") run.open.tellApart(value.name, textOf(run, other));
}

export function isTrue(run: Run, value: Value): boolean {
  tellApart(run, value, true);
  if (is(value, "list")) return value.items.length > 0;
  if (is(value, "dictionary")) return value.entries.size > 0;
  if (is(value, "output")) return textOf(run, value) !== "";
  return !is(value, "undefined") && Boolean(value);
}

export function textOf(run: Run, value: Value): string {
  if (value === null) return "";
  if (typeof value !== "object") {
    const text = String(value);
    run.characters(text.length);
    return text;
  }
  switch (value.kind) {
    case "list":
      return joined(run, value.items, "");
    case "output":
      return joined(run, value.pieces.map(textOfPiece), "");
    case "undefined": {
      const { name, span, isVariable } = value;
      if (!isVariable) run.stop("template-error", span, { problem: `\`${name}\` has no value here` });
      run.unset.set(span, { text: name, name, span });
      return "";
    }
    default:
      return mismatch(run, value, "something to print");
  }
}

function textOfPiece(piece: Piece): string {
  return "text" in piece ? piece.text : piece.file.text.slice(piece.span.start, piece.span.end);
}

export function joined(run: Run, items: readonly Value[], separator: string): string {
  run.step(items.length);
  run.characters(items.length * separator.length);
  return run.nested(() => items.map((item) => textOf(run, item))).join(separator);
}

const decimal = /^-?\d{1,20}$/;

/** The command line gives only text, so decimal text serves as an integer. */
export function asInteger(run: Run, value: Value): bigint | undefined {
  if (typeof value === "bigint") return value;
  const text = isText(value) ? textOf(run, value) : "";
  return decimal.test(text) ? BigInt(text) : undefined;
}

export function integerOf(run: Run, value: Value): bigint {
  return asInteger(run, value) ?? mismatch(run, value, "an integer");
}

/** Nothing counts as an empty list. The caller may go through the items once without paying again. */
export function itemsOf(run: Run, value: Value): readonly Value[] {
  if (isNothing(value)) return [];
  if (!is(value, "list")) mismatch(run, value, "a list", isText(value) ? 'make one with `| split(",")`' : undefined);
  run.step(value.items.length);
  return value.items;
}

export function entriesOf(run: Run, value: Value): ReadonlyMap<string, Value> {
  if (!is(value, "dictionary")) return isNothing(value) ? new Map() : mismatch(run, value, "a dictionary");
  run.step(value.entries.size);
  return value.entries;
}

export function keyOf(run: Run, value: Value): string {
  if (!isText(value) && typeof value !== "bigint") mismatch(run, value, "text or an integer");
  return run.key(textOf(run, value));
}
