import { builders } from "prettier/doc";
import type { Distance, Gap, Remark } from "./words.js";

const { hardline, indent, join, line, lineSuffix, literalline, softline } = builders;

export type Doc = builders.Doc;

/** What the style wants between two tokens. `line` and `soft` are a space and nothing, until their group breaks. */
export type Spacing = "none" | "space" | "soft" | "line" | "break";

const plain: Readonly<Record<Spacing, Doc>> = { none: "", space: " ", soft: softline, line, break: hardline };

/** Text whose lines must stay as they are. */
export function verbatim(text: string): Doc {
  return text.includes("\n") ? join(literalline, text.split("\n")) : text;
}

/** A comment with a column of stars moves as a whole. Any other may be a table or a drawing. */
function remarkDoc({ text, distance }: Remark, isFirstInFile: boolean): Doc {
  const [first = "", ...rest] = text.split("\n");
  const startsLine = distance !== "same line" || isFirstInFile;
  if (rest.length === 0 || !startsLine || !rest.every((it) => /^[ \t]*\*/.test(it))) return verbatim(text);
  return join(hardline, [first, ...rest.map((it) => it.replace(/^[ \t]*/, " "))]);
}

function spacingDoc({ isGlued }: Gap, spacing: Spacing): Doc {
  return plain[isGlued && spacing === "line" ? "space" : isGlued && spacing === "soft" ? "none" : spacing];
}

function breakOf(distance: Distance, keepsBlank: boolean): Doc {
  return distance === "blank line" && keepsBlank ? [hardline, hardline] : hardline;
}

/** Each remark stays at the end of its line, or on a line of its own. */
function remarksDoc({ remarks, distance: last }: Gap, opening: Doc, keepsFirstBlank: boolean, atStart = false): Doc {
  return remarks.map((remark, at) => {
    const doc = remarkDoc(remark, atStart && at === 0);
    if (atStart && at === 0) return doc;
    if (remark.distance !== "same line") return [breakOf(remark.distance, keepsFirstBlank || at > 0), doc];
    const endsLine = (remarks[at + 1]?.distance ?? last) !== "same line";
    // What ends a line does not count in its width, or a long comment would break up the code before it.
    return endsLine && typeof doc === "string" ? lineSuffix([" ", doc]) : [at === 0 && !endsLine ? opening : " ", doc];
  });
}

/** The gap between two tokens. One blank line is kept where `partsItems`, and around comments. */
export function gapDoc(gap: Gap, spacing: Spacing, partsItems = false): Doc {
  const { remarks, distance } = gap;
  if (remarks.length === 0)
    return partsItems && distance === "blank line" ? [hardline, hardline] : spacingDoc(gap, spacing);
  const ownLine = remarks.some((it) => it.distance !== "same line");
  if (spacing === "break") {
    const ending = distance === "same line" && !ownLine ? { ...gap, distance: "next line" as const } : gap;
    return [remarksDoc(ending, " ", partsItems), ending.distance === "same line" ? " " : breakOf(distance, true)];
  }
  const opening = ownLine || distance !== "same line" || gap.hasVariable ? " " : spacingDoc(gap, spacing);
  const doc = [remarksDoc(gap, opening || " ", partsItems), distance === "same line" ? " " : breakOf(distance, true)];
  return spacing === "none" || spacing === "space" ? indent(doc) : doc;
}

/** The gap before a closing bracket, whose remarks are indented with the items. */
export function closingDoc(gap: Gap, spacing: Spacing, hasItems: boolean): Doc {
  if (gap.remarks.length === 0) return spacingDoc(gap, spacing);
  const isBroken = spacing === "break" || [...gap.remarks, gap].some((it) => it.distance !== "same line");
  const ending = isBroken ? { ...gap, distance: "next line" as const } : gap;
  return [indent(remarksDoc(ending, " ", hasItems)), isBroken ? hardline : spacing === "none" ? " " : line];
}

/** The remarks before a file's first token, or all that an otherwise empty file has. */
export function openingDoc(gap: Gap, isEmpty: boolean): Doc {
  if (gap.remarks.length === 0) return "";
  const ending = isEmpty ? { ...gap, distance: "next line" as const } : gap;
  return [remarksDoc(ending, " ", true, true), ending.distance === "same line" ? " " : breakOf(ending.distance, true)];
}

/** What follows a file's last token. */
export function endingDoc(gap: Gap): Doc {
  return [remarksDoc({ ...gap, distance: "next line" }, " ", true), hardline];
}
