import type { Span } from "../../../diagnostics/span.js";
import { limits } from "../../limits.js";
import type { SourceFile } from "../../source-file.js";
import type { Statement, Word } from "./ast.js";
import type { Run } from "../run.js";

export interface Token extends Word {
  readonly kind: "name" | "number" | "text" | "sign" | "end";
}

/** What a token costs. It stays in memory, unlike most of what a step makes. */
export const tokenSteps = 4;

const space = /[ \t\n\f\v]*/y;
const comment = /#(?!\})[^\n]*/y;
const patterns = [
  ["name", /[A-Za-z_]\w*/y],
  ["number", /\d\w*(?:\.\d\w*)?/y],
  ["sign", /[-+]?%\}|[-+]\}\}|->|[=!<>]=|&&|\|\||\/\/|[^]/uy],
] as const;

/** Reads the inside of tags, a token at a time. Between tags, the parser moves `offset` itself. */
export class Scanner {
  readonly file: SourceFile;
  readonly run: Run;
  /** Reads a statement of a script, which an expression can hold after `do`. */
  readonly statement: () => Statement;
  hasEffects = false;
  /** How often `varargs` and `kwargs` have been named. */
  extraArguments = 0;
  #offset = 0;
  #next: Token | undefined;
  #nesting = 0;

  constructor(file: SourceFile, run: Run, statement: (s: Scanner) => Statement) {
    this.statement = () => statement(this);
    this.file = file;
    this.run = run;
  }

  /** The end of what has been taken. */
  get offset(): number {
    return this.#offset;
  }

  set offset(offset: number) {
    this.#offset = offset;
    this.#next = undefined;
  }

  get next(): Token {
    return (this.#next ??= this.#scan());
  }

  take(): Token {
    const token = this.next;
    this.offset = token.span.end;
    return token;
  }

  /** Takes the next token if it is this word or sign. */
  skip(text: string): boolean {
    return this.next.text === text && this.take().text === text;
  }

  expect(text: string): void {
    if (!this.skip(text)) this.unexpected(`\`${text}\``);
  }

  name(what = "a name"): Word {
    if (this.next.kind !== "name") this.unexpected(what);
    this.run.key(this.next.text);
    return this.take();
  }

  unexpected(expected: string, { kind, text, span }: Token = this.next, hint?: string): never {
    const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
    const code = text.codePointAt(0) ?? 0;
    const written = code > 126 ? `the character U+${code.toString(16).toUpperCase().padStart(4, "0")}` : `\`${shown}\``;
    const found = kind === "end" ? "the end of the file" : written;
    const advice = code > 126 ? "outside quotes, a tag takes only ASCII letters, spaces and straight quotes" : hint;
    return this.run.stop("template-syntax", span, { problem: `expected ${expected}, found ${found}`, hint: advice });
  }

  unclosed(span: Span, what: string, closer: string): never {
    return this.run.stop("template-syntax", span, { problem: `unclosed ${what}`, hint: `end it with \`${closer}\`` });
  }

  spanFrom(start: number): Span {
    return this.file.span(start, this.#offset);
  }

  nested<T>(parse: () => T): T {
    this.run.within(limits.nesting, ++this.#nesting, "the nesting");
    const result = parse();
    this.#nesting--;
    return result;
  }

  /** Where the white space and `#` comments at `offset` end. */
  afterSpace(): number {
    for (space.lastIndex = this.#offset; ; space.lastIndex = comment.lastIndex) {
      space.test(this.file.text);
      comment.lastIndex = space.lastIndex;
      if (!comment.test(this.file.text)) return space.lastIndex;
      this.run.characters(comment.lastIndex - space.lastIndex);
      if (comment.lastIndex === this.file.text.length) return space.lastIndex;
      this.run.step();
    }
  }

  /** Gives what `read` finds ahead. If that is undefined, nothing is taken. */
  attempt<T>(read: () => T | undefined): T | undefined {
    const start = this.#offset;
    const result = read();
    if (result === undefined) {
      this.run.characters(this.#offset - start);
      this.offset = start;
    }
    return result;
  }

  #scan(): Token {
    const { text } = this.file;
    const start = this.afterSpace();
    const token = (kind: Token["kind"], end: number): Token => {
      const span = (this.run.at = this.file.span(start, end));
      this.run.step(tokenSteps);
      return { kind, text: text.slice(start, end), span };
    };
    const quote = text[start];
    if (quote === '"' || quote === "'") {
      let at = start + 1;
      let escapes = 0;
      while (at < text.length && text[at] !== quote) {
        if (text[at++] !== "\\") continue;
        at++;
        escapes++;
      }
      if (at >= text.length) this.unclosed(this.file.span(start, start + 1), "text in a tag", quote);
      const literal = token("text", at + 1);
      this.run.step(escapes * tokenSteps);
      return literal;
    }
    for (const [kind, pattern] of patterns) {
      pattern.lastIndex = start;
      if (pattern.test(text)) return token(kind, pattern.lastIndex);
    }
    return { kind: "end", text: "", span: this.file.span(this.#offset, this.#offset) };
  }
}
