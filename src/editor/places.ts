import type { Position, Range } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Location } from "../diagnostics/diagnostic.js";

/** The compiler and the protocol both count columns in UTF-16 code units. */
export function rangeOf({ line, column, length }: Location): Range {
  const at = (character: number): Position => ({ line: line - 1, character });
  return { start: at(column - 1), end: at(column - 1 + length) };
}

/** The place just after a name counts as on it. */
export function covers({ line, column, length }: Location, position: Position): boolean {
  return position.line === line - 1 && position.character >= column - 1 && position.character <= column - 1 + length;
}

/** With `\n` for every line end, as the parsers take it. No position changes. */
export function normalized(text: string): string {
  return text.includes("\r") || text.startsWith("\ufeff") ? text.replace(/\r\n?/g, "\n").replace(/^\ufeff/, " ") : text;
}

/** Converts between a text's offsets and positions. */
export function linesOf(text: string): TextDocument {
  return TextDocument.create("", "", 0, text);
}

export function rangeIn(lines: TextDocument, start: number, end: number): Range {
  return { start: lines.positionAt(start), end: lines.positionAt(end) };
}
