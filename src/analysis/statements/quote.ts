import type { Statement } from "../../policy/ir.js";
import { SourceFile } from "../../source/source-file.js";

const textOrComment = /"(?:\\.|[^"\\])*"|```[^]*?```|(?:\s|\/\/[^\n]*|\/\*[^]*?\*\/)+/g;

/** A statement's text on one line, without its comments or its arms. */
export function quote({ kind, site }: Statement, most = 100): string {
  const { file, start, end } = site.span;
  const source = file instanceof SourceFile ? file.text.slice(start, Math.min(end, start + 50 * most)) : "";
  const text = source.replace(textOrComment, (found) => (/^["`]/.test(found) ? found.replace(/\s*\n\s*/g, " ") : " "));
  const shown = text.length > most ? `${text.slice(0, most - 1)}…` : text;
  return kind === "choice" ? `choice (${shown})` : shown;
}
