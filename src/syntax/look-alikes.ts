// Characters that pass for others on the screen, and so have to be named for the fault to be seen.
import type { Reporter } from "../diagnostics/reporter.js";
import type { Span } from "../diagnostics/span.js";

const impostors: readonly (readonly [pattern: RegExp, description: string, replacement: string])[] = [
  [/[\u00a0\u202f\u2007]/, "no-break space", "an ordinary space"],
  [/[\u2000-\u200a\u3000]/, "typographic space", "an ordinary space"],
  [/[\u200b-\u200f\u2060\ufeff\u00ad]/, "invisible character", "nothing"],
  [/[\u201c-\u201f\u2018-\u201b\u00ab\u00bb]/, "curly quote", 'a straight `"`'],
  [/'/, "single quote", 'a double quote `"`'],
  [/[\u2010-\u2015\u2212]/, "typographic dash", "a plain `-`"],
  [/#/, "`#`", "`//` to start a comment"],
];
const cyrillicTwins = "АВЕКМНОРСТХУаеорсухіјѕ";
const latinTwins = "ABEKMHOPCTXYaeopcyxijs";

function codePoint(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
}

export function reportStrayCharacter(stray: string, span: Span, reporter: Reporter): void {
  const [, description = `character \`${stray}\``, replacement] = impostors.find(([is]) => is.test(stray)) ?? [];
  reporter.report("stray-character", span, { character: `${description} (${codePoint(stray)})`, replacement });
}

export function reportForeignName(name: string, span: Span, reporter: Reporter): void {
  const foreign = /\P{ASCII}/gu;
  const [first = ""] = name.match(foreign) ?? [];
  const script = /\p{Script=Cyrillic}/u.test(first) ? "Cyrillic" : "non-ASCII";
  const latin = name.replace(foreign, (letter) => latinTwins[cyrillicTwins.indexOf(letter)] ?? letter);
  reporter.report("non-ascii-name", span, {
    name,
    letter: `the ${script} letter \`${first}\` (${codePoint(first)})`,
    latin: latin.search(foreign) < 0 ? latin : undefined,
  });
}
