import { dirname, join } from "node:path";
import { isWithin } from "../../kernel/paths.js";
import { decode } from "../../source/decode.js";
import type { Host } from "../../source/host.js";
import { SourceFile } from "../../source/source-file.js";
import { CFile } from "./c-file.js";

/** Bytes in a source or a header. A larger one is generated data, and is not read. */
const maxSize = 1024 * 1024;
const include = /#[ \t]*include[ \t]*(["<])([^">\n]+)[">]/g;

export const isSource = (path: string): boolean => /\.(?:c|cc|cpp|cxx|c\+\+)$/i.test(path);

/** A file of a translation unit. It is scanned only when asked, since most have nothing of interest. */
export class Part {
  readonly file: SourceFile;
  readonly includes: readonly { readonly name: string; readonly isQuoted: boolean; readonly at: number }[];
  #scanned: CFile | undefined;

  constructor(file: SourceFile) {
    this.file = file;
    this.includes = [...file.text.matchAll(include)].map(({ 1: sign, 2: name = "", index }) => {
      return { name, isQuoted: sign === '"', at: index };
    });
  }

  get scanned(): CFile {
    return (this.#scanned ??= new CFile(this.file.text));
  }
}

/** A source with the project's headers that it may include. */
export class Unit {
  readonly #headersOf: (part: Part) => readonly (Part | undefined)[];
  readonly parts: ReadonlySet<Part>;
  #certain: Set<Part> | undefined;

  constructor(source: Part, headersOf: (part: Part) => readonly (Part | undefined)[]) {
    this.#headersOf = headersOf;
    this.parts = this.#reach(source, () => true);
  }

  /** It is included by lines that are in no comment and under no `#if`. */
  surelyHas(part: Part): boolean {
    const [source = part] = this.parts;
    if (part === source) return true;
    this.#certain ??= this.#reach(source, ({ scanned }, at) => scanned.code[at] === "#" && !scanned.isConditional(at));
    return this.#certain.has(part);
  }

  #reach(source: Part, follows: (from: Part, at: number) => boolean): Set<Part> {
    const parts = new Set([source]);
    for (const part of parts) {
      for (const [index, header] of this.#headersOf(part).entries()) {
        if (header !== undefined && follows(part, part.includes[index]?.at ?? 0)) parts.add(header);
      }
    }
    return parts;
  }
}

/** The C and C++ files under one folder. Each is read once, and nothing outside the folder is. */
export class CSources {
  readonly #host: Host;
  readonly #root: string;
  readonly #parts = new Map<string, Part | undefined>();
  readonly #listings = new Map<string, ReadonlySet<string>>();
  readonly #headers = new Map<string, Map<Part, readonly (Part | undefined)[]>>();

  constructor(host: Host, root: string) {
    this.#host = host;
    this.#root = host.realPath(root);
  }

  unitOf(path: string, includeFolders: readonly string[]): Unit | undefined {
    const source = this.#part(path);
    const key = includeFolders.join("\0");
    const known = this.#headers.get(key) ?? new Map<Part, readonly (Part | undefined)[]>();
    this.#headers.set(key, known);
    const headersOf = (part: Part): readonly (Part | undefined)[] => {
      const headers = known.get(part) ?? part.includes.map((it) => this.#header(part, it, includeFolders));
      known.set(part, headers);
      return headers;
    };
    return source && new Unit(source, headersOf);
  }

  #header(from: Part, { name, isQuoted }: Part["includes"][number], folders: readonly string[]): Part | undefined {
    const [first = ""] = name.split("/");
    for (const folder of isQuoted ? [dirname(from.file.path), ...folders] : folders) {
      const header =
        first.startsWith(".") || this.#list(folder).has(first) ? this.#part(join(folder, name)) : undefined;
      if (header !== undefined) return header;
    }
    return undefined;
  }

  /** Most headers are the SDK's, and one listing rules them all out. */
  #list(folder: string): ReadonlySet<string> {
    let names = this.#listings.get(folder);
    if (names === undefined) {
      const entries = this.#attempt(folder, () => this.#host.readDirectory(folder)) ?? [];
      this.#listings.set(folder, (names = new Set(entries.map(({ name }) => name))));
    }
    return names;
  }

  #part(path: string): Part | undefined {
    if (this.#parts.has(path)) return this.#parts.get(path);
    const stat = this.#host.stat(path);
    const isReadable = stat?.kind === "file" && stat.size <= maxSize;
    const decoded = isReadable ? this.#attempt(path, () => decode(this.#host.readFile(path))) : undefined;
    const part = decoded && new Part(new SourceFile(path, decoded.text, { guessedEncoding: decoded.guessed }));
    this.#parts.set(path, part);
    return part;
  }

  #attempt<T>(path: string, read: () => T): T | undefined {
    try {
      return isWithin(this.#host.realPath(path), this.#root) ? read() : undefined;
    } catch {
      return undefined;
    }
  }
}
