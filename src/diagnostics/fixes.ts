import { distance } from "fastest-levenshtein";
import type { Diagnostic, Location } from "./diagnostic.js";

export type Fix =
  | { readonly kind: "replace"; readonly location: Location; readonly text: string }
  /** A line that a policy lacks. */
  | { readonly kind: "use"; readonly line: string };

const replacements = /(?:did you mean|in Latin letters it is|use the task's name,) `([^`]+)`/;
const uses = /(?:add|declare it with) `(use [\w. ]+)`/;

/** The part of a diagnostic's place that a suggestion is for: of the names in its message, the one most like it. */
function misspelt({ message, location }: Diagnostic, suggestion: string): Location | undefined {
  const { sourceLine, column, length } = location;
  const placed = sourceLine.slice(column - 1, column - 1 + length);
  const quoted = Array.from(message.matchAll(/`([^`]+)`/g), ([, name = ""]) => name);
  const whole = /^["']?([\w.-]+)["']?$/.exec(placed)?.[1] ?? [];
  const found = [...quoted.sort((a, b) => distance(a, suggestion) - distance(b, suggestion)), whole]
    .flat()
    .flatMap((name) => {
      const at = new RegExp(`(?<!\\w)${name.replace(/\W/g, "\\$&")}(?!\\w)`).exec(placed)?.index;
      return at === undefined ? [] : { ...location, column: column + at, length: name.length };
    });
  return found[0];
}

/**
 * The edit that a diagnostic's hint proposes. It is read from the hint, which is all that some checks give, so every
 * message that suggests a name has a fix; a test applies that of each example.
 */
export function fixOf(diagnostic: Diagnostic): Fix | undefined {
  const { hint = "" } = diagnostic;
  const [text, line] = [replacements.exec(hint)?.[1], uses.exec(hint)?.[1]];
  const location = text === undefined ? undefined : misspelt(diagnostic, text);
  if (text !== undefined && location !== undefined) return { kind: "replace", location, text };
  return line === undefined ? undefined : { kind: "use", line };
}
