// The one style, by the names of the parsers' rules.
import type { Spacing } from "./gaps.js";
import { isWord, type Part, type Phrase, ruleOf } from "./words.js";

export const layout = { printWidth: 100, tabWidth: 4, useTabs: false };

/** The rules with no space between their parts. */
const tight = new Set(["dottedName", "access", "accessStep", "unary", "unitType", "operand", "selector"]);
/** The rules in which `<` and `>` are brackets. */
export const angled = new Set(["bufferType", "collectionType", "namedType"]);
/** The rules whose braces hold items apart by commas, rather than statements. */
export const dictionaries = new Set(["dictionary", "dictionaryType"]);
/** The rules that end in `;`. All are IDL's. */
const terminated = new Set(["constant", "typedef", "field", "method"]);
/** The operators at which a long condition is broken, the loosest first. */
export const breakingOperators = ["==>", "||", "&&"];

/** The phrase itself, without the rules around it that add nothing. */
export function core(part: Part): Part {
  let inner = part;
  while (!isWord(inner) && inner.parts.length === 1 && inner.parts[0] !== undefined && !isWord(inner.parts[0]))
    inner = inner.parts[0];
  return inner;
}

export function takesSemicolon(item: Part): boolean {
  const inner = core(item);
  return !isWord(inner) && terminated.has(inner.rule) && !inner.after.hasVariable;
}

/** The rules that are a group: all their `line`s break, or none. A body leaves the line whenever its selectors do. */
export const grouped = new Set(["section", "order"]);

/** A goal's variables, and the classes after `except through`, are lists without brackets. */
export function takesComma({ rule }: Phrase, left: Part, right: Part): boolean {
  const isList = (rule === "goal" || rule === "noFlow") && !isWord(left) && ruleOf(left) === ruleOf(right);
  return isList && !right.before.hasVariable;
}

export function spacingBetween({ rule }: Phrase, left: Part, right: Part): Spacing {
  if (tight.has(rule) || isWord(right, ",", ";")) return "none";
  switch (rule) {
    case "include":
      return isWord(left, "use") ? "space" : "none";
    case "executeInterface":
      return isWord(right, ":") ? "none" : "space";
    case "order":
      return isWord(right, "only", "until") ? "line" : "space";
    case "method":
      return isWord(right, "(") ? "none" : "space";
    case "testCase":
    case "shortCall":
      return isWord(left, "<", "~") && isWord(right, "-", "~", ">") && !isWord(left, right.text) ? "none" : "space";
    default:
      return angled.has(rule) && isWord(right, "<") ? "none" : "space";
  }
}

/** A body stays on the line of its head only if it is one rule. */
export function mayStayOnLine(block: Phrase, items: readonly Part[]): boolean {
  const [only] = items;
  return block.rule === "body" && items.length === 1 && only !== undefined && ruleOf(core(only)) === "call";
}

/** A declaration's dictionary gets a line for each entry if it holds another, or is a table of lists. */
export function isTable(entries: readonly Part[]): boolean {
  const values = entries.flatMap((entry) => (isWord(entry) ? [] : entry.parts.slice(-1)).map(core).map(ruleOf));
  return values.includes("dictionary") || (values.length > 1 && values.every((rule) => rule === "list"));
}
