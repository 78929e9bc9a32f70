// An unset `@VARIABLE@` inside a name or value is replaced by a word that every parser takes, and that makes it opaque.

/** Different variables get different words, so that they are never taken for one name given twice. */
export function standInFor(variable: string): string {
  const spelt = variable.replace(/\W/g, (sign) => `0u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `__unset_${spelt}__`;
}

export function hasUnsetVariable(text: string): boolean {
  return text.includes("__unset_");
}

/** Puts the `@VARIABLE@` back, for a message. */
export function showUnsetVariables(text: string): string {
  return text.replace(/__unset_(\w+?)__/g, (_, spelt: string) => {
    const variable = spelt.replace(/0u([\da-f]{4})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
    return variable.startsWith("$") ? variable : `@${variable}@`;
  });
}
