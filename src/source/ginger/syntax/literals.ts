import { parseDecimal } from "../decimal.js";
import type { Expression } from "./ast.js";
import type { Scanner, Token } from "./scanner.js";

const escapes: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", b: "\b", v: "\v", 0: "\0" };

export function textLiteral(s: Scanner, { text, span }: Token): Expression & { readonly value: string } {
  if (s.file.traits.guessedEncoding === true && /[\u0080-\uffff]/.test(text)) {
    s.run.stop("ambiguous-encoding", span, {});
  }
  const read = (other: (pair: string, letter: string) => string): string =>
    text.slice(1, -1).replace(/\\([^])/g, (pair, letter: string) => escapes[letter] ?? other(pair, letter));
  const value = read((_, letter) => letter);
  const inJinja = read((pair, letter) => (`\\"'`.includes(letter) ? letter : pair));
  return { kind: "literal", value, span, ...(inJinja !== value && { inJinja }) };
}

/** `sign` is the `-` that stands right before it, if one does. */
export function numberLiteral(s: Scanner, token: Token, sign?: Token): Expression {
  const { text } = token;
  const span = s.spanFrom((sign ?? token).span.start);
  const isHex = /^0x[\da-f]{1,16}$/i.test(text);
  const value = parseDecimal((sign?.text ?? "") + (isHex ? String(BigInt(text)) : text.slice(0, 50)));
  if (value === undefined || !(isHex || /^\d{1,20}(?:\.\d{1,20})?$/.test(text))) {
    return s.unexpected("a number of at most 64 bits", token);
  }
  if (/^0\w/.test(text)) s.run.notGinger(`the number \`${text}\``, "write it in decimal, with no leading zero", span);
  return { kind: "number", value, span };
}

/** Items apart by commas, and then `closer`. */
export function parseList<T>(s: Scanner, closer: string, item: () => T): T[] {
  const items: T[] = [];
  while (!s.skip(closer)) {
    items.push(item());
    const { text, span } = s.next;
    if (text === closer) continue;
    if (!s.skip(",")) s.unexpected(`\`,\` or \`${closer}\``);
    if (s.next.text === closer) s.run.notGinger("a comma after the last item", "delete it", span);
  }
  return items;
}
