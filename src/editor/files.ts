import { basename, dirname, join } from "node:path";
import { decode } from "../source/decode.js";
import type { DirectoryEntry, Host } from "../source/host.js";
import { Disk } from "./disk.js";
import { normalized } from "./places.js";

export interface Changes {
  /** Real paths. */
  readonly paths: Set<string>;
  /** Files may have come or gone. */
  isStructural: boolean;
}

/** The disk with the editor's unsaved texts over it. */
export class Files implements Host {
  readonly #disk = new Disk();
  /** By real path. Null for a file that is taken to be gone. */
  readonly #texts: Map<string, string | null>;
  #changes: Changes | undefined;

  constructor(texts: Iterable<readonly [string, string | null]> = []) {
    this.#texts = new Map(texts);
  }

  get texts(): ReadonlyMap<string, string | null> {
    return this.#texts;
  }

  /** Undefined goes back to the disk. */
  setText(real: string, text: string | undefined): void {
    const comesOrGoes = this.#disk.stat(real) === undefined && (text === undefined || !this.#texts.has(real));
    if (text === undefined) this.#texts.delete(real);
    else this.#texts.set(real, normalized(text.replace(/^\ufeff/, "")));
    this.#note(real, comesOrGoes);
  }

  lookForChanges(): void {
    this.#disk.lookForChanges((path, isStructural) => this.#note(path, isStructural));
  }

  /** What has changed since the last call. */
  takeChanges(): Changes | undefined {
    const changes = this.#changes;
    this.#changes = undefined;
    return changes;
  }

  realPath(path: string): string {
    return this.#disk.realPath(path);
  }

  stat(path: string): ReturnType<Host["stat"]> {
    const text = this.#texts.get(this.realPath(path));
    if (text !== undefined) return text === null ? undefined : { kind: "file", size: text.length };
    return this.#disk.stat(path) ?? (this.#unsavedIn(path).length > 0 ? { kind: "directory", size: 0 } : undefined);
  }

  readFile(path: string): Uint8Array {
    const text = this.#texts.get(this.realPath(path));
    if (text === null) throw new Error("no such file");
    if (text === undefined) return this.#disk.readFile(path);
    // A text that is as it was saved keeps its encoding, of which `check` may have something to say.
    const saved = /\P{ASCII}/u.test(text) ? this.#savedBytes(path) : undefined;
    return saved !== undefined && decode(saved).text === text ? saved : Buffer.from(text);
  }

  readDirectory(path: string): DirectoryEntry[] {
    const unsaved = this.#unsavedIn(path);
    const saved = this.#disk.stat(path) === undefined && unsaved.length > 0 ? [] : this.#disk.readDirectory(path);
    const all = new Map([...unsaved, ...saved].map((it) => [it.name, it]));
    const folder = this.realPath(path);
    for (const [file, text] of this.#texts) if (text === null && dirname(file) === folder) all.delete(basename(file));
    return [...all.values()];
  }

  #savedBytes(path: string): Uint8Array | undefined {
    try {
      return this.#disk.readFile(path);
    } catch {
      return undefined;
    }
  }

  /** The children of a folder that lead to unsaved texts. */
  #unsavedIn(folder: string): DirectoryEntry[] {
    const prefix = join(this.realPath(folder), "/");
    return [...this.#texts].flatMap(([path, text]) => {
      const [name = "", deeper] =
        text !== null && path.startsWith(prefix) ? path.slice(prefix.length).split(/[\\/]/) : [];
      return name === "" ? [] : { name, kind: deeper === undefined ? "file" : "directory" };
    });
  }

  #note(path: string, isStructural: boolean): void {
    this.#changes ??= { paths: new Set(), isStructural };
    this.#changes.paths.add(path);
    this.#changes.isStructural ||= isStructural;
  }
}
