import { statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { DirectoryEntry, Host } from "../source/host.js";
import { nodeHost } from "../source/node-host.js";

/** What is known of one path. */
interface Entry {
  /** Taken before anything else was read, so that a change in between shows later. */
  stamp: string;
  readonly stat: ReturnType<Host["stat"]>;
  real?: string;
  bytes?: Uint8Array;
  listing?: { readonly entries: readonly DirectoryEntry[]; readonly lowerCaseNames: ReadonlySet<string> };
}

function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats === undefined ? "" : `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  } catch {
    return "";
  }
}

/** Such as `.gitignore` and `.git/info/exclude`, which say what files count. */
const steersTheWalk = (path: string): boolean =>
  basename(path).startsWith(".") || /\.git[\\/]|[\\/]info[\\/]exclude$/.test(path);

function holdsTheSame(path: string, { listing }: Entry): boolean {
  const textOf = (entries: readonly DirectoryEntry[]): string =>
    entries
      .map((it) => it.kind + it.name)
      .sort()
      .join("/");
  try {
    return listing === undefined || textOf(nodeHost.readDirectory(path)) === textOf(listing.entries);
  } catch {
    return false;
  }
}

/**
 * The disk as it was when first read. It finds changes by looking again, so a client need not watch files for it, and
 * no limit on the system's watches applies.
 */
export class Disk implements Host {
  readonly #entries = new Map<string, Entry>();

  /** Forgets what has changed. A change is structural unless it is in the contents of one file. */
  lookForChanges(onChange: (realPath: string, isStructural: boolean) => void): void {
    let mayHaveMoved = false;
    for (const [path, entry] of [...this.#entries]) {
      const stamp = stampOf(path);
      if (stamp === entry.stamp) continue;
      const { real = path, stat } = entry;
      const isInPlace = nodeHost.stat(path)?.kind === stat?.kind && (!entry.real || nodeHost.realPath(path) === real);
      if (isInPlace && stat?.kind === "directory" && holdsTheSame(path, entry)) {
        entry.stamp = stamp;
        continue;
      }
      this.#entries.delete(path);
      mayHaveMoved ||= !isInPlace;
      onChange(real, !isInPlace || stat?.kind !== "file" || steersTheWalk(path));
    }
    if (mayHaveMoved) for (const entry of this.#entries.values()) delete entry.real;
  }

  realPath(path: string): string {
    const entry = this.#entry(path);
    if (entry.stat === undefined && dirname(path) !== path) return join(this.realPath(dirname(path)), basename(path));
    return (entry.real ??= nodeHost.realPath(path));
  }

  stat(path: string): ReturnType<Host["stat"]> {
    return this.#entry(path).stat;
  }

  readFile(path: string): Uint8Array {
    return (this.#entry(path).bytes ??= nodeHost.readFile(path));
  }

  readDirectory(path: string): DirectoryEntry[] {
    const entry = this.#entry(path);
    if (entry.listing === undefined) {
      const entries = nodeHost.readDirectory(path);
      entry.listing = { entries, lowerCaseNames: new Set(entries.map(({ name }) => name.toLowerCase())) };
    }
    return [...entry.listing.entries];
  }

  /** Each half-typed name is looked for, so a missing path is not kept where its folder's entry will show a change. */
  #entry(path: string): Entry {
    let entry = this.#entries.get(path);
    if (entry !== undefined) return entry;
    const folder = dirname(path) === path ? undefined : this.#entry(dirname(path));
    const isUnlisted = folder?.listing?.lowerCaseNames.has(basename(path).toLowerCase()) === false;
    if (folder !== undefined && (folder.stat === undefined || isUnlisted)) return { stamp: "", stat: undefined };
    this.#entries.set(path, (entry = { stamp: stampOf(path), stat: nodeHost.stat(path) }));
    return entry;
  }
}
