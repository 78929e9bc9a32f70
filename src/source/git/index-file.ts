// Git's index, versions 2 to 4: the list of tracked files.

export interface IndexFile {
  /** From the top of the repository, with one character for each byte. */
  readonly paths: readonly string[];
  /** The hash in the name of the file that holds the rest of a split index. */
  readonly shared: string | undefined;
}

/** An entry starts with ten numbers that `stat` gave. */
const statSize = 40;
const extendedFlag = 0x4000;

/** Throws when the bytes are no index. */
export function parseIndex(bytes: Buffer, hashSize: number): IndexFile {
  const version = bytes.length < 12 || bytes.toString("latin1", 0, 4) !== "DIRC" ? 0 : bytes.readUInt32BE(4);
  if (version < 2 || version > 4) throw new Error("it is not an index of a known version");
  const text = bytes.toString("latin1");
  const paths: string[] = [];
  let at = 12;
  for (let count = bytes.readUInt32BE(8); count > 0; count--) {
    const start = at;
    at += statSize + hashSize;
    if (at + 2 > bytes.length) throw new Error("it is cut short");
    at += bytes.readUInt16BE(at) & extendedFlag ? 4 : 2;
    let kept = "";
    if (version === 4) {
      // A path starts with the one before it, less a number of bytes that is written seven bits at a time.
      let dropped = -1;
      do dropped = (dropped + 1) * 128 + ((bytes[at] ?? 0) & 0x7f);
      while ((bytes[at++] ?? 0) >= 0x80);
      const previous = paths.at(-1) ?? "";
      kept = previous.slice(0, previous.length - dropped);
    }
    const end = text.indexOf("\0", at);
    if (end < 0) throw new Error("it is cut short");
    paths.push(kept + text.slice(at, end));
    at = version === 4 ? end + 1 : start + ((end - start + 8) & ~7);
  }
  for (; at + 8 + hashSize <= bytes.length; at += 8 + bytes.readUInt32BE(at + 4)) {
    const hash = text.startsWith("link", at) ? bytes.toString("hex", at + 8, at + 8 + hashSize) : "";
    if (/[^0]/.test(hash)) return { paths, shared: hash };
  }
  return { paths, shared: undefined };
}
