import { isOff } from "../../source/references.js";
import { isKnown } from "./unknowns.js";
import { isOn, regexFor } from "./values.js";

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
  /** What `set` gives it after the files have tested for a value from outside. */
  fallback: string | undefined;
  readonly tests = new Set<"truth" | "defined">();
  /** It is set in some arms of a branch, so that a template gets the empty text in the others. */
  isConditional = false;
  /** It is compared by size, so the numbers around each bound stand for all others. */
  isOrdered = false;
  readonly texts = new Set<string>();
  /** The texts with which it names a file, a folder or a variable, each with that path or name. */
  readonly paths = new Map<string, string>();
}

/** The options of one project, as all passes so far have shown them. */
export class Options {
  readonly #uses = new Map<string, Uses>();
  readonly #assigned = new Set<string>();
  /** Folders that are added by a known path. CMake refuses to add one twice, so no option names them. */
  readonly addedFolders = new Set<string>();

  usesOf(name: string): Uses {
    let uses = this.#uses.get(name);
    if (uses === undefined) this.#uses.set(name, (uses = new Uses()));
    return uses;
  }

  /** Whether an unset variable of this name may have come from outside. One that the files set outright has not. */
  mayBeGiven(name: string): boolean {
    return !this.#assigned.has(name) || this.#uses.get(name)?.fallback !== undefined;
  }

  noteAssigned(name: string, value: string | undefined): void {
    if (this.#assigned.has(name)) return;
    this.#assigned.add(name);
    const uses = this.#uses.get(name);
    if (uses !== undefined && uses.tests.size + uses.texts.size > 0) uses.fallback = value ?? "";
  }

  /** Whether it is the one taken when nothing gives the option. */
  isDefault(name: string, { kind, value }: Choice): boolean {
    const { declared, tests, fallback, texts } = this.usesOf(name);
    if (declared !== undefined) return value === declared.value;
    if (tests.size > 0 || fallback !== undefined) return kind === "unset";
    return texts.has("") ? value === "" : kind !== "text";
  }

  /** The values that the files tell apart, the default first. None for an option that is only passed on. */
  choicesOf(name: string): Choice[] {
    const { declared, fallback, tests, isOrdered, texts, paths } = this.usesOf(name);
    const named = [...paths].flatMap(([value, path]) => (this.addedFolders.has(path) ? [] : value));
    const values = [...new Set([...texts, ...named])];
    const asTexts = (all: string[]): Choice[] => [...new Set(all)].map((value) => ({ kind: "text", value }));
    if (declared !== undefined) {
      const isSwitch = declared.isSwitch || (tests.has("truth") && isBoolean(declared.value));
      return asTexts([declared.value, ...(isSwitch ? [isOff(declared.value) ? "ON" : "OFF"] : []), ...values]);
    }
    const unset: Choice = { kind: "unset", value: tests.has("truth") && values.length + tests.size === 1 ? "OFF" : "" };
    if (!this.mayBeGiven(name)) return [unset];
    if (fallback !== undefined) {
      // Setting a variable to true after one kind of test only guards a file against a second inclusion.
      const isSwitch = isBoolean(fallback) && tests.has("truth") && (isOff(fallback) || tests.has("defined"));
      const label = values.length > 0 || isSwitch ? { ...unset, value: isKnown(fallback) ? fallback : "" } : unset;
      return [
        label,
        ...asTexts([...(isSwitch ? [isOff(fallback) ? "ON" : "OFF"] : []), ...values.filter((it) => it !== fallback)]),
      ];
    }
    if (values.length === 0) return tests.size === 0 ? [] : [unset, { kind: "other", value: "ON" }];
    const other: Choice[] = named.length > 0 || isOrdered ? [] : [{ kind: "other", value: undefined }];
    return [...(tests.size === 0 ? [] : [unset]), ...asTexts(values), ...other];
  }
}

function isBoolean(text: string): boolean {
  return text !== "" && (isOn(text) || isOff(text));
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
