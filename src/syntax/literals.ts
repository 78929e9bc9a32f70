/** Far more digits than 64 bits need; converting millions of them would take quadratic time. */
const integer = /^(?:\d{1,200}|0[xX][\da-fA-F]{1,200}|0[oO][0-7]{1,200})$/;

export function integerValue(text: string): bigint | undefined {
  return integer.test(text) ? BigInt(text) : undefined;
}

/** C would read it as another number. */
export function looksOctal(text: string): boolean {
  return /^0+[1-7][0-7]+$/.test(text);
}

const escapes: Readonly<Record<string, string>> = { "\\": "\\", '"': '"', n: "\n", r: "\r", t: "\t" };

/** A backslash before anything but the five known escapes stays in the text, for regular expressions to see. */
export function textValue(literal: string): string {
  return literal.slice(1, -1).replace(/\\(.)/g, (pair, letter: string) => escapes[letter] ?? pair);
}

export function regexBlockValue(block: string): string {
  const lines = block.slice("```regex".length, -"```".length).split("\n");
  return lines.map(trimLine).join("");
}

/** An escaped space at the end stays: without it, its backslash would escape the next line's first character. */
function trimLine(line: string): string {
  const text = line.trimStart();
  const { length } = text.trimEnd();
  let backslashes = 0;
  while (text[length - 1 - backslashes] === "\\") backslashes++;
  return backslashes % 2 === 0 ? text.slice(0, length) : text.slice(0, length) + (text[length] ?? "\n");
}
