import type { Span } from "../../diagnostics/span.js";
import { limits } from "../limits.js";
import type { Run } from "./run.js";
import { is, itemsOf, type Piece, textOf, textOfPiece, type Value } from "./values.js";

const mayBeEncoded = [
  "if the vendor's Ginger is set up for HTML, it encodes the quotes, `<`, `>` or `&` that this prints",
  "add `| raw`, which prints them as they are in either case",
] as const;

/** Where a template prints. */
export class Output {
  readonly #run: Run;
  #pieces: Piece[] = [];
  #length = 0;
  #isAtLineStart = true;
  /** Undefined outside any `indent`. */
  #margin: string | undefined;

  constructor(run: Run) {
    this.#run = run;
  }

  /** Gives what `work` prints, instead of printing it. */
  capture(work: () => unknown): readonly Piece[] {
    const outer = [this.#pieces, this.#length, this.#isAtLineStart] as const;
    [this.#pieces, this.#length] = [[], 0];
    try {
      work();
      return this.#pieces;
    } finally {
      [this.#pieces, this.#length, this.#isAtLineStart] = outer;
    }
  }

  /** The outermost `indent` adds nothing. */
  indented<T>(by: string, work: () => T): T {
    const outer = this.#margin;
    this.#margin = outer === undefined ? "" : outer + by;
    const result = work();
    this.#margin = outer;
    return result;
  }

  print(value: Value, span: Span): void {
    if (is(value, "output")) {
      this.#run.step(value.pieces.length);
      for (const piece of value.pieces) this.add(piece);
    } else if (is(value, "list") && value.text === undefined) {
      this.#run.nested(() => {
        for (const item of itemsOf(this.#run, value)) this.print(item, span);
      });
    } else {
      const text = textOf(this.#run, value);
      if (/[<>&"']/.test(text)) this.#run.surprise(mayBeEncoded, span);
      this.add({ text, span });
    }
  }

  add(piece: Piece): void {
    const text = textOfPiece(piece);
    const margin = this.#margin ?? "";
    const { span } = piece;
    if (margin === "") return this.#push(piece, text);
    for (let start = 0, end: number; start < text.length; start = end) {
      this.#run.step(4);
      end = text.indexOf("\n", start) + 1 || text.length;
      const line = text.slice(start, end);
      this.#run.characters(line.length);
      if (this.#isAtLineStart) this.#push({ text: margin, span }, margin);
      if ("text" in piece) this.#push({ text: line, span }, line);
      else this.#push({ file: piece.file, span: piece.file.span(span.start + start, span.start + end) }, line);
    }
  }

  #push(piece: Piece, text: string): void {
    if (text === "") return;
    this.#run.within(limits.fileSize, (this.#length += text.length), "the size of the expanded template");
    this.#pieces.push(piece);
    this.#isAtLineStart = text.endsWith("\n");
  }
}
