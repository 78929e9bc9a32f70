import { dirname, join, relative, sep } from "node:path";
import type { Reporter } from "../diagnostics/reporter.js";
import type { Span } from "../diagnostics/span.js";
import type { FileCache } from "./file-cache.js";
import { declaredName, type DescriptionKind, isTemplate, kindOf, stemOf } from "./file-kind.js";
import type { MadePolicy, Settings } from "./settings.js";
import { bundledPath, generatedPath, isBundled, type Sources } from "./sources.js";
import { fillIn } from "./variables.js";
import { type Listing, walk } from "./walk.js";

type Index = ReadonlyMap<string, readonly string[]>;

/** The key, in an index, of the files that do not declare their own name. No dotted name looks like it. */
const misdeclared = (stem: string): string => `/${stem}`;
/** The key of the files that cannot be read. Each may declare any name that ends as its own does. */
const illegible = (stem: string): string => misdeclared(`/${stem}`);
const lastPartOf = (name: string): string => name.slice(name.lastIndexOf(".") + 1);

/** A name to look up, and the file that mentions it. */
export interface Wanted {
  readonly kind: DescriptionKind;
  readonly name: string;
  readonly from: string;
  readonly span: Span;
}

/** Turns the dotted name of a description into the path of its file. */
export class Finder {
  readonly #settings: Settings;
  readonly #sources: Sources;
  readonly #reporter: Reporter;
  readonly #cache: FileCache;
  readonly #indexes = new Map<string, Index>();

  constructor(settings: Settings, sources: Sources, reporter: Reporter, cache: FileCache) {
    this.#cache = cache;
    this.#settings = settings;
    this.#sources = sources;
    this.#reporter = reporter;
  }

