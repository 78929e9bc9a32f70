import { isOff } from "../../source/references.js";
import type { Argument } from "../../syntax/cmake/ast.js";
import { expandArgument } from "./arguments.js";
import { binaryTest, compare, noteTested, type Truth, truthOf } from "./comparisons.js";
import { absolute } from "./files.js";
import { propertyKey, type State } from "./state.js";
import { isKnown } from "./unknowns.js";
import { isOn } from "./values.js";

interface Word {
  readonly text: string;
  /** It may be a keyword, or a variable's name. */
  readonly isBare: boolean;
  /** It stands so in the file, rather than coming from a variable. */
  readonly isWritten: boolean;
}

/** A word, or what some words have been reduced to. */
type Term = Word | { readonly truth: Truth };

/** The truth of a condition that CMake would stop at, such as what is left of `${EMPTY} STREQUAL x`. */
export const malformed = "malformed";

const unaryTest =
  /^(?:EXISTS|COMMAND|DEFINED|TARGET|POLICY|TEST|IS_(?:DIRECTORY|SYMLINK|ABSOLUTE|READABLE|WRITABLE|EXECUTABLE))$/;
const variableName = /^[A-Za-z_][\w-]*$/;

function keywordOf(term: Term | undefined): string {
  return term !== undefined && "text" in term && term.isBare ? term.text : "";
}

function isName(text: string): boolean {
  return variableName.test(text) && !isOn(text) && !isOff(text);
}

/** The condition of an `if` or a `while`. As in CMake, `AND` and `OR` bind alike, and both sides are always evaluated. */
export function evaluateCondition(state: State, args: readonly Argument[]): Truth {
  const [only] = args;
  // The commonest condition is worth a short cut.
  if (args.length === 1 && only?.kind === "unquoted" && variableName.test(only.text)) {
    return truthOfTerm(state, { text: only.text, isBare: true, isWritten: true });
  }
  const groups: Term[][] = [];
  let terms: Term[] = [];
  for (const argument of args) {
    const isBare = argument.kind === "unquoted";
    for (const text of expandArgument(state, argument)) {
      if (isBare && text === "(") {
        groups.push(terms);
        terms = [];
      } else if (isBare && text === ")" && groups.length > 0) {
        const truth = reduce(state, terms);
        (terms = groups.pop() ?? []).push({ truth });
      } else {
        terms.push({ text, isBare, isWritten: text === argument.text });
      }
    }
  }
  return groups.length === 0 ? reduce(state, terms) : state.unknown();
}

/** Replaces each run of `length` terms for which `rule` has an answer, from the left. */
function rewrite(terms: Term[], length: number, rule: (a: Term, b: Term, c: Term) => Truth | undefined): void {
  for (let before = Infinity; terms.length < before && terms.length >= length;) {
    before = terms.length;
    for (let i = 0; i + length <= terms.length; i++) {
      const [a, b, c = b] = terms.slice(i, i + length);
      const truth = a && b && c && rule(a, b, c);
      if (truth !== undefined) terms.splice(i, length, { truth });
    }
  }
}

function reduce(state: State, terms: Term[]): Truth {
  const textOf = (term: Term): string =>
    "text" in term ? term.text : typeof term.truth === "string" ? term.truth : String(Number(term.truth));
  rewrite(terms, 2, (a, b) => (unaryTest.test(keywordOf(a)) ? unary(state, keywordOf(a), textOf(b)) : undefined));
  // What is left of `${EMPTY} MATCHES x`.
  if (terms.length === 2 && keywordOf(terms[0]) === "MATCHES") return false;
  rewrite(terms, 3, (a, b, c) => {
    const test = keywordOf(b);
    if (!binaryTest.test(test)) return undefined;
    // An unset name on the left is an option; on the right it is meant as a text, unless the left is plainly one.
    const isPlain = "text" in a && a.isWritten && (!a.isBare || !variableName.test(a.text));
    const left = operand(state, a, test !== "IN_LIST" || /^[A-Z_\d]+$/.test(textOf(a))) ?? textOf(a);
    if (test === "IN_LIST") return compare(state, test, left, state.get(textOf(c)) ?? "");
    return compare(state, test, left, (test === "MATCHES" ? undefined : operand(state, c, isPlain)) ?? textOf(c));
  });
  rewrite(terms, 2, (a, b) => {
    if (keywordOf(a) !== "NOT") return undefined;
    const truth = truthOfTerm(state, b);
    return typeof truth === "string" ? truth : !truth;
  });
  rewrite(terms, 3, (a, b, c) => {
    if (keywordOf(b) !== "AND" && keywordOf(b) !== "OR") return undefined;
    const decisive = keywordOf(b) === "OR";
    const sides = [truthOfTerm(state, a), truthOfTerm(state, c)];
    return sides.includes(decisive) ? decisive : sides.filter((it) => typeof it === "string").join("") || !decisive;
  });
  const [only] = terms;
  if (terms.length > 1) return isKnown(terms.map(textOf).join("")) ? malformed : terms.map(textOf).join("");
  return only !== undefined && truthOfTerm(state, only);
}

function operand(state: State, term: Term, mayBeOption: boolean): string | undefined {
  if (!("text" in term) || !term.isBare) return undefined;
  const isOption = (mayBeOption && term.isWritten && isName(term.text)) || state.choices.has(term.text);
  return isOption ? state.get(term.text) : state.stored(term.text);
}

function truthOfTerm(state: State, term: Term): Truth {
  if ("truth" in term) return term.truth;
  const { text, isBare } = term;
  if (!isKnown(text)) return truthOf(state, text);
  if (isOn(text) || isOff(text)) return isOn(text);
  if (text.trim() !== "" && !Number.isNaN(Number(text))) return Number(text) !== 0;
  return isBare && truthOf(state, (variableName.test(text) ? state.get(text) : state.stored(text)) ?? "");
}

function unary(state: State, test: string, text: string): Truth {
  if (!isKnown(text)) return text;
  const presence = (value: string | undefined): Truth | undefined =>
    value === undefined ? undefined : isKnown(value) || value;
  switch (test) {
    case "DEFINED":
      return isDefined(state, text);
    case "POLICY":
      return true;
    case "IS_ABSOLUTE":
      return /^[/~]/.test(text);
    case "TARGET":
      return presence(state.properties.get(propertyKey(text, "NAME"))) ?? (text.includes("::") && state.unknown());
    case "COMMAND":
      return presence(state.properties.get(propertyKey("(command)", text.toLowerCase()))) ?? state.unknown();
    case "EXISTS":
    case "IS_DIRECTORY": {
      const kind = text === "" ? "absent" : state.context.files.kindOf(absolute(state.folder, text));
      return kind === undefined ? state.unknown() : kind === "directory" || (kind === "file" && test === "EXISTS");
    }
    default:
      return state.unknown();
  }
}

function isDefined(state: State, name: string): Truth {
  if (name.startsWith("ENV{")) return state.stored(name) !== undefined || state.unknown();
  const cached = /^CACHE\{(.*)\}$/.exec(name)?.[1];
  const value = cached === undefined ? state.get(name) : (state.cache.get(cached) ?? state.context.defines.get(cached));
  const unknown = state.unknowns.whole(value ?? "");
  if (unknown === undefined || unknown.isOther === true) return value !== undefined;
  if (unknown.option !== undefined && state.stored(name) !== undefined) return true;
  if (unknown.arms?.every((arm) => arm !== undefined && isKnown(arm)) === true) return true;
  noteTested(state, value ?? "", "defined");
  return value ?? "";
}
