import { error, warning } from "../message.js";

export const syntaxMessages = {
  syntax: error<{ expected: string; found: string; hint?: string | undefined }>(
    "The text does not follow the language's grammar.",
    ({ expected, found }) => `expected ${expected}, found ${found}`,
    ({ hint }) => hint,
  ),
  "stray-character": error<{ character: string; replacement: string | undefined }>(
    "A character that the language does not use, often put in by a word processor or a web page.",
    ({ character }) => `unexpected ${character}`,
    ({ replacement }) => (replacement === undefined ? undefined : `replace it with ${replacement}`),
  ),
  "non-ascii-name": error<{ name: string; letter: string; latin: string | undefined }>(
    "A name holds a letter outside ASCII, such as a Cyrillic letter that looks like a Latin one.",
    ({ name, letter }) => `the name \`${name}\` holds ${letter}`,
    ({ latin }) =>
      latin === undefined ? "names use ASCII letters, digits and `_`" : `in Latin letters it is \`${latin}\``,
  ),
  unclosed: error<{ what: string; closer: string }>(
    "A comment, text literal or `regex` block has no end.",
    ({ what }) => `unclosed ${what}`,
    ({ closer }) => `end it with ${closer}`,
  ),
  "bad-number": error<{ text: string }>(
    "An integer literal is malformed.",
    ({ text }) => `\`${text}\` is not an integer literal`,
    "write decimal as `31`, hexadecimal as `0x1F` or octal as `0o17`",
  ),
  "leading-zero": warning<{ text: string; value: bigint }>(
    "An integer literal starts with a zero, which does not make it octal as it does in C.",
    ({ text, value }) => `\`${text}\` is decimal ${value}, not octal`,
    ({ value }) => `write \`0o${value}\` for octal, or \`${value}\``,
  ),
  "ambiguous-encoding": error(
    "A text literal has non-ASCII characters in a file that is not Unicode, so its bytes cannot be known.",
    "this text has non-ASCII characters, and the file is not valid UTF-8",
    "save the file as UTF-8",
  ),
  "needs-parentheses": error<{ first: string; second: string }>(
    "Two operators that have no order between them stand side by side.",
    ({ first, second }) => `\`${first}\` and \`${second}\` cannot be combined without parentheses`,
  ),
  "not-formatted": warning<{ reason: string }>(
    "`nk-ts fmt` left a file as it is. White space in a Ginger template may be part of what it prints.",
    ({ reason }) => `this file is not formatted: ${reason}`,
  ),
};
