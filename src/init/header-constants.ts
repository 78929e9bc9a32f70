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

export type Constant = { readonly value: string } | { readonly problem: string };

const notText = { problem: "is not a text literal" };

/**
 * The text constants of a C header (`#define`, or a variable) or a TypeScript module. The file is only read, never
 * compiled or run, so a value must be text literals and other such constants, joined.
 */
export class HeaderConstants {
  readonly #definitions = new Map<string, string[]>();
  readonly #constants = new Map<string, Constant>();

  constructor(text: string) {
    const code = text
      .replaceAll("\\\n", "")
      .replace(commentOrText, (match, comment?: string) => (comment ? " " : match));
    for (const [, macroName, macroValue, variable = "", value = ""] of code.matchAll(definition)) {
      const [name, expression] = [macroName ?? variable, macroValue ?? value];
      if (this.#definitions.get(name)?.push(expression) === undefined) this.#definitions.set(name, [expression]);
    }
  }

  /** Conditions are not evaluated, so all the definitions of the name must agree. */
  get(name: string, depth = 0): Constant {
    const known = this.#constants.get(name);
    if (known !== undefined || depth > maxIndirections) return known ?? notText;
    this.#constants.set(name, notText);
    const values = new Set(this.#definitions.get(name)?.map((expression) => this.#evaluate(expression, depth)));
    const [value] = values;
    let constant: Constant = value === undefined ? { problem: "is not defined" } : { value };
    if (values.size > 1) constant = { problem: "has several values" };
    if (values.has(undefined)) constant = notText;
    this.#constants.set(name, constant);
    return constant;
  }

  #evaluate(expression: string, depth: number): string | undefined {
    const parts = (expression.match(token) ?? []).filter((part) => !["(", ")", "+"].includes(part));
    if (parts.at(-2) === "as" && parts.at(-1) === "const") parts.length -= 2;
    let value = "";
    for (const part of parts) {
      const constant = plainText.test(part)
        ? { value: part.slice(1, -1).replace(/\\(.)/g, "$1") }
        : this.get(part, depth + 1);
      if (!("value" in constant) || (value += constant.value).length > maxLength) return undefined;
    }
    return parts.length === 0 ? undefined : value;
  }
}