  /**
   * Looks under the include folders and the mentioning file's folder, by path and then by declared name; then under the
   * indexed folders; among the bundled descriptions; and in the rest of the project. What CMake states comes before all
   * but the include folders.
   */
  find(wanted: Wanted): string | undefined {
    const { host, includeDirs, indexedDirs, outerDirs, stated } = this.#settings;
    const { kind, name } = wanted;
    const relativePath = `${name.replaceAll(".", "/")}.${kind}`;
    const keys = [name, illegible(lastPartOf(name))];
    const among = (indexes: readonly Index[]): string | undefined => {
      const paths = indexes.flatMap((index) => keys.flatMap((key) => index.get(key) ?? []));
      return paths.length > 0 ? this.#nearest(paths, wanted) : undefined;
    };
    const under = (folders: readonly string[]): string | undefined => among(folders.map((it) => this.#index(it, kind)));
    const byPath = (folders: readonly string[]): string | undefined =>
      folders
        .flatMap((folder) => [join(folder, relativePath), join(folder, `${relativePath}.in`)])
        .find((candidate) => host.stat(candidate)?.kind === "file");
    const inside = (folders: readonly string[]): string | undefined => byPath(folders) ?? under(folders);

    if (kind === "edl" && stated?.emptyClasses.has(name)) return inside(includeDirs) ?? generatedPath(relativePath);
    if (this.#statedIndex(kind).has(name)) return inside(includeDirs) ?? among([this.#statedIndex(kind)]);
    const made = kind === "psl" ? (stated?.madePolicies.filter((it) => `.${it.name}`.endsWith(`.${name}`)) ?? []) : [];
    if (made.length > 0) return inside(includeDirs) ?? this.#madeFrom(made, byPath([dirname(wanted.from)]), wanted);
    return (
      inside(this.#foldersOf(wanted.from)) ??
      this.#warnIfBorrowed(under(indexedDirs) ?? bundledPath(relativePath) ?? under(outerDirs), wanted)
    );
  }

  /** A file that is named after the description, but whose first declaration is faulty or names another. */
  findMisdeclared({ kind, name, from }: Wanted): string | undefined {
    const key = misdeclared(lastPartOf(name));
    return this.#indexesFor(kind, from).flatMap((index) => index.get(key) ?? [])[0];
  }

  declares({ kind, name, from }: Wanted): boolean {
    return this.#indexesFor(kind, from).some((index) => index.has(name));
  }

  /** The names that `find` would know, for spelling suggestions. */
  *knownNames({ kind, from }: Pick<Wanted, "kind" | "from">): Iterable<string> {
    if (kind === "edl") yield* this.#settings.stated?.emptyClasses.keys() ?? [];
    for (const index of this.#indexesFor(kind, from)) {
      for (const name of index.keys()) if (!name.startsWith(misdeclared(""))) yield name;
    }
  }

  list(folder: string): Listing {
    let listing = this.#cache.listings.get(folder);
    if (listing === undefined) this.#cache.listings.set(folder, (listing = walk(this.#settings.host, folder)));
    return listing;
  }

  #foldersOf(from: string): readonly string[] {
    const { includeDirs, stated } = this.#settings;
    return isBundled(from) ? includeDirs : [...includeDirs, dirname(from), ...(stated?.includeFolders ?? [])];
  }

  /** The source of a policy file that CMake makes. The SDK might find a different file `beside` the including one first. */
  #madeFrom(made: readonly MadePolicy[], beside: string | undefined, wanted: Wanted): string | undefined {
    const plain = (path: string): string => this.#sources.identify(path).replace(/\.in$/i, "");
    const isBeside = (path: string | undefined): boolean =>
      path !== undefined && beside !== undefined && plain(path) === plain(beside);
    const sourcesOf = (some: readonly MadePolicy[]): string[] => some.map(({ source }) => source);
    const inPlace = made.filter(({ place }) => isBeside(place));
    const own = made.find(({ source }) => isBeside(source));
    const meant = inPlace.length > 0 ? inPlace : made.filter((it) => it.name === own?.name);
    const paths = meant.length > 0 ? sourcesOf(meant) : [...sourcesOf(made), ...(beside === undefined ? [] : [beside])];
    this.#requireAlike(paths, wanted);
    return paths[0];
  }

  /** In a repository of several projects, one may install the descriptions of a class for the others, but hardly its rules. */
  #warnIfBorrowed(path: string | undefined, { kind, name, from, span }: Wanted): string | undefined {
    const { stated } = this.#settings;
    if (kind !== "psl" || stated === undefined || path === undefined || isBundled(path) || isBundled(from)) return path;
    const home = this.#sources.identify(stated.project);
    const isOwn = (it: string): boolean => relative(home, this.#sources.identify(dirname(it))).split(sep)[0] !== "..";
    if (isOwn(from) && !isOwn(path)) this.#reporter.report("outside-project", span, { name, path });
    return path;
  }

  #requireAlike(paths: readonly string[], { name, span }: Wanted): void {
    const contents = new Set(paths.map((path) => this.#sources.peek(path)?.trimEnd()));
    if (contents.size > 1) this.#reporter.report("ambiguous-name", span, { name, paths: [...new Set(paths)] });
  }

  #indexesFor(kind: DescriptionKind, from: string): Index[] {
    const { indexedDirs, outerDirs } = this.#settings;
    const folders = [...this.#foldersOf(from), ...indexedDirs, ...outerDirs];
    return [this.#statedIndex(kind), ...folders.map((folder) => this.#index(folder, kind))];
  }

  #statedIndex(kind: DescriptionKind): Index {
    const { host, stated } = this.#settings;
    const isThere = (path: string): boolean => kindOf(path) === kind && host.stat(path)?.kind === "file";
    const index = this.#indexes.get(kind) ?? this.#indexOf(stated?.descriptions.filter(isThere) ?? [], kind);
    this.#indexes.set(kind, index);
    return index;
  }

  #index(folder: string, kind: DescriptionKind): Index {
    const key = `${kind}:${folder}`;
    const known = this.#cache.indexes.get(key) ?? this.#indexes.get(key);
    if (known !== undefined) return known;
    const paths = this.list(folder).files.filter((file) => kindOf(file) === kind);
    const index = this.#indexOf(paths, kind);
    (kind !== "psl" && paths.some(isTemplate) ? this.#indexes : this.#cache.indexes).set(key, index);
    return index;
  }

  #indexOf(paths: readonly string[], kind: DescriptionKind): Index {
    const index = new Map<string, string[]>();
    for (const path of paths) {
      for (const name of this.#namesOf(path, kind)) {
        if (index.get(name)?.push(path) === undefined) index.set(name, [path]);
      }
    }
    return index;
  }

  /** A policy file declares no name, so it answers to every tail of its path: `c`, `b.c`, `a.b.c`. */
  #namesOf(path: string, kind: DescriptionKind): string[] {
    if (kind === "psl") {
      const parts = [...dirname(this.#sources.identify(path)).split(sep).filter(Boolean), stemOf(path)];
      return parts.map((_, index) => parts.slice(index).join("."));
    }
    const text = this.#sources.peek(path);
    const stem = stemOf(path);
    if (text === undefined) return [illegible(stem)];
    const name = declaredName(text, kind);
    if (name === undefined) return [misdeclared(stem)];
    const filledIn = isTemplate(path) ? fillIn(name, this.#settings) : name;
    return `.${filledIn}`.endsWith(`.${stem}`) ? [filledIn] : [filledIn, misdeclared(stem)];
  }

  /** The nearest file is the one that shares the deepest folder with the mentioning file, then the least deep. */
  #nearest(paths: readonly string[], wanted: Wanted): string | undefined {
    const sources = this.#sources;
    const home = dirname(sources.identify(wanted.from));
    const ranked = paths
      .map((path) => {
        const steps = relative(home, sources.identify(path)).split(sep);
        return { path, up: steps.filter((step) => step === "..").length, length: steps.length };
      })
      .sort((a, b) => a.up - b.up || a.length - b.length);
    const [best] = ranked;
    const tied = ranked.filter(({ up, length }) => up === best?.up && length === best.length).map(({ path }) => path);
    this.#requireAlike(tied, wanted);
    return best?.path;
  }
}
