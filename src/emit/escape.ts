// Every piece of user text passes through here on its way into generated code or markup.
import { printable } from "../runtime/printable.js";
import type { Json } from "../source/json.js";

const identifier = /^[A-Za-z_$][\w$]*$/;

export function stringLiteral(text: string): string {
  return /^[\w .,:=()-]*$/.test(text) ? `"${text}"` : printable(JSON.stringify(text));
}

/** A key in an object literal. Written plainly, `__proto__` would set the prototype. */
export function propertyKey(name: string): string {
  return name === "__proto__" ? '["__proto__"]' : memberName(name);
}

/** A member's name in a type. */
export function memberName(name: string): string {
  return identifier.test(name) ? name : stringLiteral(name);
}

export function literal(value: Json): string {
  if (typeof value === "string") return stringLiteral(value);
  if (value === null || typeof value !== "object") return String(value);
  if (isList(value)) return `[${value.map(literal).join(", ")}]`;
  const entries = Object.entries(value).flatMap(([key, item]) =>
    item === undefined ? [] : [`${propertyKey(key)}: ${literal(item)}`],
  );
  return entries.length === 0 ? "{}" : `{ ${entries.join(", ")} }`;
}

function isList(value: Json): value is readonly Json[] {
  return Array.isArray(value);
}

/** Text that can neither end its comment nor be taken for a directive by a compiler, linter or bundler. */
export function commentText(line: string): string {
  return printable(line.replaceAll("\t", "  "))
    .replaceAll("*/", "*\\/")
    .replace(
      /@(?=ts-|internal|jsx|__|license|preserve|vite|source)|#(?=__|\s*source)|^(?=\s*(?:eslint|prettier)-)/g,
      "\\$&",
    );
}

export function docComment(text: string | undefined): string[] {
  if (text === undefined) return [];
  const lines = text.split("\n").map(commentText);
  if (lines.length === 1) return [`/** ${lines.join("")} */`];
  return ["/**", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"];
}

export function lineComment(text: string | undefined): string[] {
  return text?.split("\n").map((line) => `// ${commentText(line)}`.trimEnd()) ?? [];
}

/** With no character that XML forbids or that steers a terminal. */
export function visibleText(text: string): string {
  return printable(text).replace(/[\ufffe\uffff]/g, "?");
}

/** As the content of an XML or HTML element, or of a quoted attribute. */
export function markupText(text: string): string {
  return visibleText(text).replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
