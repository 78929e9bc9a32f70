import type { Reporter } from "../diagnostics/reporter.js";
import { HeldReports } from "./ginger/held-reports.js";
import type { OpenVariable } from "./ginger/open-variables.js";
import type { Host } from "./host.js";
import type { StatedValue } from "./settings.js";
import type { SourceFile } from "./source-file.js";
import type { Listing } from "./walk.js";

/** A description, ready to parse. */
export interface Prepared {
  /** Undefined when it could not be read. */
  readonly file: SourceFile | undefined;
  /** If it uses Ginger, its text before the expansion and that of each file that it included. */
  readonly templates: readonly SourceFile[];
  /** The Ginger variables with no value that could have made it another text. */
  readonly open: readonly OpenVariable[];
  /** What went wrong on the way, not yet reported. */
  readonly faults: HeldReports;
}

/** A prepared file, with all that decided what it became. */
export interface Preparation {
  readonly prepared: Prepared;
  readonly values: ReadonlyMap<string, StatedValue>;
  readonly isFilledIn: boolean;
  /** Ginger's variables and folders, if it uses Ginger. */
  readonly gingerSettings: string | undefined;
  /** The paths that were read for it. */
  readonly used: readonly string[];
}

export interface Unreadable {
  /** Says why the file could not be read. */
  report(reporter: Reporter): void;
  readonly text?: string;
}

/** The host of some work that is kept. */
interface WatchedHost extends Host {
  gist<T>(path: string, read: (host: Host) => T): T;
}

/** Reads a file so that kept work depends only on the result, which must be JSON, and outlives any other edit to it. */
export function gistOf<T>(host: Host | WatchedHost, path: string, read: (host: Host) => T): T {
  return "gist" in host ? host.gist(path, read) : read(host);
}

interface Work {
  readonly result: unknown;
  /** The identities of the files that it has read. */
  readonly read: ReadonlySet<string>;
  /** The files of which it has taken only a gist, each with a test that this is still the same. */
  readonly gists: readonly { readonly identity: string; readonly holds: () => boolean }[];
  readonly faults: HeldReports;
}

/** The work on files that the solutions of one project share. Files go by their identity, folders by their path. */
export class FileCache {
  readonly identities = new Map<string, string>();
  readonly decoded = new Map<string, SourceFile | Unreadable>();
  readonly preparations = new Map<string, Preparation[]>();
  readonly listings = new Map<string, Listing>();
  /** The names in a folder, unless a template among its files makes them depend on variables. */
  readonly indexes = new Map<string, ReadonlyMap<string, readonly string[]>>();
  readonly #works = new Map<string, Work>();

  /**
   * Does some work once, until a file that it has read is forgotten or files come or go. It must read and report only
   * through what it is given, and `key` must hold all else that it depends on.
   */
  once<T>(key: string, host: Host, reporter: Reporter, work: (host: Host, reporter: Reporter) => T): T {
    let done = this.#works.get(key);
    if (done === undefined) {
      const [read, faults] = [new Set<string>(), new HeldReports()];
      const gists: Work["gists"][number][] = [];
      const watched: WatchedHost = {
        gist(path, take) {
          const gist = take(host);
          gists.push({
            identity: host.realPath(path),
            holds: () => JSON.stringify(take(host)) === JSON.stringify(gist),
          });
          return gist;
        },
        stat: (path) => host.stat(path),
        readDirectory: (path) => host.readDirectory(path),
        realPath: (path) => host.realPath(path),
        readFile: (path) => (read.add(host.realPath(path)), host.readFile(path)),
      };
      this.#works.set(key, (done = { result: work(watched, faults), read, gists, faults }));
    }
    done.faults.release(reporter);
    return done.result as T;
  }

  /** For a cache that outlives a run: drops what depends on these files, and on what folders hold if `isStructural`. */
  forget(identities: ReadonlySet<string>, isStructural: boolean): void {
    const isForgotten = (path: string): boolean => identities.has(this.identities.get(path) ?? path);
    for (const identity of identities) this.decoded.delete(identity);
    for (const [identity, all] of this.preparations) {
      // A Ginger `include` that found no file has left no trace of where it looked.
      const isStale = all.some((it) => (isStructural && it.gingerSettings !== undefined) || it.used.some(isForgotten));
      if (isStale || identities.has(identity)) this.preparations.delete(identity);
    }
    for (const [key, { read, gists }] of this.#works) {
      const hasNewGist = (): boolean => gists.some(({ identity, holds }) => identities.has(identity) && !holds());
      if (isStructural || [...identities].some((it) => read.has(it)) || hasNewGist()) this.#works.delete(key);
    }
    this.indexes.clear();
    if (isStructural) for (const map of [this.identities, this.listings]) map.clear();
  }
}

/** A parser that takes each prepared file once. Its faults join the file's. */
export function onceForEach<Tree>(
  parse: (file: SourceFile, reporter: Reporter) => Tree,
): (prepared: Prepared) => Tree | undefined {
  const trees = new WeakMap<Prepared, Tree | undefined>();
  return (prepared) => {
    if (!trees.has(prepared)) trees.set(prepared, prepared.file && parse(prepared.file, prepared.faults));
    return trees.get(prepared);
  };
}
