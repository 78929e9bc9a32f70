import type { Reporter } from "../diagnostics/reporter.js";
import { locate, pathSpan, placeOf } from "../diagnostics/span.js";
import { bundled } from "./bundled.generated.js";
import { dropConflicts } from "./conflicts.js";
import { decode } from "./decode.js";
import type { FileCache, Preparation, Prepared, Unreadable } from "./file-cache.js";
import { isTemplate, kindOf } from "./file-kind.js";
import { expandGinger } from "./ginger/expand.js";
import { HeldReports } from "./ginger/held-reports.js";
import { mergeOpenVariables, type OpenVariable } from "./ginger/open-variables.js";
import { reasonOf } from "./host.js";
import { limits } from "./limits.js";
import { type Settings, type StatedValue, variableValue } from "./settings.js";
import { SourceFile } from "./source-file.js";
import { substituteVariables } from "./variables.js";

const bundledFolder = "<bundled>/";
const generatedFolder = `${bundledFolder}<cmake>/`;

/** The path by which a description that ships with the toolchain is known, if there is one. */
export function bundledPath(relativePath: string): string | undefined {
  return bundled.has(relativePath) ? bundledFolder + relativePath : undefined;
}

/** The path by which the description of a class that CMake generates is known. */
export function generatedPath(relativePath: string): string {
  return generatedFolder + relativePath;
}

/** It is no file of the user's: it ships with the toolchain, or CMake would generate it. */
export function isBundled(path: string): boolean {
  return path.startsWith(bundledFolder);
}

/** The one place where input is read. Each file is read and prepared once, however it is named. */
export class Sources {
  readonly #settings: Settings;
  readonly #reporter: Reporter;
  readonly #cache: FileCache;
  readonly #prepared = new Map<string, Prepared>();

  constructor(settings: Settings, reporter: Reporter, cache: FileCache) {
    this.#cache = cache;
    this.#settings = settings;
    this.#reporter = reporter;
  }

  /** The paths of all files that `load` and `read` have returned, the bundled ones aside. */
  readonly used = new Set<string>();

  /** The variables on which the files prepared so far depend. One with no known value is undefined. */
  readonly consulted = new Map<string, string | undefined>();

  /** The same string for every path that leads to one file. */
  identify(path: string): string {
    let identity = this.#cache.identities.get(path);
    if (identity === undefined) {
      identity = isBundled(path) ? path : this.#settings.host.realPath(path);
      this.#cache.identities.set(path, identity);
    }
    return identity;
  }

  /** Whether its `@VARIABLES@` are replaced. */
  isFilledIn(path: string): boolean {
    return isTemplate(path) || this.#settings.stated?.otherTemplates.has(this.identify(path)) === true;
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
    const known = this.#prepared.get(identity);
    if (known !== undefined) return known;
    const { prepared, values, used } = this.#preparation(path, identity);
    for (const [key, value] of values) this.consulted.set(key, typeof value === "string" ? value : undefined);
    for (const file of used) this.used.add(file);
    this.#prepared.set(identity, prepared);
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
    if (path.startsWith(generatedFolder)) return generatedFile(path, this.#settings);
    const identity = this.identify(path);
    let file = this.#cache.decoded.get(identity);
    if (file === undefined) this.#cache.decoded.set(identity, (file = readText(path, this.#settings)));
    return file;
  }

  /** Another solution's work serves if every value that it took is the same here. */
  #preparation(path: string, identity: string): Preparation {
    const earlier = this.#cache.preparations.get(identity) ?? [];
    const fitting = earlier.find(
      ({ values, isFilledIn, gingerSettings }) =>
        isFilledIn === this.isFilledIn(path) &&
        (gingerSettings === undefined || gingerSettings === this.#gingerSettings) &&
        [...values].every(([key, value]) => isSameValue(value, variableValue(this.#settings, key))),
    );
    if (fitting !== undefined) return fitting;
    const made = this.#prepare(path);
    if (!path.startsWith(generatedFolder)) this.#cache.preparations.set(identity, [...earlier, made]);
    return made;
  }

  get #gingerSettings(): string {
    const { templateVariables = [], indexedDirs } = this.#settings;
    return JSON.stringify([[...templateVariables], indexedDirs]);
  }

  /** CMake fills in a `.in` template before the compiler sees it, so Ginger comes second. */
  #prepare(path: string): Preparation {
    const faults = new HeldReports();
    const values = new Map<string, StatedValue>();
    const used: string[] = [];
    const configure = (it: string): SourceFile | undefined => {
      const original = this.read(it, faults);
      if (original !== undefined && !isBundled(it)) used.push(original.path);
      const file = original && dropConflicts(original, faults);
      return file && this.isFilledIn(file.path) ? substituteVariables(file, this.#settings, faults, values) : file;
    };
    const peek = (it: string): SourceFile | undefined => {
      const text = this.peek(it);
      return text === undefined ? undefined : new SourceFile(it, text);
    };
    const file = configure(path);
    const isPolicy = file !== undefined && (kindOf(path) ?? "psl") === "psl";
    const expanded = isPolicy ? expandGinger(file, this.#settings, faults, configure, peek) : undefined;
    const prepared = { file, templates: [], open: [], faults, ...expanded };
    return {
      prepared,
      values,
      used,
      isFilledIn: this.isFilledIn(path),
      gingerSettings: expanded && this.#gingerSettings,
    };
  }
}

function isSameValue(a: StatedValue, b: StatedValue): boolean {
  return typeof a === "object" && typeof b === "object" ? placeOf(a.unknownAt) === placeOf(b.unknownAt) : a === b;
}

/** Its faults are reported at the command that generates it. */
function generatedFile(path: string, { stated }: Settings): SourceFile {
  const name = path.slice(generatedFolder.length, -".edl".length).replaceAll("/", ".");
  const span = stated?.emptyClasses.get(name);
  return new SourceFile(path, `task class ${name}`, span && { origin: { locate: () => locate(span) } });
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
