import type { Position, TextEdit, WorkspaceEdit } from "vscode-languageserver";
import { groupBy } from "../source/group-by.js";

export interface Edit extends TextEdit {
  readonly path: string;
}

export interface Move {
  readonly from: string;
  readonly to: string;
}

/** In the form that every client takes, unless a file moves. */
export function workspaceEdit(
  edits: readonly Edit[],
  moves: readonly Move[],
  client: { uriOf(path: string): string; lineEndOf(path: string): string; hasMark(path: string): boolean },
): WorkspaceEdit {
  const uriOf = (path: string): string => client.uriOf(path);
  const shifted = (path: string, { line, character }: Position): Position => {
    return { line, character: character + Number(line === 0 && client.hasMark(path)) };
  };
  const byUri = [...groupBy(edits, ({ path }) => uriOf(path))].map(([uri, group]) => {
    return [
      uri,
      group.map(({ path, range, newText }) => ({
        range: { start: shifted(path, range.start), end: shifted(path, range.end) },
        newText: newText.replace(/\n/g, () => client.lineEndOf(path)),
      })),
    ] as const;
  });
  if (moves.length === 0) return { changes: Object.fromEntries(byUri) };
  return {
    documentChanges: [
      ...byUri.map(([uri, changes]) => ({ textDocument: { uri, version: null }, edits: changes })),
      ...moves.map(({ from, to }) => ({ kind: "rename" as const, oldUri: uriOf(from), newUri: uriOf(to) })),
    ],
  };
}
