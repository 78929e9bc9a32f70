import type { Reporter } from "../diagnostics/reporter.js";
import { pathSpan } from "../diagnostics/span.js";
import { bundled } from "./bundled.generated.js";
import { dropConflicts } from "./conflicts.js";
import { decode } from "./decode.js";
import { isTemplate, kindOf } from "./file-kind.js";
import { expandGinger } from "./ginger/expand.js";
import { HeldReports } from "./ginger/held-reports.js";
import { mergeOpenVariables, type OpenVariable } from "./ginger/open-variables.js";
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

/** The one place where input is read. Each file is read and prepared once, however it is named. */
export class Sources {
  readonly #settings: Settings;
  readonly #reporter: Reporter;
  readonly #identities = new Map<string, string>();
  readonly #decoded = new Map<string, SourceFile | Unreadable>();
  readonly #prepared = new Map<string, Prepared>();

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
    const { file, faults } = this.prepare(path);
    faults.release(this.#reporter);
    return file;
  }

  /** As `load`, but leaves it to the caller to report the faults. */
  prepare(path: string): Prepared {
    const identity = this.identify(path);
    let prepared = this.#prepared.get(identity);
    if (prepared === undefined) this.#prepared.set(identity, (prepared = this.#prepare(path)));
    return prepared;
  }

  /** What each Ginger template has become, unless its expansion failed. */
  get expansions(): SourceFile[] {
    return [...this.#prepared.values()].flatMap(({ file, templates }) =>
      file !== undefined && templates.length > 0 && file.traits.damaged !== true ? file : [],
    );
  }

  /** The Ginger variables with no value on which the files prepared so far depend. */
  get openVariables(): OpenVariable[] {
    return mergeOpenVariables([...this.#prepared.values()].flatMap(({ open }) => open));
  }

  /** A file's decoded text with no template expanded. Undefined when a fault was reported instead. */
  read(path: string, reporter = this.#reporter): SourceFile | undefined {
    const file = this.#decode(path);
    if (file instanceof SourceFile) {
      if (!isBundled(path)) this.used.add(file.path);
      return file;
    }
    file.report(reporter);
    return undefined;
  }

  /** A file's decoded text, for a look at what it is. Reports nothing. */
  peek(path: string): string | undefined {
    const file = this.#decode(path);
    return file instanceof SourceFile ? file.text : undefined;
  }

  /** As `peek`, but of a binary file too: what is left of it without its zero bytes. */
  legibleText(path: string): string | undefined {
    return this.#decode(path).text;
  }

  #decode(path: string): SourceFile | Unreadable {
    const identity = this.identify(path);
    let file = this.#decoded.get(identity);
    if (file === undefined) this.#decoded.set(identity, (file = readText(path, this.#settings)));
    return file;
  }

  /** CMake fills in a `.in` template before the compiler sees it, so Ginger comes second. */
  #prepare(path: string): Prepared {
    const faults = new HeldReports();
    const configure = (it: string): SourceFile | undefined => {
      const original = this.read(it, faults);
      const file = original && dropConflicts(original, faults);
      return file && isTemplate(file.path) ? substituteVariables(file, this.#settings, faults) : file;
    };
    const file = configure(path);
    const isPolicy = file !== undefined && (kindOf(path) ?? "psl") === "psl";
    return {
      file,
      templates: [],
      open: [],
      faults,
      ...(isPolicy && expandGinger(file, this.#settings, faults, configure)),
    };
  }
}

interface Unreadable {
  /** Says why the file could not be read. */
  report(reporter: Reporter): void;
  readonly text?: string;
}

function readText(path: string, { host }: Settings): SourceFile | Unreadable {
  if (isBundled(path)) return new SourceFile(path, bundled.get(path.slice(bundledFolder.length)) ?? "");
  const span = pathSpan(path);
  const unreadable = (reason: string): Unreadable => ({
    report: (to) => to.report("unreadable-file", span, { reason }),
  });
  const stat = host.stat(path);
  if (stat?.kind === "directory") return unreadable("it is a folder");
  if (stat !== undefined && stat.size > limits.fileSize) {
    return { report: (to) => to.report("limit-exceeded", span, { what: "the size in bytes", limit: limits.fileSize }) };
  }
  try {
    const { text, guessed } = decode(host.readFile(path));
    if (!text.includes("\0")) return new SourceFile(path, text, { guessedEncoding: guessed });
    return { report: (to) => to.report("binary-file", span, {}), text: text.replace(/\0+/g, "") };
  } catch (failure) {
    return unreadable(reasonOf(failure).replace("no such file or directory", "no such file"));
  }
}
