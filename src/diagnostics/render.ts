import { printable } from "../runtime/printable.js";
import type { Diagnostic, Location } from "./diagnostic.js";

export interface RenderOptions {
  /** Use ANSI colours. */
  readonly color?: boolean;
}

const maxExcerpt = 160;
const colors = { error: 31, success: 32, warning: 33, frame: 36, strong: 1 };

export function paint(text: string, style: keyof typeof colors, { color }: RenderOptions): string {
  return color === true ? `\u001b[${colors[style]}m${text}\u001b[0m` : text;
}

/** `path:line:column: error[code]: message`, then the source line underlined, then the hint. */
export function renderDiagnostic(diagnostic: Diagnostic, options: RenderOptions = {}): string {
  const { location, severity, code, message, hint } = diagnostic;
  const place = paint(`${printable(location.path)}:${location.line}:${location.column}:`, "strong", options);
  const lines = [`${place} ${paint(`${severity}[${code}]:`, severity, options)} ${printable(message)}`];
  if (location.sourceLine !== "") lines.push(...renderExcerpt(location, severity, options));
  if (hint !== undefined) lines.push(`  ${paint("hint:", "frame", options)} ${printable(hint)}`);
  return lines.join("\n");
}

export function renderExcerpt(location: Location, style: keyof typeof colors, options: RenderOptions): string[] {
  const { sourceLine, line, length } = location;
  const at = location.column - 1;
  const from = sourceLine.length > maxExcerpt ? Math.max(0, at - maxExcerpt / 2) : 0;
  const to = from + maxExcerpt;
  const shown = (start: number, end: number): string =>
    printable(sourceLine.slice(start, Math.min(end, to)).replaceAll("\t", "    "));
  const before = (from > 0 ? "…" : "") + shown(from, at);
  const marked = shown(at, at + length);
  const after = shown(at + length, to) + (sourceLine.length > to ? "…" : "");
  const underline = " ".repeat(before.length) + paint("^".repeat(Math.max(1, marked.length)), style, options);
  return [
    `${paint(`  ${line} |`, "frame", options)} ${before}${marked}${after}`,
    `${paint(`  ${" ".repeat(String(line).length)} |`, "frame", options)} ${underline}`,
  ];
}
