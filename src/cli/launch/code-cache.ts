import { closeSync, constants, fstatSync, mkdirSync, openSync, readFileSync } from "node:fs";
import { renameSync, type Stats, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { crc32 } from "node:zlib";
import { discard, removeLeftovers, temporaryFor } from "../staging.js";

/** What V8 compiled of a script, and how much of the script that is likely to cover. */
export interface Compiled {
  readonly data: Buffer;
  readonly worth: number;
}

/** A file starts with two numbers of 32 bits: the checksum of the script and all that follows, and the worth. */
const [worthAt, dataAt] = [4, 8];
const writableByOthers = 0o022;

/**
 * The file that keeps a script's bytecode between runs. Bytecode is code, so only the script's owner writes the file,
 * and no other's is read. V8 checks its own version and flags, but neither the data nor more of the script than its
 * length. Nothing here fails: without the file a command is only slower.
 */
export class CodeCache {
  readonly #path: string;
  readonly #owner: number;
  readonly #scriptSum: number;

  constructor(path: string, script: Buffer, { uid }: Pick<Stats, "uid">) {
    this.#path = path;
    this.#owner = uid;
    this.#scriptSum = crc32(script);
  }

  read(): Compiled | undefined {
    let descriptor: number | undefined;
    try {
      descriptor = openSync(this.#path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
      const stats = fstatSync(descriptor);
      // Windows has no such modes. There the file inherits the package's own access list.
      const isShared = process.platform !== "win32" && (stats.mode & writableByOthers) !== 0;
      if (!stats.isFile() || stats.uid !== this.#owner || isShared) return undefined;
      const bytes = readFileSync(descriptor);
      if (bytes.readUInt32LE(0) !== this.#sumOf(bytes)) return undefined;
      return { data: bytes.subarray(dataAt), worth: bytes.readUInt32LE(worthAt) };
    } catch {
      return undefined;
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }

  /** `compile` is costly, and is called only if its result can be kept. Overlapping runs each move a whole file in. */
  write(worth: number, compile: () => Buffer): void {
    if ((process.geteuid?.() ?? this.#owner) !== this.#owner) return;
    const temporary = temporaryFor(this.#path);
    try {
      mkdirSync(dirname(this.#path), { recursive: true, mode: 0o755 });
      removeLeftovers([this.#path]);
      const descriptor = openSync(temporary, "wx", 0o644);
      try {
        const bytes = Buffer.concat([Buffer.alloc(dataAt), compile()]);
        bytes.writeUInt32LE(worth, worthAt);
        bytes.writeUInt32LE(this.#sumOf(bytes), 0);
        writeFileSync(descriptor, bytes);
      } finally {
        closeSync(descriptor);
      }
      renameSync(temporary, this.#path);
    } catch {
      discard(temporary);
    }
  }

  #sumOf(bytes: Buffer): number {
    return crc32(bytes.subarray(worthAt), this.#scriptSum);
  }
}
