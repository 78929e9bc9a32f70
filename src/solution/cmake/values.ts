/** What CMake's texts mean as lists, truth values and regular expressions. */

/** A `;` parts items unless it is escaped or inside square brackets. */
export function splitList(text: string, keepEmpty = false): string[] {
  if (text === "") return [];
  if (!text.includes(";")) return [text];
  const items = /[[\]\\]/.test(text) ? splitCarefully(text) : text.split(";");
  return keepEmpty ? items : items.filter((item) => item !== "");
}

function splitCarefully(text: string): string[] {
  const items: string[] = [];
  let item = "";
  let depth = 0;
  for (const [piece] of text.matchAll(/\\;|[^[\];\\]+|[^]/g)) {
    if (piece === "[") depth++;
    if (piece === "]") depth--;
    if (piece === ";" && depth === 0) {
      items.push(item);
      item = "";
    } else {
      item += piece === "\\;" ? ";" : piece;
    }
  }
  return [...items, item];
}

export function isOn(text: string): boolean {
  return /^(?:1|on|yes|true|y)$/i.test(text);
}

export function integerOf(text: string | undefined): number | undefined {
  return text !== undefined && /^\s*[+-]?\d{1,15}$/.test(text) ? Number(text) : undefined;
}

export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

/**
 * CMake's dialect has no classes such as `\d` and no counts in braces. Undefined when the pattern is malformed, or
 * might backtrack for too long on the subject.
 */
export function regexFor(pattern: string, subject: string): RegExp | undefined {
  const source = pattern.replace(
    /\[(\^?)(\]?[^\]]*)\]|\\([^])|[{}\]]/g,
    (all, not?: string, set?: string, one?: string) =>
      set === undefined ? escapeRegex(one ?? all) : `[${not ?? ""}${set.replace(/[\\\]]/g, "\\$&")}]`,
  );
  const shape = source.replace(/\\[^]/g, "x").replace(/\[[^\]]*\]/g, "x");
  if (/[(*+?][*+?]/.test(shape)) return undefined;
  const isExponential = /[*+?|].*\)[*+]/.test(shape);
  const repeats = shape.split(/[*+]/).length - 1;
  if (isExponential ? subject.length > 20 : ways(subject.length, repeats) > 1e9) return undefined;
  try {
    return new RegExp(source, "s");
  } catch {
    return undefined;
  }
}

/** In how many ways some repeats can share out a text. */
function ways(length: number, repeats: number): number {
  let count = 1;
  for (let i = 1; i <= repeats; i++) count *= (length + i) / i;
  return count;
}

/** The values after each keyword, and under "" those before the first. A keyword that comes again adds to its values. */
export function byKeyword(args: readonly string[], isKeyword: (text: string) => boolean): Map<string, string[]> {
  let values: string[] = [];
  const groups = new Map([["", values]]);
  for (const text of args) {
    if (isKeyword(text)) groups.set(text, (values = groups.get(text) ?? []));
    else values.push(text);
  }
  return groups;
}
