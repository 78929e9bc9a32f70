import { createToken, type TokenType } from "chevrotain";
import { skipped } from "./lexer.js";

/** Letters that people type by mistake, or paste: accented Latin, Greek and Cyrillic. */
const foreign = "\\u00c0-\\u00d6\\u00d8-\\u00f6\\u00f8-\\u052f";

/** The category of identifiers and keywords alike: every keyword can also serve as a name. */
export const Name = createToken({ name: "Name", label: "a name" });

const Identifier = createToken({ name: "Identifier", pattern: /[A-Za-z_]\w*/, categories: Name });
export const Integer = createToken({ name: "Integer", pattern: /\d\w*/, label: "an integer" });
// Without a bound on the escapes, a huge literal would overflow the stack of the regular expression engine.
export const Text = createToken({
  name: "Text",
  pattern: /"[^"\\\n]*(?:\\.[^"\\\n]*){0,100000}"/,
  start_chars_hint: ['"'],
  label: "a text literal",
});
export const RegexBlock = createToken({
  name: "RegexBlock",
  pattern: /```regex[^]*?```/,
  start_chars_hint: ["`"],
  label: "a `regex` block",
});

const WhiteSpace = createToken({
  name: "WhiteSpace",
  pattern: /[ \t\n\f\v]+/,
  start_chars_hint: [" ", "\t", "\n", "\f", "\v"],
  group: skipped,
});
const Comment = createToken({
  name: "Comment",
  pattern: /\/\/[^\n]*|\/\*[^]*?\*\//,
  start_chars_hint: ["/"],
  group: "comments",
});

// No rule accepts the next three. They exist so that the parser's one error can name the cause.
export const Unclosed = createToken({
  name: "Unclosed",
  pattern: /\/\*[^]*|```[^]*|"[^\n]*/,
  start_chars_hint: ["/", "`", '"'],
});
export const ForeignLetters = createToken({
  name: "ForeignLetters",
  pattern: new RegExp(`[${foreign}][\\w${foreign}]*`),
});
export const Stray = createToken({ name: "Stray", pattern: /[\ud800-\udbff][\udc00-\udfff]|[\0-\uffff]/ });

const words = new Map<string, TokenType>();
const symbols = new Map<string, TokenType>();

function tokensOf<T extends string>(texts: readonly T[], create: (text: T) => TokenType): Record<T, TokenType> {
  return Object.fromEntries(texts.map((text) => [text, create(text)])) as Record<T, TokenType>;
}

function shared(known: Map<string, TokenType>, text: string, create: () => TokenType): TokenType {
  const token = known.get(text) ?? create();
  known.set(text, token);
  return token;
}

export function keywords<const T extends string>(...texts: T[]): Record<T, TokenType> {
  return tokensOf(texts, (text) =>
    shared(words, text, () =>
      createToken({ name: `"${text}"`, pattern: text, label: `\`${text}\``, longer_alt: Identifier, categories: Name }),
    ),
  );
}

export function punctuation<const T extends string>(...texts: T[]): Record<T, TokenType> {
  return tokensOf(texts, (text) =>
    shared(symbols, text, () => createToken({ name: `"${text}"`, pattern: text, label: `\`${text}\`` })),
  );
}

export const marks = punctuation("{", "}", "(", ")", "[", "]", ",", ";", ":", ".", "=");

/** A language's tokens in the order in which the lexer must try them. */
export function vocabulary(...groups: Record<string, TokenType>[]): TokenType[] {
  const fixed = new Set([marks, ...groups].flatMap((group) => Object.values(group)));
  const longestFirst = [...fixed].sort((a, b) => b.name.length - a.name.length);
  return [
    ...[WhiteSpace, Comment, Text, RegexBlock, Unclosed],
    ...longestFirst,
    ...[Identifier, Integer, ForeignLetters, Stray, Name],
  ];
}
