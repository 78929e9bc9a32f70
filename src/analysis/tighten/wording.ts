import type { Selectors } from "../../policy/ir.js";
import { selectorKeys } from "../../runtime/security/selectors.js";
import { wordsOf } from "../../source/ginger/detect.js";
import { groupBy } from "../../source/group-by.js";
import { selectorsOf } from "./patterns.js";

function commonest(text: string, pattern: RegExp, otherwise: string): string {
  const groups = groupBy(text.matchAll(pattern), ([, found]) => found);
  return [...groups].sort(([, a], [, b]) => b.length - a.length)[0]?.[0] ?? otherwise;
}

/** Writes bindings in the manner of those that a file has. */
export class Wording {
  readonly indent: string;
  /** Between two selectors. */
  readonly separator: string;
  readonly #equals: string;

  constructor(text: string) {
    const keys = `(?:${selectorKeys.join("|")})`;
    const code = blankComments(text);
    this.indent = commonest(code, /^(?:[a-z].*)?\{[ \t]*\n+([ \t]+)\S/gm, "    ");
    this.separator = `${commonest(code, new RegExp(`= ?[\\w.]+(,?)\\s+(?=${keys} ?=)`, "g"), "")} `;
    this.#equals = commonest(code, new RegExp(`\\b${keys}( = |=)`, "g"), "=");
  }

  selectors(selectors: Selectors): string {
    return Object.entries(selectorsOf(selectors))
      .map(([key, name]) => key + this.#equals + name)
      .join(this.separator);
  }

  /** A section for each of the selectors, with `body` in it. The methods of one endpoint go under one head. */
  sections(keyword: string, all: readonly Selectors[], body: string): string[] {
    const head = (word: string, selectors: Selectors): string => `${word} ${this.selectors(selectors)}`.trimEnd();
    const placeOf = (selectors: Selectors): Selectors => selectorsOf({ ...selectors, method: undefined });
    return [...groupBy(all, (it) => this.selectors(placeOf(it)))].flatMap(([place, group]) => {
      if (group.length === 1 || place === "") return group.map((it) => `${head(keyword, it)} { ${body} }`);
      const methods = group.map((it) => `${this.indent}${head("match", selectorsOf(it, ["method"]))} { ${body} }`);
      return [`${keyword} ${place} {`, ...methods, "}"];
    });
  }
}

function blankComments(text: string): string {
  let [code, from] = ["", 0];
  for (const { 0: word, index } of wordsOf(text)) {
    code += text.slice(from, index).replace(/\S/g, " ") + word;
    from = index + word.length;
  }
  return code;
}
