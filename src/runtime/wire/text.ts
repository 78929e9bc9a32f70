import { uint8 } from "./bytes.js";

const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
/** Up to this length, building a string by hand is faster than a call to the decoder. */
const shortText = 64;

/** Whether every byte is an ASCII character other than zero. */
export function isPlainAscii(bytes: Uint8Array, start: number, end: number): boolean {
  let flaws = 0;
  for (let at = start; at < end; at++) flaws |= uint8(bytes, at) | (uint8(bytes, at) - 1);
  return (flaws & 0x80) === 0;
}

/** Undefined unless the bytes are UTF-8 with no zero among them. */
export function decodeText(bytes: Uint8Array, start: number, end: number): string | undefined {
  if (end - start <= shortText && isPlainAscii(bytes, start, end)) return decodeAscii(bytes, start, end);
  const part = bytes.subarray(start, end);
  try {
    return part.includes(0) ? undefined : decoder.decode(part);
  } catch {
    return undefined;
  }
}

function decodeAscii(bytes: Uint8Array, start: number, end: number): string {
  const codes = new Array<number>(end - start);
  for (let at = start; at < end; at++) codes[at - start] = uint8(bytes, at);
  return String.fromCharCode.apply(null, codes);
}
