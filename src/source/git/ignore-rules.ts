import { basename, dirname, join } from "node:path";
import { limits } from "../limits.js";
import { matches, parsePatterns, type Pattern } from "./pattern.js";
import { type GitFiles, readGitFile, Repository } from "./repository.js";

interface IgnoreFile {
  /** How far below the top its folder is. */
  readonly depth: number;
  readonly patterns: readonly Pattern[];
}

interface Place {
  /** The folder's real path. */
  readonly absolute: string;
  /** The names from the top of the repository down to the folder, as git spells them. */
  readonly names: readonly string[];
  readonly repository: Repository | undefined;
  /** The deepest first. */
  readonly ignoreFiles: readonly IgnoreFile[];
  /** The folder is ignored, so that only its tracked files count. */
  readonly isIgnored: boolean;
}

const outside = { names: [], repository: undefined, ignoreFiles: [], isIgnored: false };

/** What git ignores in one folder. */
export class IgnoreRules {
  readonly #files: GitFiles;
  readonly #place: Place;

  private constructor(files: GitFiles, place: Place) {
    this.#files = files;
    this.#place = place;
  }

  /**
   * The rules that a folder gets from those above it, up to the top of its repository. There are none outside a
   * repository, or when they ignore the folder itself: someone asked for it.
   */
  static above(files: GitFiles, absolute: string): IgnoreRules {
    const has = (folder: string, name: string): boolean => files.host.stat(join(folder, name)) !== undefined;
    const none = new IgnoreRules(files, { ...outside, absolute });
    const steps: string[] = [];
    let top = absolute;
    for (; !has(top, ".git"); top = dirname(top)) {
      if (dirname(top) === top) return none;
      steps.unshift(basename(top));
    }
    let rules = new IgnoreRules(files, { ...outside, absolute: top });
    for (const step of steps) {
      const folder = rules.#place.absolute;
      rules = rules.withOwn((name) => has(folder, name)).below(step);
    }
    return rules.#place.isIgnored ? none : rules;
  }

  /** Adds the folder's own `.gitignore`. A repository inside another takes no rule from it. */
  withOwn(has: (name: string) => boolean): IgnoreRules {
    let place = this.#place;
    const add = (bytes: string): void => {
      const patterns = parsePatterns(place.repository?.fold(bytes) ?? bytes);
      place = { ...place, ignoreFiles: [{ depth: place.names.length, patterns }, ...place.ignoreFiles] };
    };
    if (has(".git")) {
      const repository = new Repository(this.#files, place.absolute);
      place = { ...place, ...outside, repository };
      add(repository.exclude);
    }
    if (has(".gitignore") && !place.isIgnored) add(this.#readIgnoreFile());
    return new IgnoreRules(this.#files, place);
  }

  /** The rules that a folder in this one gets from above. */
  below(name: string): IgnoreRules {
    const names = this.#namesOf(name);
    const absolute = join(this.#place.absolute, name);
    return new IgnoreRules(this.#files, { ...this.#place, absolute, names, isIgnored: this.#excludes(names, true) });
  }

  /** Git never ignores a tracked file, so a folder that holds one is not ignored whole. */
  ignores(name: string, isFolder: boolean): boolean {
    const names = this.#namesOf(name);
    return this.#excludes(names, isFolder) && this.#place.repository?.tracks(names.join("/")) !== true;
  }

  #excludes(names: readonly string[], isFolder: boolean): boolean {
    if (this.#place.isIgnored) return true;
    for (const { depth, patterns } of this.#place.ignoreFiles) {
      const path = names.slice(depth);
      const found = patterns.find((pattern) => (isFolder || !pattern.onlyFolders) && matches(pattern, path));
      if (found !== undefined) return !found.keeps;
    }
    return false;
  }

  #namesOf(name: string): string[] {
    const bytes = /\P{ASCII}/u.test(name) ? Buffer.from(name).toString("latin1") : name;
    return [...this.#place.names, this.#place.repository?.fold(bytes) ?? bytes];
  }

  #readIgnoreFile(): string {
    const { host } = this.#files;
    const path = join(this.#place.absolute, ".gitignore");
    const { kind, size = 0 } = host.stat(path) ?? {};
    // Git follows no link to an ignore file.
    if (kind === "directory" || host.realPath(path) !== path) return "";
    if (size <= limits.ignoreFileSize) return readGitFile(this.#files, path, (bytes) => bytes.toString("latin1")) ?? "";
    this.#files.onUnreadable(path, `it has more than ${limits.ignoreFileSize.toLocaleString("en-US")} bytes`);
    return "";
  }
}
