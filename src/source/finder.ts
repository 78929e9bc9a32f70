import { dirname, join, relative, sep } from "node:path";
import type { Reporter } from "../diagnostics/reporter.js";
import type { Span } from "../diagnostics/span.js";
import { declaredName, type DescriptionKind, isTemplate, kindOf, stemOf } from "./file-kind.js";
import type { Settings } from "./settings.js";
import { bundledPath, isBundled, type Sources } from "./sources.js";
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
  readonly #listings = new Map<string, Listing>();
  readonly #indexes = new Map<string, Index>();

  constructor(settings: Settings, sources: Sources, reporter: Reporter) {
    this.#settings = settings;
    this.#sources = sources;
    this.#reporter = reporter;
  }

  /**
   * Looks by path under each include folder and the mentioning file's folder, then by declared name under those
   * folders, then under the indexed folders, and last among the bundled descriptions.
   */
  find(wanted: Wanted): string | undefined {
    const { host, indexedDirs } = this.#settings;
    const relativePath = `${wanted.name.replaceAll(".", "/")}.${wanted.kind}`;
    const folders = this.#foldersOf(wanted.from);
    for (const folder of folders) {
      const path = join(folder, relativePath);
      const found = [path, `${path}.in`].find((candidate) => host.stat(candidate)?.kind === "file");
      if (found !== undefined) return found;
    }
    const keys = [wanted.name, illegible(lastPartOf(wanted.name))];
    for (const group of [folders, indexedDirs]) {
      const indexes = group.map((folder) => this.#index(folder, wanted.kind));
      const paths = indexes.flatMap((index) => keys.flatMap((key) => index.get(key) ?? []));
      if (paths.length > 0) return this.#nearest(paths, wanted);
    }
    return bundledPath(relativePath);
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
    for (const index of this.#indexesFor(kind, from)) {
      for (const name of index.keys()) if (!name.startsWith(misdeclared(""))) yield name;
    }
  }

  list(folder: string): Listing {
    let listing = this.#listings.get(folder);
    if (listing === undefined) this.#listings.set(folder, (listing = walk(this.#settings.host, folder)));
    return listing;
  }

  #foldersOf(from: string): readonly string[] {
    const { includeDirs } = this.#settings;
    return isBundled(from) ? includeDirs : [...includeDirs, dirname(from)];
  }

  #indexesFor(kind: DescriptionKind, from: string): Index[] {
    return [...this.#foldersOf(from), ...this.#settings.indexedDirs].map((folder) => this.#index(folder, kind));
  }

  #index(folder: string, kind: DescriptionKind): Index {
    const key = `${kind}:${folder}`;
    const known = this.#indexes.get(key);
    if (known !== undefined) return known;
    const index = new Map<string, string[]>();
    for (const path of this.list(folder).files.filter((file) => kindOf(file) === kind)) {
      for (const name of this.#namesOf(path, kind)) {
        if (index.get(name)?.push(path) === undefined) index.set(name, [path]);
      }
    }
    this.#indexes.set(key, index);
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
    const filledIn = isTemplate(path) ? fillIn(name, path, this.#settings) : name;
    return `.${filledIn}`.endsWith(`.${stem}`) ? [filledIn] : [filledIn, misdeclared(stem)];
  }

  /** The nearest file is the one that shares the deepest folder with the mentioning file, then the least deep. */
  #nearest(paths: readonly string[], { name, from, span }: Wanted): string | undefined {
    const sources = this.#sources;
    const home = dirname(sources.identify(from));
    const ranked = paths
      .map((path) => {
        const steps = relative(home, sources.identify(path)).split(sep);
        return { path, up: steps.filter((step) => step === "..").length, length: steps.length };
      })
      .sort((a, b) => a.up - b.up || a.length - b.length);
    const [best] = ranked;
    const tied = ranked.filter(({ up, length }) => up === best?.up && length === best.length).map(({ path }) => path);
    const contents = new Set(tied.map((path) => sources.peek(path)?.trimEnd()));
    if (contents.size > 1) this.#reporter.report("ambiguous-name", span, { name, paths: [...new Set(tied)] });
    return best?.path;
  }
}
