import type { FoldingRange } from "vscode-languageserver";
import { pairBrackets, piecesOf } from "../pieces.js";
import { linesOf } from "../places.js";

/** Brackets, comments and runs of includes. The line of a closing bracket stays in sight. */
export function foldingRanges(text: string): FoldingRange[] {
  const lines = linesOf(text);
  const lineOf = (offset: number): number => lines.positionAt(offset).line;
  const pieces = piecesOf(text);
  const ranges: FoldingRange[] = [];
  pairBrackets(pieces, (opener, closer) =>
    ranges.push({ startLine: lineOf(opener.start), endLine: lineOf(closer.start) - 1 }),
  );
  let run: FoldingRange | undefined;
  pieces.forEach(({ kind: what, text: word, start, end }, at) => {
    const kind = what === "comment" ? "comment" : word === "use" || word === "import" ? "imports" : undefined;
    const [startLine, previous] = [lineOf(start), pieces[at - 1]];
    if (kind === undefined || (previous !== undefined && lineOf(previous.end) === startLine)) return;
    if (run?.kind === kind && run.endLine === startLine - 1) run.endLine = lineOf(end);
    else ranges.push((run = { startLine, endLine: lineOf(end), kind }));
  });
  return ranges.filter(({ startLine, endLine }) => endLine > startLine).sort((a, b) => a.startLine - b.startLine);
}

/** Each line with those after it that are indented further, or are the items of its list. */
export function yamlFoldingRanges(text: string): FoldingRange[] {
  const ranges: FoldingRange[] = [];
  const open: { range: FoldingRange; depth: number }[] = [];
  text.split("\n").forEach((line, at) => {
    const [, spaces, dash] = /^( *)(?:(-)(?: |$)|[^\s#])/.exec(line) ?? [];
    if (spaces === undefined) return;
    const depth = spaces.length + (dash === undefined ? 0 : 0.5);
    while ((open.at(-1)?.depth ?? -1) >= depth) open.pop();
    for (const { range } of open) range.endLine = at;
    const range = { startLine: at, endLine: at };
    ranges.push(range);
    open.push({ range, depth });
  });
  return ranges.filter(({ startLine, endLine }) => endLine > startLine);
}
