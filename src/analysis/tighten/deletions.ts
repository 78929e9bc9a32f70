import type { Edit } from "./patch.js";
import type { Range, Sheet } from "./sheet.js";

/** Edits that remove some words, with the blanks and the lines that only they needed. Comments among them stay. */
export function deletions(sheet: Sheet, words: readonly Range[]): Edit[] {
  const { text } = sheet;
  const runs: { start: number; end: number }[] = [];
  for (const { start, end } of words.toSorted((a, b) => a.start - b.start)) {
    const last = runs.at(-1);
    if (last && text.slice(last.end, start).trim() === "") last.end = end;
    else runs.push({ start, end });
  }
  return runs.map(({ start, end }) => {
    const [from, to] = [sheet.lineStart(start), sheet.lineEnd(end)];
    const [before, after] = [text.slice(from, start), text.slice(end, to)];
    if (after.trim() !== "") return { start, end: to - after.trimStart().length, text: "" };
    if (before.trim() !== "") return { start: from + before.trimEnd().length, end: to, text: "" };
    // Of the empty lines on both sides, those on one side are enough.
    const next = Math.min(to + 1, text.length);
    const above = /(?<=\n)(?:[ \t]*\n)*$/.exec(text.slice(Math.max(0, from - 200), from))?.[0].length ?? 0;
    const below = /^(?:[ \t]*\n)*/.exec(text.slice(next, next + 200))?.[0].length ?? 0;
    if (next + below === text.length) return { start: from - above, end: text.length, text: "" };
    return { start: from, end: above > 0 || from === 0 ? next + below : next, text: "" };
  });
}
