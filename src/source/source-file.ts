import type { Location } from "../diagnostics/diagnostic.js";
import type { Locatable, Span } from "../diagnostics/span.js";
import { lastAtOrBefore } from "./search.js";

export interface UnsetVariable {
  readonly text: string;
  /** Undefined for a CMake expression. */
  readonly name: string | undefined;
  readonly span: Span;
  /**
   * Given if it has its line to itself, and so was taken as empty: whether a declaration or a task starts after it,
   * or it may be a part of one. Any other leaves a stand-in.
   */
  readonly line?: "between" | "inside" | undefined;
}

export interface SourceTraits {
  /** The file is not Unicode, so every character outside ASCII is a guess. */
  readonly guessedEncoding?: boolean;
  /** The unset `@INIT_...@` macros that were taken as empty. */
  readonly emptyMacros?: ReadonlySet<string>;
  /** The other variables that had no value, so that the text is not all that it would be. */
  readonly unsetVariables?: readonly UnsetVariable[];
  /** A fault was reported while the text was prepared, so parts of the file may be missing from it. */
  readonly damaged?: boolean;
  /** Where an expanded template's text came from. */
  readonly origin?: Locatable;
}

/** A file's text as the parsers see it: decoded, and with its templates expanded. */
export class SourceFile implements Locatable {
  readonly path: string;
  readonly text: string;
  readonly traits: SourceTraits;
  #lineStarts: number[] | undefined;

  constructor(path: string, text: string, traits: SourceTraits = {}) {
    this.path = path;
    this.text = text;
    this.traits = traits;
  }

  /** It has `@INIT_EXTERNAL_ENTITIES@`, which stands for what the SDK would add. */
  get hasSdkMacro(): boolean {
    return this.traits.emptyMacros?.has("INIT_EXTERNAL_ENTITIES") === true;
  }

  /** An unset variable stood for whole lines, which may hold anything. */
  get mayLackLines(): boolean {
    return this.traits.unsetVariables?.some(({ line }) => line !== undefined) === true;
  }

  span(start: number, end: number): Span {
    return { file: this, start, end };
  }

  locate(start: number, end: number): Location {
    if (this.traits.origin !== undefined) return this.traits.origin.locate(start, end);
    const starts = (this.#lineStarts ??= findLineStarts(this.text));
    const index = lastAtOrBefore(starts, start);
    const lineStart = starts[index] ?? 0;
    const lineEnd = (starts[index + 1] ?? this.text.length + 1) - 1;
    return {
      path: this.path,
      line: index + 1,
      column: start - lineStart + 1,
      length: Math.max(0, Math.min(end, lineEnd) - start),
      sourceLine: this.text.slice(lineStart, lineEnd),
    };
  }
}

function findLineStarts(text: string): number[] {
  const starts = [0];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
  return starts;
}

/** The text that a span covers, on one line. */
export function textOf({ file, start, end }: Span): string {
  return file instanceof SourceFile ? file.text.slice(start, end).replace(/\s+/g, " ") : "";
}
