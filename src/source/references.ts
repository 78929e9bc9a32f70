// The forms that CMake's `configure_file` and `file (GENERATE)` fill in.

/** Gives the value of a variable's name, of `ENV{NAME}` or `CACHE{NAME}`, or of a whole `$<...>`. */
export type Lookup = (key: string) => string | undefined;

/** What a reference stands for: its value, or the key that has none. */
export type Resolved = { readonly value: string } | { readonly unset: string };

/** A pattern that may hold itself, as deep as anyone nests references. */
function nested(wrap: (inner: string) => string): string {
  let pattern = "(?!)";
  for (let depth = 0; depth < 8; depth++) pattern = wrap(pattern);
  return pattern;
}

const nameCharacter = String.raw`[\w/.+-]`;
const between = `@${nameCharacter}+@`;
/** `${BOOTARG:name}` is none: no variable's name holds a colon. */
const braced = nested((inner) => String.raw`\$(?:ENV|CACHE)?\{(?:${nameCharacter}|${between}|${inner}){0,999}\}`);
const expression = String.raw`\$${nested((inner) => String.raw`<(?:[^<>\n]|${inner}){0,999}>`)}`;
const variables = new RegExp(`${between}|${braced}`, "g");

export const references = new RegExp(`${between}|${braced}|${expression}`, "g");

/** The value of one match of `references`. Those inside it are filled in first. */
export function resolve(reference: string, lookup: Lookup): Resolved {
  const isExpression = reference.startsWith("$<");
  const start = isExpression || reference.startsWith("@") ? 1 : reference.indexOf("{") + 1;
  let unset: Resolved | undefined;
  const name = reference.slice(start, -1).replace(variables, (inner) => {
    const resolved = resolve(inner, lookup);
    if ("value" in resolved) return resolved.value;
    unset ??= resolved;
    return inner;
  });
  if (unset !== undefined && !isExpression) return unset;
  const key = isExpression ? `$${name}>` : start > 2 ? `${reference.slice(1, start)}${name}}` : name;
  const value = key === "" ? "" : lookup(key);
  return value === undefined ? { unset: key } : { value };
}

/** CMake's test of a value in `#cmakedefine`. */
export function isOff(value: string): boolean {
  return /^(?:|0|off|no?|false|ignore)$/i.test(value) || /(?:^|-)NOTFOUND$/.test(value);
}
