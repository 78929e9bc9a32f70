import { decode, utf16Order } from "./decode.js";

/** The line end that most of a text's lines have. */
export function lineEndOf(text: string): string {
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const [crlf, lf, cr] = [count(/\r\n/g), count(/(?<!\r)\n/g), count(/\r(?![\r\n])/g)];
  return crlf > lf && crlf >= cr ? "\r\n" : cr > lf ? "\r" : "\n";
}

/**
 * Undoes `decode` for a changed text: the result has the encoding, byte-order mark and line ends of `original`. The
 * text must have the characters outside ASCII that the original has, in their order.
 */
export function encodeLike(original: Uint8Array, text: string): Uint8Array {
  const order = utf16Order(original);
  const raw = new TextDecoder(order ?? "utf-8", { ignoreBOM: true }).decode(original);
  const mark = raw.startsWith("\ufeff") ? "\ufeff" : "";
  const body = text.replaceAll("\n", lineEndOf(raw)) + (raw.endsWith("\u001a") ? "\u001a" : "");
  if (order !== undefined) return encodeUtf16(mark + body, order === "utf-16le");
  if (!decode(original).guessed) return new TextEncoder().encode(mark + body);
  // A guessed encoding has one byte for each character, and the guess need not be right for those to be put back.
  const high = original.filter((byte) => byte >= 0x80);
  let next = 0;
  const take = (): number => high[next++] ?? 0x3f;
  const start = mark === "" ? [] : [take(), take(), take()];
  return Uint8Array.from([...start, ...Array.from(body, (it) => (it < "\u0080" ? it.charCodeAt(0) : take()))]);
}

function encodeUtf16(text: string, littleEndian: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(2 * text.length));
  for (let at = 0; at < text.length; at++) view.setUint16(2 * at, text.charCodeAt(at), littleEndian);
  return new Uint8Array(view.buffer);
}
