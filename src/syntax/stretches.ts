import { limits } from "../source/limits.js";
import type { Tokenizer, Tokens } from "./lexer.js";
import { marks } from "./tokens.js";

export interface Stretch extends Tokens {
  readonly start: number;
  readonly end: number;
}

const minLength = 32 * 1024;
const likelyBoundary = /\}(?=\n+[A-Za-z])/g;

export function stretchAt(lexer: Tokenizer, text: string, start: number, end: number): Stretch {
  return { ...lexer.tokenize(text.slice(start, end), start), start, end };
}

function endsDeclaration({ tokens, end }: Stretch): boolean {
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
export function* stretchesOf(lexer: Tokenizer, text: string): Iterable<Stretch> {
  let start = 0;
  for (let length = minLength; ;) {
    likelyBoundary.lastIndex = start + length;
    if (!likelyBoundary.test(text)) break;
    const end = likelyBoundary.lastIndex;
    const stretch = stretchAt(lexer, text, start, end);
    if (endsDeclaration(stretch)) {
      yield stretch;
      [start, length] = [end, minLength];
    } else {
      // A wrong guess is tried again four times as far on, so that all the tries together stay linear.
      length = 4 * (end - start);
    }
  }
  yield stretchAt(lexer, text, start, text.length);
}

/** Counts roughly, without making the tokens, and only in a text that is long enough to pass the limit. */
export function hasTooManyTokens(text: string): boolean {
  if (text.length <= limits.tokens) return false;
  const token = /\w+|\/\/.*|\/\*[^]*?(?:\*\/|$)|"[^"\n]*"|\S/g;
  let count = 0;
  while (count <= limits.tokens && token.test(text)) count++;
  return count > limits.tokens;
}
