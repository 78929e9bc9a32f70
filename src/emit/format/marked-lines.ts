// `// nk-ts: allow` and `// nk-ts: keep` speak of a line. To split or join that line would change what they cover.
import { type Gap, isWord, type Part, type Phrase, type Word } from "./words.js";

const directive = /nk-ts:?\s+(?:allow|keep)\b/;

export interface Parsed {
  readonly text: string;
  readonly phrase: Phrase;
}

const wordsOf = (part: Part): Word[] => (isWord(part) ? [part] : part.parts.flatMap(wordsOf));
const breaks = ({ distance, remarks }: Gap): boolean =>
  distance !== "same line" || remarks.some((it) => it.distance !== "same line" || it.text.includes("\n"));

/** For each word, whether such a comment is on its line or stands alone above it. */
function markedAmong(words: readonly Word[], last: Gap): boolean[] {
  let line = 0;
  const lines = words.map(({ before }) => (line += Number(breaks(before))));
  const marked = new Set<number | undefined>();
  for (const [at, { remarks, distance }] of [...words.map((it) => it.before), last].entries()) {
    let startsLine = at === 0;
    for (const remark of remarks) {
      startsLine ||= remark.distance !== "same line";
      if (!directive.test(remark.text)) continue;
      const own = lines[startsLine ? at : at - 1];
      marked.add(own);
      // With words after it, a comment that starts a line may mean both that line and the next.
      if (startsLine && distance === "same line" && own !== undefined) marked.add(own + 1);
    }
  }
  return lines.map((it) => marked.has(it));
}

/** The formatted text, with the words that each marked line had before and no others. Both have the same words. */
export function withMarkedLines(before: Parsed, after: Parsed): string {
  if (!directive.test(before.text)) return after.text;
  const [old, fresh] = [wordsOf(before.phrase), wordsOf(after.phrase)];
  const marked = markedAmong(old, before.phrase.after);
  const endOf = (word: Word | undefined): number => (word === undefined ? 0 : word.start + word.text.length);
  let indent = "";
  const pieces = fresh.map((word, at) => {
    const was = old[at] ?? word;
    let gap = after.text.slice(endOf(fresh[at - 1]), word.start);
    if (at > 0 && (marked[at - 1] === true || marked[at] === true) && breaks(was.before) !== breaks(word.before)) {
      const isTight = gap.trim() === "" && (/^[([]$/.test(fresh[at - 1]?.text ?? "") || /^[)\]]$/.test(word.text));
      if (breaks(was.before)) gap = `${gap.trimEnd()}\n${indent}${/^[{})\]]$/.test(word.text) ? "" : "    "}`;
      else gap = isTight ? "" : gap.replace(/\n\s*/g, " ");
    } else indent = /\n( *)[^\n]*$/.exec(gap)?.[1] ?? indent;
    return gap + word.text;
  });
  return pieces.join("") + after.text.slice(endOf(fresh.at(-1)));
}
