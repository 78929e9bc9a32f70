import { isOff, isOn, regexFor } from "./values.js";

/** What an option is taken to be in a pass. */
export interface Choice {
  readonly kind: "text" | "unset" | "other";
  /** The text; or else how `-D` would say it, if it can. */
  readonly value: string | undefined;
}

/** What the files do with one variable that may come from outside. */
export class Uses {
  /** From `option` or `set (CACHE)`. */
  declared: { readonly value: string; readonly isSwitch: boolean } | undefined;
  /** `set` gives it a value: as a default, after testing for one; or outright, so that it is no option. */
  assigned: "default" | "outright" | undefined;
  tested: "truth" | "defined" | undefined;
  /** It is compared by size, so the numbers around each bound stand for all others. */
  isOrdered = false;
  readonly texts = new Set<string>();
  /** The texts with which it names a file or a folder, each with that path. */
  readonly paths = new Map<string, string>();
}

/** The options of one project, as all passes so far have shown them. */
export class Options {
  readonly #uses = new Map<string, Uses>();
  /** Folders that are added by a known path. CMake refuses to add one twice, so no option names them. */
  readonly addedFolders = new Set<string>();

  usesOf(name: string): Uses {
    let uses = this.#uses.get(name);
    if (uses === undefined) this.#uses.set(name, (uses = new Uses()));
    return uses;
  }

  /** Whether an unset variable of this name may have come from outside. */
  mayBeGiven(name: string): boolean {
    return this.#uses.get(name)?.assigned !== "outright";
  }

  noteAssigned(name: string): void {
    const uses = this.usesOf(name);
    uses.assigned ??= uses.tested === undefined && uses.texts.size === 0 ? "outright" : "default";
  }

  /** The values that the files tell apart, the default first. None for an option that is only passed on. */
  choicesOf(name: string): Choice[] {
    const { declared, assigned, tested, isOrdered, texts, paths } = this.usesOf(name);
    const named = [...paths].flatMap(([value, path]) => (this.addedFolders.has(path) ? [] : value));
    const values = [...new Set([...texts, ...named])];
    const asTexts = (all: string[]): Choice[] => [...new Set(all)].map((value) => ({ kind: "text", value }));
    if (declared !== undefined) {
      const isSwitch = declared.isSwitch || (tested === "truth" && isOn(declared.value));
      return asTexts([declared.value, ...(isSwitch ? [isOff(declared.value) ? "ON" : "OFF"] : []), ...values]);
    }
    const unset: Choice = { kind: "unset", value: tested === "truth" && values.length === 0 ? "OFF" : "" };
    if (assigned !== undefined) return [unset, ...(assigned === "default" ? asTexts(values) : [])];
    if (values.length === 0) return tested === undefined ? [] : [unset, { kind: "other", value: "ON" }];
    const other: Choice[] = named.length > 0 || isOrdered ? [] : [{ kind: "other", value: undefined }];
    return [...(tested === undefined ? [] : [unset]), ...asTexts(values), ...other];
  }
}

/** A text for each alternative of a regular expression, as far as one can be read from it. */
export function samplesOf(pattern: string): string[] {
  const group = /\(([^()]*)\)\??/.exec(pattern);
  if (group !== null && pattern.split("(").length <= 4 && pattern.length < 200) {
    const [before, after] = [pattern.slice(0, group.index), pattern.slice(group.index + group[0].length)];
    return [...new Set((group[1] ?? "").split("|").flatMap((inner) => samplesOf(before + inner + after)))];
  }
  return pattern.split("|").flatMap((alternative) => {
    const sample = alternative
      .replace(/^\^|\$$/g, "")
      .replace(/\[([^^])[^\]]*\]/g, "$1")
      .replace(/\\?.[*?]|\\(.)|\+/g, "$1");
    return sample !== "" && regexFor(pattern, sample)?.test(sample) === true ? sample : [];
  });
}
