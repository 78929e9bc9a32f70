import type { TextEdit } from "vscode-languageserver";
import { formatText } from "../../emit/format/index.js";
import { lineEndOf } from "../../source/encode.js";
import { SourceFile } from "../../source/source-file.js";
import type { Language } from "../../syntax/concrete.js";
import { linesOf, normalized, rangeIn } from "../places.js";

/** One edit, of the lines from the first that changes to the last. None for a text that `fmt` would leave alone. */
export function formattingEdits(language: Language, written: string, isTemplate: boolean): TextEdit[] {
  const mark = written.startsWith("\ufeff") ? "\ufeff" : "";
  const before = normalized(written.slice(mark.length));
  const after = formatText(language, new SourceFile("", before), isTemplate).text ?? before;
  if (after === before) return [];
  const [old = [], fresh = []] = [before, after].map((text) => (mark + text).split(/(?<=\n)/));
  let [same, sameAtEnd] = [0, 0];
  while (old[same] === fresh[same]) same++;
  const most = Math.min(old.length, fresh.length) - same;
  while (sameAtEnd < most && old.at(-1 - sameAtEnd) === fresh.at(-1 - sameAtEnd)) sameAtEnd++;
  const offsetOf = (line: number): number => old.slice(0, line).join("").length;
  const range = rangeIn(linesOf(mark + before), offsetOf(same), offsetOf(old.length - sameAtEnd));
  const newText = fresh.slice(same, fresh.length - sameAtEnd).join("");
  return [{ range, newText: newText.replaceAll("\n", lineEndOf(written)) }];
}
