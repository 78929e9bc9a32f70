import { didYouMean, listOf } from "../../diagnostics/message.js";
import type { Span } from "../../diagnostics/span.js";
import { unknown } from "../../diagnostics/suggest.js";
import type { SourceFile } from "../source-file.js";
import type { Body, Branch, Expression, Statement, Word } from "./ast.js";
import { parseExpression, parseList, parseOperand } from "./parse-expression.js";
import type { Run } from "./run.js";
import { Scanner, tokenSteps } from "./scanner.js";

const opener = /\{[{%#]-?/g;
const endOfRaw = /\{%(-?)\s*endraw\s*(-?)%\}/g;
const tags = ["if", "for", "macro", "set", "include", "raw"];
const innerTags = ["elif", "else", "endif", "endfor", "endmacro", "endset", "endraw"];

export function parseTemplate(file: SourceFile, run: Run): Body {
  return new TemplateParser(file, run).until([]).body;
}

class TemplateParser {
  readonly #s: Scanner;

  constructor(file: SourceFile, run: Run) {
    this.#s = new Scanner(file, run);
  }

  /** Statements up to a tag that starts with one of `enders`. The rest of that tag is left to the caller. */
  until(enders: readonly string[], opening?: Word): { body: Body; ender: string } {
    const s = this.#s;
    const body: Statement[] = [];
    for (;;) {
      opener.lastIndex = s.offset;
      const { 0: delimiter = "", index = s.file.text.length } = opener.exec(s.file.text) ?? {};
      body.push(this.#text(index, delimiter.endsWith("-")));
      s.offset = index + delimiter.length;
      const span = (s.run.at = s.spanFrom(index));
      s.run.step(tokenSteps);
      if (delimiter === "") {
        if (opening) s.unclosed(opening.span, `\`${opening.text}\``, `{% ${enders.at(-1) ?? ""} %}`);
        return { body, ender: "" };
      } else if (delimiter.startsWith("{#")) {
        this.#comment(span);
      } else if (delimiter.startsWith("{{")) {
        const value = parseExpression(s);
        body.push({ kind: "print", value, span: this.#close("}}", index) });
      } else {
        const word = s.name("the name of a tag");
        if (enders.includes(word.text)) return { body, ender: word.text };
        body.push(s.nested(() => this.#tag(word, enders)));
      }
    }
  }

  #text(end: number, trimsEnd: boolean): Statement {
    const { file, offset } = this.#s;
    const trimmedEnd = trimsEnd ? offset + file.text.slice(offset, end).trimEnd().length : end;
    return { kind: "text", file, span: file.span(offset, trimmedEnd) };
  }

  #resume(offset: number, trimsStart: boolean): void {
    const { text } = this.#s.file;
    this.#s.offset = trimsStart ? text.length - text.slice(offset).trimStart().length : offset;
  }

  #comment(opening: Span): void {
    const { file, offset } = this.#s;
    const end = file.text.indexOf("#}", offset);
    if (end < 0) this.#s.unclosed(opening, "template comment", "#}");
    this.#resume(end + 2, end > offset && file.text[end - 1] === "-");
  }

  /** Takes the end of a tag, and gives the span from `start` to there. */
  #close(closer = "%}", start = this.#s.offset): Span {
    const s = this.#s;
    // `}}` is no token, since it can also end two dictionaries.
    const at = s.next.span.start;
    const trims = s.next.text === `-${closer}`;
    if (!trims && !s.file.text.startsWith(closer, at)) s.unexpected(`\`${closer}\``);
    const end = at + closer.length + Number(trims);
    this.#resume(end, trims);
    return s.file.span(start, end);
  }

  #block(opening: Word, ...enders: string[]): { body: Body; ender: string } {
    this.#close();
    return this.until(enders, opening);
  }

  #tag(word: Word, enders: readonly string[]): Statement {
    const statement = this.#unclosedTag(word, enders);
    if (statement.kind !== "text") this.#close();
    return statement;
  }

  /** A whole statement but for the `%}` of its last tag. */
  #unclosedTag(word: Word, enders: readonly string[]): Statement {
    const s = this.#s;
    const { text, span } = word;
    switch (text) {
      case "if":
        return this.#if(word);
      case "for":
        return this.#for(word);
      case "macro":
        return this.#macro(word);
      case "raw":
        return this.#raw(word);
      case "include":
        return { kind: "include", name: parseExpression(s), file: s.file, span };
      case "set": {
        const name = s.name().text;
        if (s.skip("=")) return { kind: "set", name, value: parseExpression(s), span };
        return { kind: "capture", name, body: this.#block(word, "endset").body, span };
      }
    }
    if (innerTags.includes(text)) {
      const problem = enders.length > 0 ? `expected ${listOf(enders, "or")}, found \`${text}\`` : `stray \`${text}\``;
      return s.run.stop("template-syntax", span, { problem });
    }
    const hint = didYouMean(unknown(text, [...enders, ...tags])) ?? `the tags are ${listOf(tags, "and")}`;
    return s.run.stop("template-syntax", span, { problem: `the tag \`${text}\` is not supported`, hint });
  }

  #if(opening: Word): Statement {
    const branches: Branch[] = [];
    for (let next = "if"; next !== "endif";) {
      const condition = next === "else" ? undefined : parseExpression(this.#s);
      const { body, ender } = this.#block(opening, ...(condition ? ["elif", "else"] : []), "endif");
      branches.push({ condition, body });
      next = ender;
    }
    return { kind: "if", branches, span: opening.span };
  }

  #for(opening: Word): Statement {
    const s = this.#s;
    const first = s.name().text;
    const [key, item] = s.skip(",") ? [first, s.name().text] : [undefined, first];
    s.expect("in");
    const source = parseOperand(s);
    const condition = s.skip("if") ? parseExpression(s) : undefined;
    const { body, ender } = this.#block(opening, "else", "endfor");
    const otherwise = ender === "else" ? this.#block(opening, "endfor").body : [];
    return { kind: "for", key, item, source, condition, body, otherwise, span: opening.span };
  }

  #macro(opening: Word): Statement {
    const s = this.#s;
    const name = s.name().text;
    const parameters = new Map<string, Expression | undefined>();
    if (s.skip("(")) {
      parseList(s, ")", () => {
        const { text, span } = s.name("a parameter");
        if (parameters.has(text)) s.run.stop("template-syntax", span, { problem: `duplicate parameter \`${text}\`` });
        parameters.set(text, s.skip("=") ? parseExpression(s) : undefined);
      });
    }
    const { body } = this.#block(opening, "endmacro");
    s.skip(name);
    return { kind: "macro", name, parameters, body, span: opening.span };
  }

  #raw(opening: Word): Statement {
    const s = this.#s;
    this.#close();
    endOfRaw.lastIndex = s.offset;
    const end = endOfRaw.exec(s.file.text) ?? s.unclosed(opening.span, "`raw`", "{% endraw %}");
    const text = this.#text(end.index, end[1] === "-");
    this.#resume(end.index + end[0].length, end[2] === "-");
    return text;
  }
}
