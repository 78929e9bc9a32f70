import { EOF, type IParserErrorMessageProvider, type IToken, type TokenType } from "chevrotain";
import type { Reporter } from "../diagnostics/reporter.js";
import type { SourceFile } from "../source/source-file.js";
import { reportForeignName, reportStrayCharacter } from "./look-alikes.js";
import { ForeignLetters, Name, Stray, Unclosed } from "./tokens.js";

function labelsOf(firstTokens: (TokenType | undefined)[]): string {
  const labels = [...new Set(firstTokens.flatMap((token) => (token ? [token.LABEL ?? Name.LABEL] : [])))];
  const last = labels.pop() ?? "";
  return labels.length === 0 ? last : `${labels.join(", ")} or ${last}`;
}

/** Makes the message of each Chevrotain error say just what was expected. */
export const expectations: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => labelsOf([expected]),
  buildNotAllInputParsedMessage: () => "the end of the file",
  buildNoViableAltMessage: ({ customUserDescription: custom, expectedPathsPerAlt }) =>
    custom || labelsOf(expectedPathsPerAlt.flat().map((path) => path[0])),
  buildEarlyExitMessage: ({ customUserDescription: custom, expectedIterationPaths }) =>
    custom || labelsOf(expectedIterationPaths.map((path) => path[0])),
};

export interface Fault {
  readonly expected: string;
  readonly token: IToken;
  readonly previous: IToken | undefined;
  readonly next: IToken | undefined;
  readonly hint: string | undefined;
}

/** Reports a parse error by its cause, where the text shows one. */
export function explainFault(
  { expected, token, previous, next, hint }: Fault,
  file: SourceFile,
  reporter: Reporter,
): void {
  const { image, startOffset: start, tokenType } = token;
  const end = start + image.length;
  const foreignName = (from: number, to: number): void =>
    reportForeignName(file.text.slice(from, to), file.span(from, to), reporter);
  if (tokenType === EOF) {
    const at = previous ? previous.startOffset + previous.image.length : 0;
    reporter.report("syntax", file.span(at, at), { expected, found: "the end of the file" });
  } else if (tokenType === ForeignLetters) {
    const joined = previous && /\w$/.test(previous.image) && previous.startOffset + previous.image.length === start;
    foreignName(joined ? previous.startOffset : start, end);
  } else if (next?.tokenType === ForeignLetters && next.startOffset === end && /\w$/.test(image)) {
    foreignName(start, end + next.image.length);
  } else if (tokenType === Unclosed) {
    reporter.report("unclosed", file.span(start, end), describeUnclosed(image));
  } else if (tokenType === Stray) {
    reportStrayCharacter(image, file.span(start, end), reporter);
  } else if (file.text.startsWith("=======", start)) {
    reporter.report("merge-conflict", file.span(start, start + 7), { marker: "=======" });
  } else {
    const found = `\`${image.length > 40 ? `${image.slice(0, 40)}…` : image}\``;
    reporter.report("syntax", file.span(start, end), { expected, found, hint });
  }
}

function describeUnclosed(image: string): { what: string; closer: string } {
  if (image.startsWith("/*")) return { what: "comment", closer: "`*/`" };
  if (image.startsWith('"')) {
    const curly = /[\u201c-\u201f\u00bb]/.test(image);
    return { what: curly ? "text literal: a curly quote does not end it" : "text literal", closer: 'a straight `"`' };
  }
  return { what: "`regex` block", closer: "three backticks, and open it with three backticks and `regex`" };
}
