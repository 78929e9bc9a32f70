import type { Span } from "../../diagnostics/span.js";
import type { SourceFile } from "../source-file.js";

/**
 * Comments, text literals and `regex` blocks are matched too, so that braces inside them do not count. Every
 * repetition is lazy or of a fixed length: any other would overflow the matcher's stack on a long literal.
 */
const opener = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"[^\n]*?(?:(?<!\\)(?:\\\\)*"|(?![^\n]))|```[^]*?(?:```|$)|(\{[{%#])/g;
const blockTag = /\{%-?\s*(end)?(?:if|for)\b/g;

/** The first Ginger delimiter in a policy file's code. Valid PSL has none: no `{` of its grammar is followed so. */
export function findGinger(file: SourceFile): Span | undefined {
  if (!/\{[{%#]/.test(file.text)) return undefined;
  for (const { 1: delimiter, index } of file.text.matchAll(opener)) {
    if (delimiter !== undefined) return file.span(index, index + delimiter.length);
  }
  return undefined;
}

/**
 * In a file that is no template, a comment that opens an `if` or `for` around code. The vendor's compiler would obey
 * it, so that the code might not be in its policy.
 */
export function findCommentedBlock(file: SourceFile): Span | undefined {
  if (!file.text.includes("{%")) return undefined;
  let opening: Span | undefined;
  let holdsCode = false;
  let depth = 0;
  let from = 0;
  for (const { 0: text, index } of file.text.matchAll(opener)) {
    holdsCode ||= file.text.slice(from, index).trim() !== "";
    from = index + text.length;
    for (const tag of text.startsWith("/") ? text.matchAll(blockTag) : []) {
      if (tag[1] !== undefined) {
        if (depth > 0 && holdsCode) return opening;
        depth = Math.max(0, depth - 1);
      } else if (depth++ === 0) {
        opening = file.span(index + tag.index, index + tag.index + tag[0].length);
        holdsCode = false;
      }
    }
  }
  return undefined;
}
