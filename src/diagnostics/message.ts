import type { Severity } from "./diagnostic.js";

/**
 * One entry of the catalogue. The text is in lower case and on one line, with the user's words in backticks;
 * advice goes into the hint.
 */
export interface Message<Arguments> {
  readonly severity: Severity;
  /** What the code means, as a sentence for the manual. */
  readonly about: string;
  readonly text: (args: Arguments) => string;
  readonly hint: (args: Arguments) => string | undefined;
}

export type NoArguments = Record<string, never>;

/** A name that was not found, with the known name that is spelt most like it. */
export interface Unknown {
  readonly name: string;
  readonly suggestion: string | undefined;
}

type Wording<Arguments, Result> = string | ((args: Arguments) => Result);

function define(severity: Severity) {
  return <Arguments = NoArguments>(
    about: string,
    text: Wording<Arguments, string>,
    hint?: Wording<Arguments, string | undefined>,
  ): Message<Arguments> => ({
    severity,
    about,
    text: typeof text === "string" ? () => text : text,
    hint: typeof hint === "function" ? hint : () => hint,
  });
}

export const error = define("error");
export const warning = define("warning");

export function didYouMean({ suggestion }: Pick<Unknown, "suggestion">): string | undefined {
  return suggestion === undefined ? undefined : `did you mean \`${suggestion}\`?`;
}

/** "`a`, `b` or `c`", cut short when the list is long. */
export function listOf(names: readonly string[], conjunction: "and" | "or", most = 8): string {
  const quoted = names.slice(0, most).map((name) => `\`${name}\``);
  const last = names.length > most ? `${names.length - most} more` : (quoted.pop() ?? "");
  return quoted.length === 0 ? last : `${quoted.join(", ")} ${conjunction} ${last}`;
}
