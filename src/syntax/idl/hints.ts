import { enumAdvice } from "../../diagnostics/type-advice.js";

/** Advice on what other languages write. `before` has the three tokens that precede the faulty `word`. */
export function idlHint(before: readonly string[], word: string): string | undefined {
  const previous = before.at(-1);
  if (word === "enum" || before.slice(1).includes("enum")) return enumAdvice;
  if (previous === "interface") return "an interface has no name of its own: it takes its package's";
  if (word === "[") return "an array is written `array<UInt8, 64> name`";
  if (word === "{" && before.slice(1).some((it) => it === "struct" || it === "union"))
    return "define a structure or union by itself, as `struct Name { ... }`, and then use its name";
  if (word === ":") return "the type comes before the name, as in `UInt32 size`";
  if (previous === "(") return "a parameter starts with its direction, as in `in UInt32 size`";
  return undefined;
}
