import type { IToken, Lexer } from "chevrotain";
import { limits } from "../source/limits.js";
import { marks } from "./tokens.js";

export interface Stretch {
  readonly tokens: IToken[];
  readonly comments: readonly IToken[];
}

const minLength = 32 * 1024;
const likelyBoundary = /\}(?=\n+[A-Za-z])/g;

function tokenize(lexer: Lexer, text: string, start: number, end: number): Stretch {
  const { tokens, groups } = lexer.tokenize(text.slice(start, end));
  const comments = groups.comments ?? [];
  if (start > 0) for (const group of [tokens, comments]) for (const token of group) token.startOffset += start;
  return { tokens, comments };
}

function endsDeclaration({ tokens }: Stretch, end: number): boolean {
  const depth = tokens.reduce(
    (open, { tokenType }) => open + Number(tokenType === marks["{"]) - Number(tokenType === marks["}"]),
    0,
  );
  return depth === 0 && tokens.at(-1)?.startOffset === end - 1;
}

/**
 * Lexes a text in stretches of whole declarations. The tokens of a large file would take more memory than its tree, and
 * this way each stretch is garbage before the next is made.
 */
export function* stretchesOf(lexer: Lexer, text: string): Iterable<Stretch> {
  let start = 0;
  for (let length = minLength; ;) {
    likelyBoundary.lastIndex = start + length;
    if (!likelyBoundary.test(text)) break;
    const end = likelyBoundary.lastIndex;
    const stretch = tokenize(lexer, text, start, end);
    if (endsDeclaration(stretch, end)) {
      yield stretch;
      [start, length] = [end, minLength];
    } else {
      // A wrong guess is tried again four times as far on, so that all the tries together stay linear.
      length = 4 * (end - start);
    }
  }
  yield tokenize(lexer, text, start, text.length);
}

/** Counts roughly, without making the tokens, and only in a text that is long enough to pass the limit. */
export function hasTooManyTokens(text: string): boolean {
  if (text.length <= limits.tokens) return false;
  const token = /\w+|\/\/.*|\/\*[^]*?(?:\*\/|$)|"[^"\n]*"|\S/g;
  let count = 0;
  while (count <= limits.tokens && token.test(text)) count++;
  return count > limits.tokens;
}
