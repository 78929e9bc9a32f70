import type { SourceFile } from "../source/source-file.js";

const quoted = String.raw`"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?|\x60[^\x60]*\x60?`;
const commentOrText = new RegExp(String.raw`${quoted}|(\/\/.*|\/\*[^]*?(?:\*\/|$))`, "g");
const token = new RegExp(String.raw`${quoted}|\w+|\S`, "g");
/** With no escape whose meaning differs between the languages, and nothing to fill in. */
const plainText = /^(?:"(?:[^"\\]|\\["'\\])*"|'(?:[^'\\]|\\["'\\])*'|`[^`\\$]*`)$/;

const macro = String.raw`^[ \t]*#[ \t]*define[ \t]+(\w+)[ \t]+(.+)`;
const declarator = String.raw`(?:\b(?:const|char|auto|string|string_view)\s|\*)\s*(\w+)\s*(?:\[\w*\]\s*|:\s*string\s*)?`;
/** A `;` is optional in TypeScript, so a value also ends at a line that starts a statement. */
const initializer = String.raw`(?:${quoted}|[^;\n]|\n(?![ \t]*(?:[#}]|(?:export|const|let|var|import|function|class|type|interface)\b)))*`;
const definition = new RegExp(String.raw`${macro}|${declarator}=\s*(${initializer})`, "gm");

/** How many constants may stand for one another before the text is reached. */
const maxIndirections = 16;
/** Constants that join each other can double at each step. */
const maxLength = 65_536;

type Fault = { readonly problem: string } | { readonly what: string; readonly limit: number };
/** `links` counts the constants on the longest way from this one to a literal. */
export type Constant = { readonly value: string; readonly links: number } | Fault;

const notText = { problem: "is not a text literal" };
const tooDeep = { what: "this chain of constants", limit: maxIndirections };
const known = new WeakMap<SourceFile, HeaderConstants>();

/**
 * The text constants of a C header (`#define`, or a variable) or a TypeScript module. The file is only read, never
 * compiled or run, so a value must be text literals and other such constants, joined.
 */
export class HeaderConstants {
  readonly #definitions = new Map<string, string[]>();
  readonly #constants = new Map<string, Constant>();
  readonly #isEncodingGuessed: boolean;

  static of(file: SourceFile): HeaderConstants {
    const constants = known.get(file) ?? new HeaderConstants(file);
    known.set(file, constants);
    return constants;
  }

  private constructor({ text, traits }: SourceFile) {
    this.#isEncodingGuessed = traits.guessedEncoding === true;
    const code = text
      .replaceAll("\\\n", "")
      .replace(commentOrText, (match, comment?: string) => (comment ? " " : match));
    for (const [, macroName, macroValue, variable = "", value = ""] of code.matchAll(definition)) {
      const [name, expression] = [macroName ?? variable, macroValue ?? value];
      if (this.#definitions.get(name)?.push(expression) === undefined) this.#definitions.set(name, [expression]);
    }
  }

  get names(): string[] {
    return [...this.#definitions.keys()];
  }

  /** Conditions are not evaluated, so all the definitions of the name must agree. */
  get(name: string, depth = 0): Constant {
    const settled = this.#constants.get(name);
    if (settled !== undefined || depth > maxIndirections) return settled ?? tooDeep;
    this.#constants.set(name, notText);
    const constant = this.#agreed(this.#definitions.get(name) ?? [], depth);
    // From a constant further down, the rest of the chain may be short enough.
    if (constant === tooDeep && depth > 0) this.#constants.delete(name);
    else this.#constants.set(name, constant);
    return constant;
  }

  #agreed(expressions: readonly string[], depth: number): Constant {
    let agreed: Constant = { problem: "is not defined" };
    for (const expression of expressions) {
      const constant = this.#evaluate(expression, depth);
      if (!("value" in constant)) return constant;
      if ("value" in agreed && agreed.value !== constant.value) return { problem: "has several values" };
      agreed = constant;
    }
    return agreed;
  }

  #evaluate(expression: string, depth: number): Constant {
    const parts = (expression.match(token) ?? []).filter((part) => !["(", ")", "+"].includes(part));
    if (parts.at(-2) === "as" && parts.at(-1) === "const") parts.length -= 2;
    if (this.#isEncodingGuessed && /\P{ASCII}/u.test(expression))
      return { problem: "has characters of an unknown encoding" };
    let [value, links] = ["", 0];
    for (const part of parts) {
      const constant = plainText.test(part)
        ? { value: part.slice(1, -1).replace(/\\(.)/g, "$1"), links: -1 }
        : this.get(part, depth + 1);
      if (!("value" in constant)) return "limit" in constant ? constant : notText;
      if ((links = Math.max(links, constant.links + 1)) > maxIndirections) return tooDeep;
      if ((value += constant.value).length > maxLength)
        return { what: "the length of this constant", limit: maxLength };
    }
    return parts.length === 0 ? notText : { value, links };
  }
}
