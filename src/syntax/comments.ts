import type { IToken } from "chevrotain";
import { lastAtOrBefore } from "../source/search.js";

/** Finds the comments that describe a declaration: those right above it, and one that ends its last line. */
export class Comments {
  readonly #text: string;
  readonly #comments: readonly IToken[];
  readonly #starts: readonly number[];

  constructor(text: string, comments: readonly IToken[]) {
    this.#text = text;
    this.#comments = comments;
    this.#starts = comments.map((comment) => comment.startOffset);
  }

  describing(start: number, end: number): string | undefined {
    if (this.#comments.length === 0) return undefined;
    const text = [...this.#above(start), ...this.#beside(end)].map(content).join("\n").trim();
    return text === "" ? undefined : text;
  }

  #above(start: number): IToken[] {
    const found: IToken[] = [];
    let next = start;
    for (let index = lastAtOrBefore(this.#starts, start); ; index--) {
      const comment = this.#comments[index];
      if (comment === undefined || !this.#follows(endOf(comment), next, /[ \t]*\n?[ \t]*/y)) break;
      // A comment that ends a line of code belongs to that line.
      if (this.#text[endOf(comment)] === "\n" && !this.#startsLine(comment.startOffset)) break;
      found.push(comment);
      next = comment.startOffset;
    }
    return found.reverse();
  }

  #beside(end: number): IToken[] {
    const comment = this.#comments[lastAtOrBefore(this.#starts, end - 1) + 1];
    if (comment === undefined || !this.#follows(end, comment.startOffset, /[ \t;,]*/y)) return [];
    return (this.#text[endOf(comment)] ?? "\n") === "\n" ? [comment] : [];
  }

  #follows(from: number, to: number, gap: RegExp): boolean {
    gap.lastIndex = from;
    return gap.test(this.#text) && gap.lastIndex === to;
  }

  #startsLine(offset: number): boolean {
    let at = offset - 1;
    while (this.#text[at] === " " || this.#text[at] === "\t") at--;
    return (this.#text[at] ?? "\n") === "\n";
  }
}

function endOf(token: IToken): number {
  return token.startOffset + token.image.length;
}

function content({ image }: IToken): string {
  if (image.startsWith("//")) return image.replace(/^\/+ ?/, "").trimEnd();
  const lines = image.slice(2, -2).split("\n");
  return lines.map((line) => line.replace(/^\s*(?:\*+ ?)?/, "").trimEnd()).join("\n");
}
