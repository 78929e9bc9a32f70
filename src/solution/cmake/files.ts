import { isAbsolute, join, posix, relative, sep } from "node:path";
import { pathSpan } from "../../diagnostics/span.js";
import { isWithin } from "../../kernel/paths.js";
import { decode } from "../../source/decode.js";
import { type DirectoryEntry, type EntryKind, type Host, reasonOf } from "../../source/host.js";
import { gistOf } from "../../source/file-cache.js";
import { remembered } from "../../source/remembered.js";
import { SourceFile } from "../../source/source-file.js";
import type { Command, Script, SyntaxFault } from "../../syntax/cmake/ast.js";
import { parseCMake } from "../../syntax/cmake/parser.js";
import { cmakeLimits } from "./limits.js";

/** Stands for the build tree, which is never looked at. */
export const buildFolder = "/<build>";

/** A path as CMake writes it, resolved against a folder. */
export function absolute(folder: string, path: string): string {
  const joined = path.startsWith("/") || (sep !== "/" && isAbsolute(path)) ? path : `${folder}/${path}`;
  const whole = /\/[./]/.test(joined) ? posix.normalize(joined) : joined;
  return whole.length > 1 && whole.endsWith("/") ? whole.slice(0, -1) : whole;
}

/** In a file of an unknown code page, an argument that is not ASCII is as unknown as the environment. */
function withoutGuesses(command: Command): Command {
  const { args, body, otherwise } = command;
  return {
    ...command,
    args: args.map((it) => (/\P{ASCII}/u.test(it.text) ? { kind: "quoted", text: "$ENV{}" } : it)),
    ...(body && { body: body.map(withoutGuesses) }),
    ...(otherwise && { otherwise: withoutGuesses(otherwise) }),
  };
}

/** The project's files, by absolute paths. Nothing outside its root is seen, and each file is read and parsed once. */
export class ProjectFiles {
  readonly root: string;
  readonly #host: Host;
  readonly #givenRoot: string;
  readonly #kinds = new Map<string, EntryKind | "absent" | undefined>();
  readonly #tooLarge = new Set<string>();
  readonly #listings = new Map<string, readonly DirectoryEntry[]>();
  readonly #texts = new Map<string, SourceFile | SyntaxFault>();
  readonly #scripts = new Map<string, Script>();
  readonly #shown = new Map<string, string>();

  constructor(host: Host, root: string) {
    this.#host = host;
    this.#givenRoot = root;
    this.root = this.real(root);
  }

  /** The CMake files that were parsed. */
  get scripts(): ReadonlyMap<string, Script> {
    return this.#scripts;
  }

  real(given: string): string {
    return this.#host.realPath(given).replaceAll(sep, "/");
  }

  /** From the root, for a path in the form in which the user named that. */
  relative(given: string): string {
    return relative(this.#givenRoot, given).replaceAll(sep, "/");
  }

  /** A path of the project, in the form in which the user named the root. */
  shown(path: string): string {
    return remembered(this.#shown, path, () =>
      join(this.#givenRoot, `.${path.slice(this.root === "/" ? 0 : this.root.length)}`),
    );
  }

  /** By its spelling alone. */
  contains(path: string): boolean {
    return isWithin(path, this.root) && !isWithin(path, buildFolder) && !path.includes("\0");
  }

  /** Undefined outside the project, also where a link leads there. */
  kindOf(path: string): EntryKind | "absent" | undefined {
    return remembered(this.#kinds, path, () => {
      if (!this.contains(path)) return undefined;
      const { kind, size = 0 } = this.#host.stat(path) ?? {};
      if (size > cmakeLimits.fileSize) this.#tooLarge.add(path);
      return kind === undefined ? "absent" : isWithin(this.real(path), this.root) ? kind : undefined;
    });
  }

  list(folder: string): readonly DirectoryEntry[] {
    return remembered(this.#listings, folder, () => {
      try {
        const entries = this.kindOf(folder) === "directory" ? this.#host.readDirectory(folder) : [];
        return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
      } catch {
        return [];
      }
    });
  }

  /** Undefined where the project has no such file, or it cannot be read. */
  text(path: string): string | undefined {
    const file = this.#read(path);
    return file instanceof SourceFile ? file.text : undefined;
  }

  /** What `take` makes of a text. An editor evaluates CMake again only if an edit changes that. */
  gist<T>(path: string, take: (text: string) => T): T {
    return gistOf(this.#host, path, (host) => take(new ProjectFiles(host, this.#givenRoot).text(path) ?? ""));
  }

  script(path: string): Script {
    return remembered(this.#scripts, path, () => {
      const file = this.#read(path);
      if (!(file instanceof SourceFile)) return file;
      const script = parseCMake(file);
      return file.traits.guessedEncoding === true && !("problem" in script) ? script.map(withoutGuesses) : script;
    });
  }

  #read(path: string): SourceFile | SyntaxFault {
    return remembered(this.#texts, path, () => {
      const fault = (problem: string): SyntaxFault => ({ problem, span: pathSpan(this.shown(path)) });
      if (this.kindOf(path) !== "file") return fault("it is not a file of the project");
      const { fileSize } = cmakeLimits;
      if (this.#tooLarge.has(path)) return fault(`its size is over the limit of ${fileSize}`);
      try {
        const { text, guessed } = decode(this.#host.readFile(path));
        if (text.includes("\0")) return fault("it is not text");
        return new SourceFile(this.shown(path), text, { guessedEncoding: guessed });
      } catch (failure) {
        return fault(reasonOf(failure));
      }
    });
  }
}
