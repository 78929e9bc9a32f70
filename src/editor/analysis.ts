import { dirname } from "node:path";
import type { Diagnostic, Location } from "../diagnostics/diagnostic.js";
import { locate } from "../diagnostics/span.js";
import { checkProject } from "../operations/check.js";
import { isWithin } from "../solution/extent.js";
import { openProject } from "../solution/open.js";
import type { LoadedPolicy } from "../solution/policies.js";
import type { Project } from "../solution/project.js";
import type { Solution } from "../solution/solution.js";
import type { FileCache } from "../source/file-cache.js";
import { kindOf } from "../source/file-kind.js";
import { groupBy } from "../source/group-by.js";
import { isBundled, type Sources } from "../source/sources.js";
import { Files } from "./files.js";
import { indexOf } from "./names/index.js";
import type { Mention, View } from "./names/named.js";
import { isConfiguration } from "./names/yaml.js";

export interface Placed extends Mention {
  readonly location: Location;
}

interface PlacedIndex {
  readonly mentions: readonly Placed[];
  readonly isPartial: boolean;
}

/** One run of `check` on a folder or a file, kept for the questions that follow until something changes. */
export class Analysis {
  readonly root: string;
  readonly diagnostics: readonly Diagnostic[];
  readonly #files: Files;
  readonly #project: Project;
  readonly #sources: Sources;
  readonly #indexes = new Map<string, PlacedIndex>();
  readonly #read = new Map<Solution, ReadonlySet<string>>();
  #paths: ReadonlyMap<string, string> | undefined;
  #byFile: ReadonlyMap<string, readonly Diagnostic[]> | undefined;

  constructor(files: Files, root: string, cache?: FileCache) {
    this.root = root;
    this.#files = files;
    this.#project = openProject([root], { host: files }, false, cache);
    this.#sources = this.#project.base.workspace.sources;
    this.diagnostics = checkProject(this.#project).diagnostics;
  }

  /** Every description that it has found or read, by real path. */
  get paths(): ReadonlyMap<string, string> {
    const all = (): string[] => [...this.#project.inputs, ...this.#project.found.map(({ path }) => path)];
    return (this.#paths ??= new Map(all().flatMap((it) => (kindOf(it) ? [[this.#identify(it), it] as const] : []))));
  }

  /** The other files that it has read, such as CMake's. */
  get buildFiles(): string[] {
    return this.#project.inputs.filter((it) => kindOf(it) === undefined);
  }

  get policies(): { readonly name: string; readonly loaded: LoadedPolicy }[] {
    return this.#project.solutions().flatMap(({ name, policy }) => (policy ? { name, loaded: policy } : []));
  }

  knows(path: string): boolean {
    return this.paths.has(this.#identify(path));
  }

  /** It is the project's own, and not a part of an SDK on the include path. */
  owns(path: string): boolean {
    const isFolder = this.#files.stat(this.root)?.kind === "directory";
    return isFolder && isWithin(this.#identify(path), this.#identify(this.root));
  }

  exists(path: string): boolean {
    return this.#files.stat(path) !== undefined;
  }

  /** With `\n` for every line end. */
  textOf(path: string): string {
    return this.#files.texts.get(this.#identify(path)) ?? this.#sources.peek(path) ?? "";
  }

  filesWith(word: string): string[] {
    // A template may come by the word through a variable.
    const expands = (path: string): boolean =>
      /@|\$[{<]|\{[{%]/.test(this.textOf(path)) &&
      this.viewsOf(path).some(({ specs }) => specs.workspace.sources.prepare(path).file?.text.includes(word));
    return [...this.paths.values()].filter((path) => this.textOf(path).includes(word) || expands(path));
  }

  diagnosticsIn(path: string): readonly Diagnostic[] {
    this.#byFile ??= groupBy(this.diagnostics, ({ location }) => this.#identify(location.path));
    return this.#byFile.get(this.#identify(path)) ?? [];
  }

  /** The file as each solution that has it sees it, or else by itself. */
  viewsOf(given: string): View[] {
    const identity = this.#identify(given);
    const path = this.paths.get(identity) ?? given;
    const kind = kindOf(path);
    const isBeside = ({ plan: { policy } }: Solution): boolean =>
      policy !== undefined && dirname(this.#identify(policy)) === dirname(identity);
    const hasIt = (it: Solution): boolean =>
      kind === "goals" ? isBeside(it) : isConfiguration(path) || this.#readBy(it).has(identity);
    const solutions = this.#project.solutions().filter(hasIt);
    const needsPolicy = kind !== "idl" && kind !== "cdl" && kind !== "edl";
    const views = solutions.map(({ session: { specs }, policy, plan }) => ({ path, specs, policy, init: plan.init }));
    if (views.length > 0 && isConfiguration(path)) return views;
    if (views.length > 0) return [...new Map(views.map((it) => [(needsPolicy && it.policy) || it.specs, it])).values()];
    const { specs, policies } = isConfiguration(path) ? this.#project.base : this.#project.sessionAround(path);
    return [{ path, specs, policy: kind === "psl" ? policies.load(path) : undefined }];
  }

  /** Those of all its views. */
  mentionsIn(path: string): readonly Placed[] {
    return this.#indexOf(path).mentions;
  }

  /** Some of its text is not in the index: it does not parse, or a template leaves it out. */
  isPartial(path: string): boolean {
    return this.#indexOf(path).isPartial;
  }

  /** What `check` would say if these files had these texts. Null stands for a file that is gone. */
  checkWith(texts: ReadonlyMap<string, string | null>): Analysis {
    const changed = [...texts].map(([path, text]) => [this.#identify(path), text] as const);
    return new Analysis(new Files([...this.#files.texts, ...changed]), this.root);
  }

  #identify(path: string): string {
    return isBundled(path) ? path : this.#files.realPath(path);
  }

  #readBy(solution: Solution): ReadonlySet<string> {
    let read = this.#read.get(solution);
    if (read === undefined) {
      const paths = [
        solution.plan.init ?? [],
        solution.init?.inputs ?? [],
        solution.policy?.policy.inputs ?? [],
      ].flat();
      this.#read.set(solution, (read = new Set(paths.map((path) => this.#identify(path)))));
    }
    return read;
  }

  #indexOf(path: string): PlacedIndex {
    const identity = this.#identify(path);
    let index = this.#indexes.get(identity);
    if (index === undefined) {
      const views = this.viewsOf(path);
      const all = views.map((view) => indexOf(view));
      const mentions = all
        .flatMap((it) => it.mentions.map((mention) => ({ ...mention, location: locate(mention.span) })))
        .filter(({ location }) => this.#identify(location.path) === identity);
      const isTemplate = views.some((it) => it.specs.workspace.sources.prepare(it.path).templates.length > 0);
      this.#indexes.set(identity, (index = { mentions, isPartial: isTemplate || all.some((it) => it.isPartial) }));
    }
    return index;
  }
}
