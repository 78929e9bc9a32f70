// What other dialects write, and what to write here. Much of it is legal here too, with another meaning.

/** Legal text that was probably meant otherwise. */
export interface Habit {
  readonly written: string;
  /** What it means here. */
  readonly meaning: string;
  readonly hint: string;
}

interface Sign extends Omit<Habit, "written"> {
  readonly pattern: RegExp;
}

/** Each is looked for where an operand may start. */
const operandSigns: readonly Sign[] = [
  {
    pattern: /\{(?:\d+(?:, ?\d*)?|,\d+)\}/y,
    meaning: "is ordinary text here, not a count",
    hint: "write the repeated part out, with `?` after each optional copy; or write `[{]` if the brace is meant",
  },
  {
    pattern: /\[\^?:[a-z]+:\]/y,
    meaning: "is a set of just those characters here, not a named class",
    hint: "write ranges, as in `[a-zA-Z]`",
  },
  {
    pattern: /\[!(?=[a-zA-Z\d])/y,
    meaning: "starts a set that holds `!` here, not an inverted one",
    hint: "invert a set with `[^`, or put the `!` last if it is meant",
  },
  {
    pattern: /\\[<>]/y,
    meaning: "is an ordinary character here, not the edge of a word",
    hint: "spell out what may stand beside the word; or drop the backslash if the character is meant",
  },
  {
    pattern: /\/\*/y,
    meaning: "is any number of slashes here, not any name in a folder",
    hint: "write `/.*`, or `[/]*` if slashes are meant",
  },
  {
    pattern: /!\./y,
    meaning: "matches nothing, as `!` is an operator here",
    hint: "write `[!]` for the character",
  },
];

export function habitAt(source: string, at: number): Habit | undefined {
  for (const { pattern, meaning, hint } of operandSigns) {
    pattern.lastIndex = at;
    const written = pattern.exec(source)?.[0];
    if (written !== undefined) return { written, meaning, hint };
  }
  return undefined;
}

export function stackedRepeat(written: string): Habit {
  const meaning = "is one repetition of another here, not a lazy or possessive one";
  return { written, meaning, hint: "a pattern always matches the whole text, so one of `*`, `+` and `?` is enough" };
}

export const idleIntersection: Habit = {
  written: "&",
  meaning: "is an operator here, and beside a lone `.*` it changes nothing",
  hint: "write `[&]` for the character",
};

export const wholeExclusion: Habit = {
  written: "!(...)",
  meaning: "matches only text of a length that the group can match, and not all other text",
  hint: "to negate a pattern, write `!re.match {...}`",
};

export const quotedDefault: Habit = {
  written: '"_"',
  meaning: "matches only an underscore",
  hint: "the arm for all other text is `_` without quotes; write `[_]` if the character is meant",
};

const classes: Readonly<Record<string, string>> = { d: "0-9", w: "a-zA-Z0-9_", s: String.raw` \t\r\n` };

/** For a letter or digit after a backslash that means nothing here. */
export function escapeHint(letter: string): string | undefined {
  const members = classes[letter.toLowerCase()];
  if (members !== undefined) return `write \`[${letter in classes ? "" : "^"}${members}]\``;
  if ("AzZbB".includes(letter)) return "there are no anchors: a pattern always matches the whole text";
  return /[xou0fva]/.test(letter) ? "write a byte's code as `\\x{1b}` or `\\o{33}`" : undefined;
}

/** For an operator that has no operand, with the character before it. */
export function operandHint(before: string | undefined, operator: string): string | undefined {
  if (before === "(" && operator === "?") return "a group is just `(...)`: there are no flags or look-arounds";
  if (operator === "*") return "any text is `.*`";
  return operator === "" ? undefined : `write \`[${operator === "]" ? "\\]" : operator}]\` for the character`;
}
