// An unset `@VARIABLE@` inside a name or value is replaced by a word that every parser takes, and that makes it opaque.

export function standInFor(variable: string): string {
  return `__unset_${variable.replace(/\W/g, "_")}__`;
}

export function hasUnsetVariable(text: string): boolean {
  return text.includes("__unset_");
}

/** Puts the `@VARIABLE@` back, for a message. */
export function showUnsetVariables(text: string): string {
  return text.replace(/__unset_(\w+?)__/g, "@$1@");
}
