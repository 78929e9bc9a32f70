import type { Span } from "../../diagnostics/span.js";
import { cmakeLimits } from "./limits.js";
import { splitList } from "./values.js";

/**
 * A part of a value that is not known. It stands in the text as its number between two NULs, which no file holds, so
 * values stay strings, and joining or listing them keeps the known parts.
 */
export interface Unknown {
  /** Where it arose. */
  readonly span: Span;
  /** It is the value of this option. */
  readonly option?: string;
  /** The option was taken to be a true text, and none of those that it is compared with. */
  readonly isOther?: boolean;
  /** It is one of these. Undefined among them means unset. */
  readonly arms?: readonly (string | undefined)[];
  /** Holds the unknowns that choose among the arms. */
  readonly guard?: string;
  /** Holds the unknowns that it was computed from. */
  readonly inputs?: string;
}

/** In one item whose arms are tried. */
const mostPieces = 33;
const marks = /\0(\d+)\0/g;

export function isKnown(text: string): boolean {
  return !text.includes("\0");
}

/** The known pieces of a text, and between each two the mark of an unknown. */
export function piecesOf(text: string): string[] {
  return text.split(/(\0\d+\0)/);
}

/** The unknowns of one pass. */
export class Unknowns {
  readonly #all: Unknown[] = [];

  add(unknown: Unknown): string {
    return `\0${this.#all.push(unknown) - 1}\0`;
  }

  within(text: string): Unknown[] {
    return isKnown(text) ? [] : [...text.matchAll(marks)].flatMap((match) => this.#all[Number(match[1])] ?? []);
  }

  /** The unknown that is the whole of a text. */
  whole(text: string): Unknown | undefined {
    return text.startsWith("\0") && text.indexOf("\0", 1) === text.length - 1
      ? this.#all[Number(text.slice(1, -1))]
      : undefined;
  }

  /** One value for several arms. The items that all their lists start with stay known. */
  merge(arms: readonly (string | undefined)[], guard: string, span: Span): string | undefined {
    const [first] = arms;
    if (arms.every((arm) => arm === first)) return first;
    const shortest = arms.reduce<string>((a, b = "") => (b.length < a.length ? b : a), first ?? "");
    if (shortest === "" || !arms.every((arm) => arm === shortest || arm?.startsWith(`${shortest};`))) {
      return this.add({ span, guard, arms });
    }
    return `${shortest};${this.add({ span, guard, arms: arms.map((arm) => arm?.slice(shortest.length + 1)) })}`;
  }

  /** The options that a text depends on, the outermost first; without `guards`, only those whose text it carries. */
  optionsOf(text: string, { guards }: { guards: boolean }): string[] {
    const options = new Set<string>();
    const seen = new Set<Unknown>();
    const stack = this.within(text).reverse();
    for (let next = stack.pop(); next !== undefined; next = stack.pop()) {
      if (seen.size === seen.add(next).size) continue;
      if (next.option !== undefined) options.add(next.option);
      const sources = [guards ? next.guard : "", next.inputs, ...(next.arms ?? [])];
      for (const unknown of this.within(sources.join("")).reverse()) stack.push(unknown);
    }
    return [...options];
  }

  /** The list items that a text may hold, with every arm tried. Other unknowns stay in them. */
  possibleItems(text: string): string[] {
    if (isKnown(text)) return splitList(text);
    const items = new Set<string>();
    const pending = new Set(splitList(text));
    let left: number = cmakeLimits.possibilities;
    for (const item of pending) {
      const mark = piecesOf(item).find((piece) => this.whole(piece)?.arms !== undefined);
      if (mark === undefined || piecesOf(item).length > mostPieces || --left < 0) {
        items.add(item);
        continue;
      }
      for (const arm of this.whole(mark)?.arms ?? []) {
        for (const next of splitList(item.split(mark).join(arm ?? ""))) pending.add(next);
      }
    }
    return [...items];
  }
}
