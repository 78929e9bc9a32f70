import { join, resolve } from "node:path";
import { type Host, reasonOf } from "../host.js";
import { lastAtOrBefore } from "../search.js";
import { parseIndex } from "./index-file.js";

/** How git's files are read. One that is there but cannot be read goes to `onUnreadable`, and counts as absent. */
export interface GitFiles {
  readonly host: Host;
  onUnreadable(path: string, reason: string): void;
}

export function readGitFile<T>(files: GitFiles, path: string, parse: (bytes: Buffer) => T): T | undefined {
  try {
    const bytes = files.host.readFile(path);
    return parse(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  } catch (failure) {
    files.onUnreadable(path, reasonOf(failure));
    return undefined;
  }
}

/** What a `.git` folder says about the files beside it. The user's own settings, outside it, are not read. */
export class Repository {
  /** `info/exclude`, with one character for each byte. */
  readonly exclude: string;
  readonly ignoresCase: boolean;
  readonly #files: GitFiles;
  readonly #folder: string;
  readonly #hashSize: number;
  #tracked: string[] | undefined;

  constructor(files: GitFiles, top: string) {
    this.#files = files;
    // In a submodule or a linked work tree, `.git` is a file that names the folder.
    this.#folder = resolve(top, /^gitdir: (.+)/.exec(this.#text(join(top, ".git")))?.[1] ?? ".git");
    const common = resolve(this.#folder, this.#text(join(this.#folder, "commondir")).trim());
    const config = this.#text(join(common, "config"));
    this.exclude = this.#text(join(common, "info/exclude"), "latin1");
    this.ignoresCase = /^[ \t]*ignorecase[ \t]*(?:=[ \t]*(?:true|yes|on|1)[ \t]*)?$/im.test(config);
    this.#hashSize = /^[ \t]*objectformat[ \t]*=[ \t]*sha256/im.test(config) ? 32 : 20;
  }

  /** A name or a pattern as this repository compares it. */
  fold(bytes: string): string {
    return this.ignoresCase ? bytes.replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase()) : bytes;
  }

  /** The index has this path, or one under it. */
  tracks(path: string): boolean {
    const tracked = (this.#tracked ??= this.#readIndex());
    if (tracked[lastAtOrBefore(tracked, path)] === path) return true;
    return tracked[lastAtOrBefore(tracked, `${path}/\uffff`)]?.startsWith(`${path}/`) === true;
  }

  #readIndex(): string[] {
    const read = (name: string): ReturnType<typeof parseIndex> | undefined =>
      this.#read(join(this.#folder, name), (bytes) => parseIndex(bytes, this.#hashSize));
    const { paths = [], shared } = read("index") ?? {};
    const rest = shared === undefined ? [] : (read(`sharedindex.${shared}`)?.paths ?? []);
    return [...paths, ...rest].map((path) => this.fold(path)).sort();
  }

  #text(path: string, encoding: BufferEncoding = "utf8"): string {
    return this.#read(path, (bytes) => bytes.toString(encoding)) ?? "";
  }

  #read<T>(path: string, parse: (bytes: Buffer) => T): T | undefined {
    return this.#files.host.stat(path)?.kind === "file" ? readGitFile(this.#files, path, parse) : undefined;
  }
}
