import type { Span } from "../../../diagnostics/span.js";
import type { Statement, Word } from "./ast.js";
import { type Scanner, tokenSteps } from "./scanner.js";

const opener = /\{[{%#][-+]?/g;
const endOfRaw = /\{%([-+]?)\s*endraw\s*(?=[-+]?%\})/g;

/** Reads what lies between tags, and their delimiters, dropping the white space that those ask to drop. */
export class Delimiters {
  /** What to take off the start of each line, inside `indent`. */
  margin = "";
  readonly #s: Scanner;
  #break: Statement | undefined;

  constructor(s: Scanner) {
    this.#s = s;
  }

  /** Adds the text up to the next `{{` or `{%` to `body`, and takes that. Its text is empty at the end of the file. */
  open(body: Statement[]): Word {
    const s = this.#s;
    for (;;) {
      opener.lastIndex = s.offset;
      const { 0: delimiter = "", index = s.file.text.length } = opener.exec(s.file.text) ?? {};
      this.#text(body, index, delimiter.endsWith("-"));
      s.offset = index + delimiter.length;
      const span = (s.run.at = s.spanFrom(index));
      s.run.step(tokenSteps);
      if (!delimiter.startsWith("{#")) return { text: delimiter.slice(0, 2), span };
      this.#comment(span);
    }
  }

  /** Takes the end of a tag, and gives the span from `start` to there. */
  close(closer = "%}", start?: number): Span {
    const s = this.#s;
    // `}}` is no token, since it can also end two dictionaries.
    const { text, span: next } = s.next;
    const isSigned = text === `-${closer}` || text === `+${closer}`;
    if (!isSigned && !s.file.text.startsWith(closer, next.start)) s.unexpected(`\`${closer}\``);
    const span = s.file.span(start ?? next.start, next.start + closer.length + Number(isSigned));
    this.#resume(span.end, text.startsWith("-"));
    this.#break = undefined;
    if (closer === "%}" && s.file.text[s.offset] === "\n") {
      this.#break = { kind: "break", span };
      s.offset += 1 + (s.file.text.startsWith(this.margin, s.offset + 1) ? this.margin.length : 0);
    }
    return span;
  }

  /** The text up to `{% endraw`, which is taken. */
  raw(opening: Word): Statement[] {
    const s = this.#s;
    const { end } = this.close();
    if (this.#break) s.offset = end;
    this.#break = undefined;
    endOfRaw.lastIndex = s.offset;
    const found = endOfRaw.exec(s.file.text) ?? s.unclosed(opening.span, "`raw`", "{% endraw %}");
    const body: Statement[] = [];
    this.#text(body, found.index, found[1] === "-");
    s.offset = found.index + found[0].length;
    return body;
  }

  #text(body: Statement[], limit: number, trimsEnd: boolean): void {
    const { file, offset, run } = this.#s;
    const text = trimsEnd ? file.text.slice(offset, limit).trimEnd() : file.text.slice(offset, limit);
    if (this.#break && !(trimsEnd && text === "")) body.push(this.#break);
    this.#break = undefined;
    let from = 0;
    const addUpTo = (to: number): void => {
      if (to > from) body.push({ kind: "text", file, span: file.span(offset + from, offset + to) });
    };
    // Ginger overlooks a line break that has white space before it.
    for (const { 0: found, index } of this.margin === "" ? [] : text.matchAll(/\n[ \t]*|\s+/g)) {
      run.step(tokenSteps);
      if (!found.startsWith("\n") || !found.startsWith(this.margin, 1)) continue;
      addUpTo(index + 1);
      from = index + 1 + this.margin.length;
    }
    addUpTo(text.length);
  }

  #resume(offset: number, trimsStart: boolean): void {
    const { text } = this.#s.file;
    this.#s.offset = trimsStart ? text.length - text.slice(offset).trimStart().length : offset;
  }

  /** A `#` first in a comment hides the rest of its line from Ginger, and any `#}` there. */
  #comment(opening: Span): void {
    const s = this.#s;
    const { text } = s.file;
    let end = text.indexOf("#}", s.offset);
    if (end < 0) s.unclosed(opening, "template comment", "#}");
    const start = s.afterSpace();
    s.run.characters(start - s.offset);
    if (start > end) {
      const later = text.indexOf("#}", start);
      const hint = "do not start a comment with `#`";
      s.run.characters((later < 0 ? text.length : later) - start);
      if (later < 0) s.run.notGinger("this comment", hint, opening);
      else s.run.surprise(["in Ginger, this comment runs on to a `#}` on a later line", hint], opening);
      end = Math.max(end, later);
    }
    this.#resume(end + 2, end > s.offset && text[end - 1] === "-");
  }
}
