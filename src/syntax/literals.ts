/** Far more digits than 64 bits need; converting millions of them would take quadratic time. */
const integer = /^(?:\d{1,200}|0[xX][\da-fA-F]{1,200}|0[oO][0-7]{1,200})$/;

export function integerValue(text: string): bigint | undefined {
  return integer.test(text) ? BigInt(text) : undefined;
}

const escapes: Readonly<Record<string, string>> = { "\\": "\\", '"': '"', n: "\n", r: "\r", t: "\t" };

/** A backslash before anything but the five known escapes stays in the text, for regular expressions to see. */
export function textValue(literal: string): string {
  return literal.slice(1, -1).replace(/\\(.)/g, (pair, letter: string) => escapes[letter] ?? pair);
}

export function regexBlockValue(block: string): string {
  const lines = block.slice("```regex".length, -"```".length).split("\n");
  return lines.map((line) => line.trim()).join("");
}
