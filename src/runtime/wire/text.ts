const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
/** Up to this length, building a string by hand is faster than a call to the decoder. */
const shortText = 64;

/** Whether every byte is an ASCII character other than zero. */
export function isPlainAscii(bytes: Uint8Array, start: number, end: number): boolean {
  let flaws = 0;
  for (let at = start; at < end; at++) {
    const code = bytes[at] ?? 0;
    flaws |= code | (code - 1);
  }
  return (flaws & 0x80) === 0;
}

/** Undefined unless the bytes are UTF-8 with no zero among them. */
export function decodeText(bytes: Uint8Array, start: number, end: number): string | undefined {
  const short = end - start <= shortText ? decodeAscii(bytes, start, end - start) : undefined;
  if (short !== undefined) return short;
  const part = bytes.subarray(start, end);
  try {
    return part.includes(0) ? undefined : decoder.decode(part);
  } catch {
    return undefined;
  }
}

/** A reusable argument list for each length. */
const codeLists: number[][] = [];

function decodeAscii(bytes: Uint8Array, start: number, length: number): string | undefined {
  const codes = (codeLists[length] ??= Array.from({ length }, () => 0));
  let flaws = 0;
  for (let index = 0; index < length; index++) {
    const code = bytes[start + index] ?? 0;
    flaws |= code | (code - 1);
    codes[index] = code;
  }
  return (flaws & 0x80) === 0 ? String.fromCharCode.apply(null, codes) : undefined;
}
