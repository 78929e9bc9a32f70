import fc from "fast-check";

const strays = [
  '"',
  "'",
  "/*",
  "{#",
  "{{",
  "{%",
  "-%}",
  "}",
  "(",
  "#",
  "<",
  "@",
  "\\",
  "é",
  "99999999999999999999",
  "_",
];

/** The text with a few of its words and signs dropped, replaced by others, or cut short. */
export function mutationsOf(text: string) {
  const words = text.match(/\w+|\s+|[^]/g)!;
  const edit = fc.tuple(fc.nat(words.length - 1), fc.nat(2), fc.constantFrom("", ...strays, ...words));
  const end = fc.option(fc.nat(words.length), { freq: 2, nil: undefined });
  return fc.tuple(fc.array(edit, { minLength: 1, maxLength: 3 }), end, fc.nat(3)).map(([edits, cut, odds]) => {
    const mutated = [...words];
    for (const [at, count, word] of edits) mutated.splice(at, count, word);
    return mutated.slice(0, odds === 0 ? cut : undefined).join("");
  });
}
