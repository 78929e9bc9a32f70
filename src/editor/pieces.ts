// A rough lexer for features that must work on any text, templates included.
import { commentPattern, quotedPattern } from "../emit/format/read.js";
import { references } from "../source/references.js";
import { isAloneOnLine } from "../source/variables.js";

const kinds = ["comment", "text", "variable", "tag", "number", "word", "sign"] as const;

export interface Piece {
  readonly kind: (typeof kinds)[number];
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const patterns = [
  commentPattern,
  quotedPattern,
  references,
  /\{%[^]*?(?:%\}|$)|\{\{[^]*?(?:\}\}|$)|\{#[^]*?(?:#\}|$)/,
  /\d\w*/,
  /\w+/,
  /[!-~]/,
];
const piece = new RegExp(patterns.map(({ source }) => `(${source})`).join("|"), "g");

export function piecesOf(text: string): Piece[] {
  return Array.from(text.matchAll(piece), (match) => {
    const kind = kinds.find((_, at) => match[at + 1] !== undefined) ?? "sign";
    return { kind, text: match[0], start: match.index, end: match.index + match[0].length };
  });
}

export function blank(text: string): string {
  return text.replace(/[^\n]/g, " ");
}

/** A text of the same length that a parser can take: what a template would fill in becomes a name, or nothing. */
export function withoutTemplates(text: string, isYaml = false): string {
  const masked = (written: string, start: number): string => {
    const end = start + written.length;
    const comment = /^[ \t]+(?=\/[/*]|#)/.test(text.slice(end, end + 200)) ? text.indexOf("\n", end) : -1;
    const isAlone = isAloneOnLine(text, start, Math.max(end, comment));
    return isAlone || /^\{[%#]/.test(written) ? blank(written) : written.replace(/[^\n]/g, "A");
  };
  if (isYaml) return text.replace(references, masked);
  let [result, from] = ["", 0];
  for (const { kind, text: written, start, end } of /[@$]|\{[{%#]/.test(text) ? piecesOf(text) : []) {
    if (kind !== "variable" && kind !== "tag") continue;
    result += text.slice(from, start) + masked(written, start);
    from = end;
  }
  return result + text.slice(from);
}

export const closerOf: Readonly<Record<string, string>> = { "{": "}", "(": ")", "[": "]" };

/** Pairs brackets, and returns those that stay open. A closer also ends whatever is open inside its pair. */
export function pairBrackets(
  pieces: readonly Piece[],
  onPair?: (opener: Piece, closer: Piece, depth: number) => void,
): Piece[] {
  const open: Piece[] = [];
  const counts: Record<string, number> = { "}": 0, ")": 0, "]": 0 };
  const count = ({ text }: Piece, by: number): void => {
    const closer = closerOf[text] ?? "";
    counts[closer] = (counts[closer] ?? 0) + by;
  };
  for (const it of pieces.filter(({ kind }) => kind === "sign")) {
    if (it.text in closerOf) count(it, (open.push(it), 1));
    for (let opener; (counts[it.text] ?? 0) > 0 && (opener = open.pop());) {
      count(opener, -1);
      if (closerOf[opener.text] !== it.text) continue;
      onPair?.(opener, it, open.length);
      break;
    }
  }
  return open;
}
