import type { Reporter } from "../diagnostics/reporter.js";
import { pathSpan } from "../diagnostics/span.js";
import { bundled } from "./bundled.generated.js";
import { dropConflicts } from "./conflicts.js";
import { decode } from "./decode.js";
import { reasonOf } from "./host.js";
import { limits } from "./limits.js";
import type { Settings } from "./settings.js";
import { SourceFile } from "./source-file.js";
import { substituteVariables } from "./variables.js";

const bundledFolder = "<bundled>/";

/** The path by which a description that ships with the toolchain is known, if there is one. */
export function bundledPath(relativePath: string): string | undefined {
  return bundled.has(relativePath) ? bundledFolder + relativePath : undefined;
}

export function isBundled(path: string): boolean {
  return path.startsWith(bundledFolder);
}

/** The one place where input is read. Each file is read and prepared once, however it is named. */
export class Sources {
  readonly #settings: Settings;
  readonly #reporter: Reporter;
  readonly #identities = new Map<string, string>();
  readonly #decoded = new Map<string, SourceFile | Unreadable>();
  readonly #prepared = new Map<string, SourceFile | undefined>();

  constructor(settings: Settings, reporter: Reporter) {
    this.#settings = settings;
    this.#reporter = reporter;
  }

  /** The paths of all files that `load` and `read` have returned, the bundled ones aside. */
  readonly used = new Set<string>();

  /** The same string for every path that leads to one file. */
  identify(path: string): string {
    let identity = this.#identities.get(path);
    if (identity === undefined) {
      identity = isBundled(path) ? path : this.#settings.host.realPath(path);
      this.#identities.set(path, identity);
    }
    return identity;
  }

  /** A description, ready to parse. Undefined when a fault was reported instead. */
  load(path: string): SourceFile | undefined {
    const identity = this.identify(path);
    if (!this.#prepared.has(identity)) {
      const file = this.read(path);
      this.#prepared.set(identity, file && this.#prepare(file));
    }
    return this.#prepared.get(identity);
  }

  /** A file's decoded text with no template expanded. Undefined when a fault was reported instead. */
  read(path: string): SourceFile | undefined {
    const file = this.#decode(path);
    if (file instanceof SourceFile) {
      if (!isBundled(path)) this.used.add(file.path);
      return file;
    }
    file(this.#reporter);
    return undefined;
  }

  /** A file's decoded text, for a look at what it is. Reports nothing. */
  peek(path: string): string | undefined {
    const file = this.#decode(path);
    return file instanceof SourceFile ? file.text : undefined;
  }

  #decode(path: string): SourceFile | Unreadable {
    const identity = this.identify(path);
    let file = this.#decoded.get(identity);
    if (file === undefined) this.#decoded.set(identity, (file = readText(path, this.#settings)));
    return file;
  }

  #prepare(original: SourceFile): SourceFile {
    let file = dropConflicts(original, this.#reporter);
    if (file.path.endsWith(".in")) file = substituteVariables(file, this.#settings, this.#reporter);
    return file;
  }
}

/** Reports why a file could not be read. */
type Unreadable = (reporter: Reporter) => void;

function readText(path: string, { host }: Settings): SourceFile | Unreadable {
  if (isBundled(path)) return new SourceFile(path, bundled.get(path.slice(bundledFolder.length)) ?? "");
  const span = pathSpan(path);
  const unreadable = (reason: string): Unreadable => {
    return (reporter) => reporter.report("unreadable-file", span, { reason });
  };
  const stat = host.stat(path);
  if (stat?.kind !== "file") return unreadable(stat === undefined ? "no such file" : "it is a folder");
  if (stat.size > limits.fileSize) {
    return (reporter) => reporter.report("limit-exceeded", span, { what: "the size in bytes", limit: limits.fileSize });
  }
  try {
    const { text, guessed } = decode(host.readFile(path));
    if (text.includes("\0")) return (reporter) => reporter.report("binary-file", span, {});
    return new SourceFile(path, text, { guessedEncoding: guessed });
  } catch (failure) {
    return unreadable(reasonOf(failure));
  }
}
