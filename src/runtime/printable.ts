/** Control characters, line separators, and the marks that reorder or hide text. */
const unprintable = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

/** Escapes whatever could start a new line or steer a terminal, so that someone's text stays text in a log. */
export function printable(text: string): string {
  return text.replace(unprintable, (found) =>
    found
      .split("")
      .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
      .join(""),
  );
}
