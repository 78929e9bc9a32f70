// While someone types, the declaration at the cursor seldom parses. These guesses at how it might go on let the
// compiler's own parser say what the word at the cursor is. Up to that word, every offset stays what it was.
import type { Language } from "../syntax/concrete.js";
import { blank, closerOf, pairBrackets, type Piece, piecesOf } from "./pieces.js";

/** What may have to follow the word. `x` stands for any name. */
const selectorEnds = ["", "=x"];
const statementEnds = [" ()", " : x", " ~> x : x.x", " : x ()", " : x.x", ".x", "._", " 0", " = x", " {}", "=x {}"];
const endings: Readonly<Record<Language, readonly string[]>> = {
  idl: ["", " x", " x = 1", "> x", "> x = 1", ", 1> x", ")> x", ", 1>, 1> x", ">, 1> x"],
  cdl: [""],
  edl: [""],
  psl: [...selectorEnds, ...statementEnds],
  goals: [...selectorEnds, " : x", " to x", " {never error}"],
};

/** Past this many characters, trying every ending on a whole declaration would be felt. */
const longDeclaration = 30_000;

export interface Cursor {
  /** The text up to the word at the cursor, in several forms, the most faithful first. */
  readonly heads: readonly string[];
  /** That word or text literal, made whole. */
  readonly word: string;
  /** The rest of the declaration. */
  readonly tail: string;
}

/** Undefined in a comment. */
export function cursorAt(text: string, offset: number): Cursor | undefined {
  const lineEnd = text.includes("\n", offset) ? text.indexOf("\n", offset) : text.length;
  const pieces = piecesOf(text.slice(0, lineEnd)).filter(({ start }) => start <= offset);
  const touched = pieces.findLast(
    ({ kind, start, end }) => kind !== "sign" && end >= offset && (start < offset || kind === "word"),
  );
  const isClosed = touched !== undefined && /^(?:".*"|\/\*[^]*\*\/)$/.test(touched.text);
  const at = isClosed && touched.end === offset ? undefined : touched;
  if (at?.kind === "comment" || at?.text.startsWith("`")) return undefined;
  const start = at?.start ?? offset;
  const isOpenText = at?.kind === "text" && !isClosed;
  const end = isOpenText ? offset : (at?.end ?? offset);
  const word = isOpenText ? `${text.slice(start, offset)}"` : (at?.text ?? "x");
  const before = pieces.filter((it) => it.end <= start);
  const close = /^\}/m.exec(text.slice(end, end + longDeclaration));
  return {
    heads: headsOf(text.slice(0, start), before),
    word,
    tail: text.slice(end, close ? end + close.index + 1 : lineEnd),
  };
}

function headsOf(text: string, pieces: readonly Piece[]): string[] {
  let afterBlock = 0;
  pairBrackets(
    pieces,
    (opener, closer, depth) => (afterBlock = depth === 0 && opener.text === "{" ? closer.end : afterBlock),
  );
  const atMargin =
    pieces.findLast(({ kind, start }) => kind === "word" && (text[start - 1] ?? "\n") === "\n")?.start ?? 0;
  const starts = [...new Set([Math.max(atMargin, afterBlock), afterBlock])];
  const whole = starts.filter((start) => text.length - start < longDeclaration);
  // With another fault before the cursor, only the lines that open what is still open are kept.
  const open = pairBrackets(pieces.filter(({ start }) => start >= (starts[0] ?? 0)));
  let lineStart = 0;
  const skeleton = text.split("\n").map((line) => {
    const [from, to] = [lineStart, (lineStart += line.length + 1)];
    return to > text.length || open.some(({ start }) => start >= from && start < to) ? line : blank(line);
  });
  return [...new Set([...whole.map((start) => blank(text.slice(0, start)) + text.slice(start)), skeleton.join("\n")])];
}

/** Ways to close what is open at the end of a text. */
function closingsOf(language: Language, text: string): string[] {
  const pieces = piecesOf(text);
  const open = pairBrackets(pieces).reverse();
  const isSubject = (opener: Piece): boolean => pieces.findLast(({ end }) => end <= opener.start)?.text === "choice";
  const closers = open.slice(0, 100).map((it) => `${closerOf[it.text] ?? ""}${isSubject(it) ? "{}" : ""}`);
  const plain = ` ${closers.join("")}`;
  if (language === "psl") return [plain, ` {}${plain}`];
  return language === "goals" ? [plain, ` ${closers.slice(0, -1).join("")} only after error }`] : [plain];
}

/** Whole declarations that start as the one at the cursor does, the likeliest first. */
export function* mendings(language: Language, { heads, word, tail }: Cursor): Iterable<string> {
  const restOfLine = /^[^\n{}]*/.exec(tail)?.[0] ?? "";
  for (const head of heads) {
    // At the start of a line, a new statement is likelier than one more selector of the last.
    const startsLine = language === "psl" && head.slice(head.lastIndexOf("\n") + 1).trim() === "";
    const tried = startsLine ? [...statementEnds, ...selectorEnds] : endings[language];
    for (const ending of tried) yield head + word + ending + tail;
    for (const rest of new Set([restOfLine, ""])) {
      const closings = closingsOf(language, head + word + rest);
      for (const ending of tried) for (const closing of closings) yield head + word + ending + rest + closing;
    }
  }
}
