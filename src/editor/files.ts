import { statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { decode } from "../source/decode.js";
import type { DirectoryEntry, Host } from "../source/host.js";
import { nodeHost } from "../source/node-host.js";
import { normalized } from "./places.js";

/** What is known of one path on disk. */
interface Entry {
  /** Taken before anything else was read, so that a change in between shows later. */
  readonly stamp: string;
  readonly stat: ReturnType<Host["stat"]>;
  bytes?: Uint8Array;
  children?: readonly DirectoryEntry[];
}

export interface Changes {
  /** Real paths. */
  readonly paths: Set<string>;
  /** Files may have come or gone. */
  isStructural: boolean;
}

function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats === undefined ? "" : `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  } catch {
    return "";
  }
}

/**
 * The disk with the editor's unsaved texts over it. It remembers what it has read, and finds changes by looking again:
 * a client need not watch files for it, and no limit on the system's watches applies.
 */
export class Files implements Host {
  readonly #entries = new Map<string, Entry>();
  readonly #realPaths = new Map<string, string>();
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
  setText(path: string, text: string | undefined): void {
    const real = this.realPath(path);
    const isOnDisk = this.#entry(real).stat !== undefined;
    const comesOrGoes = !isOnDisk && (text === undefined || !this.#texts.has(real));
    if (text === undefined) this.#texts.delete(real);
    else this.#texts.set(real, normalized(text.replace(/^\ufeff/, "")));
    this.#note(real, comesOrGoes);
  }

  lookForChanges(): void {
    for (const [path, { stamp }] of this.#entries) {
      if (stampOf(path) === stamp) continue;
      this.#entries.delete(path);
      this.#note(this.realPath(path), true);
    }
    if (this.#changes?.isStructural) this.#realPaths.clear();
  }

  /** What has changed since the last call. */
  takeChanges(): Changes | undefined {
    const changes = this.#changes;
    this.#changes = undefined;
    return changes;
  }

  realPath(path: string): string {
    let real = this.#realPaths.get(path);
    if (real === undefined) {
      const isMissing = this.#entry(path).stat === undefined && dirname(path) !== path;
      real = isMissing ? join(this.realPath(dirname(path)), basename(path)) : nodeHost.realPath(path);
      this.#realPaths.set(path, real);
    }
    return real;
  }

  stat(path: string): ReturnType<Host["stat"]> {
    const text = this.#texts.get(this.realPath(path));
    if (text !== undefined) return text === null ? undefined : { kind: "file", size: text.length };
    return this.#entry(path).stat ?? (this.#unsavedIn(path).length > 0 ? { kind: "directory", size: 0 } : undefined);
  }

  readFile(path: string): Uint8Array {
    const entry = this.#entry(path);
    const text = this.#texts.get(this.realPath(path));
    if (text === null) throw new Error("no such file");
    if (text === undefined) return (entry.bytes ??= nodeHost.readFile(path));
    // A text that is as it was saved keeps its encoding, of which `check` may have something to say.
    const saved = entry.bytes && /\P{ASCII}/u.test(text) && decode(entry.bytes).text === text ? entry.bytes : undefined;
    return saved ?? Buffer.from(text);
  }

  readDirectory(path: string): DirectoryEntry[] {
    const entry = this.#entry(path);
    const unsaved = this.#unsavedIn(path);
    const saved =
      entry.stat === undefined && unsaved.length > 0 ? [] : (entry.children ??= nodeHost.readDirectory(path));
    const all = new Map([...unsaved, ...saved].map((it) => [it.name, it]));
    const folder = this.realPath(path);
    for (const [file, text] of this.#texts) if (text === null && dirname(file) === folder) all.delete(basename(file));
    return [...all.values()];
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

  #entry(path: string): Entry {
    let entry = this.#entries.get(path);
    if (entry === undefined) this.#entries.set(path, (entry = { stamp: stampOf(path), stat: nodeHost.stat(path) }));
    return entry;
  }

  #note(path: string, isStructural: boolean): void {
    this.#changes ??= { paths: new Set(), isStructural };
    this.#changes.paths.add(path);
    this.#changes.isStructural ||= isStructural;
  }
}
