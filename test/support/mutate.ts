import fc from "fast-check";

const strays = [
  ..."{}()[]<>,.:_-~!#@\\'\"\n\u00a0я0",
  ...["()", "/*", "```", "{#", "{{", "{%", "-%}", "99999999999999999999", "*a", "&a", "message", "__proto__"],
];

/** A few edits, each of which drops, replaces or adds a word or sign, or cuts the text short. */
export const anyMutations = fc.array(
  fc.tuple(
    fc.constantFrom("delete", "replace", "insert", "copy", "cut"),
    fc.nat(),
    fc.nat(),
    fc.constantFrom(...strays),
  ),
  { minLength: 1, maxLength: 3 },
);

export function mutate(text: string, mutations) {
  const tokens = text.match(/\w+|"[^"\n]*"|\s+|[^]/g)!;
  for (const [kind, where, other, stray] of mutations) {
    const at = where % (tokens.length + 1);
    const added = kind === "delete" ? [] : [kind === "copy" ? tokens[other % tokens.length] : stray];
    if (kind === "cut") tokens.length = at;
    else tokens.splice(at, kind === "insert" ? 0 : 1, ...added);
  }
  return tokens.join("");
}

export function mutationsOf(text: string) {
  return anyMutations.map((mutations) => mutate(text, mutations));
}
