import { locate, type Span } from "../../diagnostics/span.js";
import { findGinger, wordsOf } from "../../source/ginger/detect.js";
import { SourceFile } from "../../source/source-file.js";

export interface Range {
  readonly start: number;
  readonly end: number;
}

const gingerTag = /\{%[-+]?\s*(\w*)[^]*?%\}|\{\{[^]*?\}\}|\{#[^]*?#\}/g;
const blockTags = new Set(["if", "for", "switch", "macro", "call", "scope", "indent", "block", "try", "script"]);
const keepComment = /\/[/*][\s*]*nk-ts:? keep\b/;

/** A policy file as its author wrote it, with no template expanded. */
export class Sheet {
  readonly path: string;
  readonly text: string;
  /** It is in the project, and not in an include folder outside it. */
  readonly isOwn: boolean;
  readonly #lineStarts: readonly number[];
  /** Ginger's tags, with all that its blocks enclose. */
  readonly #templated: readonly Range[];

  constructor(path: string, text: string, isOwn: boolean) {
    [this.path, this.text, this.isOwn] = [path, text, isOwn];
    this.#lineStarts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
    this.#templated = findGinger(new SourceFile(path, text)) ? templatedRanges(text) : [];
  }

  span({ start, end }: Range): Span {
    return new SourceFile(this.path, this.text).span(start, end);
  }

  /** What to add to a parsed span's offsets to find it here. Undefined if a template has any say in its text. */
  shiftOf(span: Span): number | undefined {
    const { file, start, end } = span;
    if (!(file instanceof SourceFile)) return undefined;
    if (file.traits.origin === undefined) return 0;
    const { path, line, column } = locate(span);
    const at = (this.#lineStarts[line - 1] ?? 0) + column - 1;
    const isVerbatim = path === file.path && this.text.startsWith(file.text.slice(start, end), at);
    return isVerbatim && this.isPlain({ start: at, end: at + end - start }) ? at - start : undefined;
  }

  isPlain({ start, end }: Range): boolean {
    return !this.#templated.some((it) => it.start < end && start < it.end);
  }

  /** Each place where these words follow one another, comments aside. */
  find(...wanted: readonly (string | RegExp)[]): Range[] {
    const words = [...wordsOf(this.text)];
    const isAt = (at: number, word: string | RegExp): boolean =>
      typeof word === "string" ? words[at]?.[0] === word : word.test(words[at]?.[0] ?? "");
    return words.flatMap(({ index: start }, at) => {
      const last = words[at + wanted.length - 1];
      return last && wanted.every((word, n) => isAt(at + n, word)) ? { start, end: last.index + last[0].length } : [];
    });
  }

  lineStart(offset: number): number {
    return offset === 0 ? 0 : this.text.lastIndexOf("\n", offset - 1) + 1;
  }

  lineEnd(offset: number): number {
    const end = this.text.indexOf("\n", offset);
    return end < 0 ? this.text.length : end;
  }

  indentAt(offset: number): string {
    return /^[ \t]*/.exec(this.text.slice(this.lineStart(offset), offset))?.[0] ?? "";
  }

  /** `// nk-ts: keep` is on this line, or has the line above to itself. */
  isMarked(offset: number): boolean {
    const start = this.lineStart(offset);
    const above = this.text.slice(this.lineStart(Math.max(0, start - 1)), start).trimStart();
    return keepComment.exec(above)?.index === 0 || keepComment.test(this.text.slice(start, this.lineEnd(offset)));
  }
}

function templatedRanges(text: string): Range[] {
  const ranges: Range[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: tag, 1: word = "", index } of text.matchAll(gingerTag)) {
    if (depth === 0) start = index;
    depth = Math.max(0, depth + (blockTags.has(word) ? 1 : word.startsWith("end") ? -1 : 0));
    if (depth === 0) ranges.push({ start, end: index + tag.length });
  }
  return depth > 0 ? [...ranges, { start, end: text.length }] : ranges;
}

/** The braces that follow the head of a binding or a `match`, which are not in its tree. */
export function bracesAfter({ file, end: from }: Span): Range {
  let [depth, start] = [0, from];
  for (const { 0: word, index } of wordsOf(file instanceof SourceFile ? file.text.slice(from) : "")) {
    if (word === "{" && depth++ === 0) start = from + index;
    if (word === "}" && --depth === 0) return { start, end: from + index + 1 };
  }
  return { start, end: start };
}
