import { dirname, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { languageOf } from "../emit/format/index.js";
import { findConfig } from "../solution/config.js";
import { extentOf, isWithin } from "../solution/extent.js";
import { lineEndOf } from "../source/encode.js";
import { FileCache } from "../source/file-cache.js";
import { kindOf, stemOf } from "../source/file-kind.js";
import { isBundled } from "../source/sources.js";
import { Analysis } from "./analysis.js";
import { Files } from "./files.js";
import { isConfiguration } from "./names/yaml.js";

/** Undefined for a document that is no file. */
export function pathOf(uri: string): string | undefined {
  try {
    return resolve(fileURLToPath(uri));
  } catch {
    return undefined;
  }
}

interface Root {
  readonly cache: FileCache;
  analysis: Analysis | undefined;
}

/** Says which run of `check` each open file belongs to, and keeps those runs current. */
export class Projects {
  readonly files = new Files();
  folders: readonly string[] = [];
  /** Grows with every change. */
  #version = 0;
  /** The client's own name for each open file, by real path. */
  readonly #open = new Map<string, { readonly uri: string; readonly path: string; readonly text: string }>();
  readonly #roots = new Map<string, Root>();

  get version(): number {
    this.#settle();
    return this.#version;
  }

  /** Undefined closes it. */
  setText(uri: string, text: string | undefined): void {
    const path = pathOf(uri);
    if (path === undefined || kindOf(path) === undefined) return;
    // A link may have come or gone since the file was opened.
    const real = [...this.#open].find(([, it]) => it.uri === uri)?.[0] ?? this.files.realPath(path);
    this.files.setText(real, text);
    if (text === undefined) this.#open.delete(real);
    else this.#open.set(real, { uri, path, text });
  }

  uriOf(path: string): string {
    return this.#open.get(this.files.realPath(path))?.uri ?? pathToFileURL(path).href;
  }

  /** The client has sent a byte-order mark as text, and so counts it as a character. */
  hasMark(path: string): boolean {
    return this.#open.get(this.files.realPath(path))?.text.startsWith("\ufeff") === true;
  }

  lineEndOf(path: string): string {
    return lineEndOf(
      this.#open.get(this.files.realPath(path))?.text ?? Buffer.from(this.files.readFile(path)).toString(),
    );
  }

  /**
   * That of the workspace folder that holds the file, or outside those, of the project around it; but a folder in it
   * with its own configuration is a project by itself. A description that `check` passes over, such as one that git
   * ignores, is checked alone. Undefined for another tool's file.
   */
  analysisOf(path: string): Analysis | undefined {
    if (kindOf(path) === undefined) return undefined;
    const [folder] = this.folders.filter((it) => this.#holds(it, path)).sort((a, b) => b.length - a.length);
    const reader = folder === undefined ? this.#inFolders().find((it) => it.knows(path)) : undefined;
    if (reader !== undefined) return reader;
    const [outer, config] = [folder ?? extentOf(this.files, path).root, findConfig(this.files, path)];
    const around = this.#analysisAt(config !== undefined && this.#holds(outer, config) ? dirname(config) : outer);
    if (around.knows(path) || isConfiguration(path)) return around;
    return languageOf(path) || stemOf(path) === "init" ? this.#analysisAt(path) : undefined;
  }

  /** Those of the workspace's folders, and of the open files outside them. */
  everyAnalysis(): Analysis[] {
    return [...new Set([...this.folders.map((it) => this.#analysisAt(it)), ...this.#ofOpenFiles()])];
  }

  /** By the client's name for each file. It also forgets the roots that nothing needs. */
  diagnostics(): Map<string, readonly Diagnostic[]> {
    const needed = new Set([...this.#ofOpenFiles(), ...this.#inFolders()]);
    const byUri = new Map<string, readonly Diagnostic[]>([...this.#open.values()].map(({ uri }) => [uri, []]));
    const deepestFirst = [...needed].sort((a, b) => b.root.length - a.root.length);
    for (const analysis of needed) {
      const isFile = this.files.stat(analysis.root)?.kind === "file";
      const placed = analysis.diagnostics.filter(({ code }) => code !== "no-descriptions");
      for (const path of isFile ? [analysis.root] : new Set(placed.map(({ location }) => location.path))) {
        if (isBundled(path) || (deepestFirst.find(({ root }) => this.#holds(root, path)) ?? analysis) !== analysis)
          continue;
        byUri.set(this.uriOf(path), analysis.diagnosticsIn(path));
      }
    }
    for (const [path, { analysis }] of this.#roots) {
      const holdsOpenFile = [...this.#open.values()].some((it) => isWithin(it.path, path));
      if (!holdsOpenFile && !(analysis && needed.has(analysis))) this.#roots.delete(path);
    }
    return byUri;
  }

  #holds(folder: string, path: string): boolean {
    return isWithin(this.files.realPath(path), this.files.realPath(folder));
  }

  #ofOpenFiles(): Analysis[] {
    return [...this.#open.values()].flatMap(({ path }) => this.analysisOf(path) ?? []);
  }

  /** A folder is first checked when a file in it is opened. */
  #inFolders(): Analysis[] {
    return this.folders.filter((it) => this.#roots.has(it)).map((it) => this.#analysisAt(it));
  }

  #analysisAt(path: string): Analysis {
    this.#settle();
    const root = this.#roots.get(path) ?? { cache: new FileCache(), analysis: undefined };
    this.#roots.set(path, root);
    return (root.analysis ??= new Analysis(this.files, path, root.cache));
  }

  #settle(): void {
    const changes = this.files.takeChanges();
    if (changes === undefined) return;
    this.#version++;
    for (const root of this.#roots.values()) {
      root.cache.forget(changes.paths, changes.isStructural);
      root.analysis = undefined;
    }
  }
}
