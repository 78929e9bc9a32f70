export interface Decoded {
  /** Lines end in `\n`, whatever the file used. */
  readonly text: string;
  /** The file is not Unicode, so every character outside ASCII is a guess. */
  readonly guessed: boolean;
}

const utf8 = new TextDecoder("utf-8", { fatal: true });

/** Turns a file as an editor saved it into text. */
export function decode(bytes: Uint8Array): Decoded {
  const wide = utf16Order(bytes);
  const unicode = wide === undefined ? decodeUtf8(bytes) : new TextDecoder(wide).decode(bytes);
  let text = unicode ?? decodeLegacy(bytes);
  // Joining files leaves byte-order marks at the starts of lines, and DOS tools end a file with Ctrl-Z.
  if (text.includes("\r")) text = text.replace(/\r\r\n|\r\n?/g, "\n");
  if (text.includes("\ufeff")) text = text.replace(/^\ufeff+/gm, "");
  if (text.endsWith("\u001a")) text = text.slice(0, -1);
  return { text, guessed: unicode === undefined };
}

/** Without a byte-order mark, UTF-16 shows in the zero half of its ASCII characters. */
export function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (bytes.length < 4 || bytes.length % 2 !== 0) return undefined;
  if (bytes[0] !== 0 && bytes[1] === 0 && bytes.at(-1) === 0) return "utf-16le";
  return bytes[0] === 0 && bytes[1] !== 0 && bytes.at(-2) === 0 ? "utf-16be" : undefined;
}

function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return utf8.decode(bytes);
  } catch {
    return undefined;
  }
}

/** Cyrillic words are runs of high bytes, where a Western text has its accented letters mostly one at a time. */
function decodeLegacy(bytes: Uint8Array): string {
  const unmarked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
  const western = new TextDecoder("windows-1252").decode(unmarked);
  return /[\u00c0-\u00ff]{3}/.test(western) ? new TextDecoder("windows-1251").decode(unmarked) : western;
}
