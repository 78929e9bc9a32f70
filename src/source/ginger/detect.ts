import type { Reporter } from "../../diagnostics/reporter.js";
import type { Span } from "../../diagnostics/span.js";
import type { SourceFile } from "../source-file.js";

/**
 * Comments, text literals and `regex` blocks are matched too, so that braces inside them do not count. Every
 * repetition is lazy or of a fixed length: any other would overflow the matcher's stack on a long literal.
 */
const opener = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"[^\n]*?(?:(?<!\\)(?:\\\\)*"|(?![^\n]))|```[^]*?(?:```|$)|(\{[{%#])/g;
const lineTag = /\{%[-+]?\s*(?:end|el|(?:if|for|set|include)\b)/;
const codeLine = /\n[ \t]*(?!\/\/)\S/y;
const blockTag = /\{%[-+]?\s*(end)?(?:if|for|switch)\b/g;

const word = new RegExp(`${opener.source}|[\\w.]+|[-<>=!&|~]+|\\S`, "g");

/** A policy's text, cut at least as coarsely as its parser does, without the comments. */
export function* wordsOf(text: string): Generator<RegExpExecArray, undefined> {
  for (const found of text.matchAll(word)) if (!/^\/[/*]/.test(found[0])) yield found;
}

/** The first Ginger delimiter in a policy file's code. Valid PSL has none: no `{` of its grammar is followed so. */
export function findGinger(file: SourceFile): Span | undefined {
  if (!/\{[{%#]/.test(file.text)) return undefined;
  for (const { 1: delimiter, index } of file.text.matchAll(opener)) {
    if (delimiter !== undefined) return file.span(index, index + delimiter.length);
  }
  return undefined;
}

/**
 * In a file that is no template, the vendor's compiler would still obey tags in comments. Code might then not be in its
 * policy: if a block encloses it, or if a tag ends the comment before it and so takes the line break away.
 */
export function warnOfCommentedTags(file: SourceFile, reporter: Reporter): void {
  if (!file.text.includes("{%")) return;
  let opening: Span | undefined;
  let joining: Span | undefined;
  let holdsCode = false;
  let isBalanced = true;
  let depth = 0;
  let from = 0;
  for (const { 0: text, index } of file.text.matchAll(opener)) {
    holdsCode ||= file.text.slice(from, index).trim() !== "";
    from = codeLine.lastIndex = index + text.length;
    if (text.startsWith("//") && text.endsWith("%}") && lineTag.test(text) && codeLine.test(file.text)) {
      joining ??= file.span(from - 2, from);
    }
    for (const tag of text.startsWith("/") ? text.matchAll(blockTag) : []) {
      if (tag[1] !== undefined) {
        if (opening && depth > 0 && holdsCode) return reporter.report("commented-tag", opening, {});
        isBalanced &&= depth > 0;
        depth = Math.max(0, depth - 1);
      } else if (depth++ === 0) {
        opening = file.span(index + tag.index, index + tag.index + tag[0].length);
        holdsCode = false;
      }
    }
  }
  // Ginger makes no policy at all of tags that do not pair up.
  if (joining === undefined || !isBalanced || depth > 0) return;
  const problem = "this tag is ignored here, but Ginger would obey it and make the next line a part of the comment";
  reporter.report("ginger-meaning", joining, { problem, hint: "add an empty line, or delete the tag" });
}
