import { didYouMean, listOf } from "../../../diagnostics/message.js";
import { unknown } from "../../../diagnostics/suggest.js";
import type { SourceFile } from "../../source-file.js";
import type { Run } from "../run.js";
import type { Body, Branch, Catch, Include, Statement, Template, Word } from "./ast.js";
import { Delimiters } from "./delimiters.js";
import { macroOf, parseInclude, parseLoopHead, parseParameters } from "./heads.js";
import { textLiteral } from "./literals.js";
import { parseExpression } from "./parse-expression.js";
import { parseScript, parseScriptStatement } from "./parse-script.js";
import { Scanner } from "./scanner.js";

const tags = "if switch for set macro call include scope indent try script extends block raw".split(" ");
const innerTag =
  /^(?:elif|else|case|default|catch|finally|end(?:if|switch|case|default|for|set|macro|call|scope|indent|try|script|block|raw))$/;

export function parseTemplate(file: SourceFile, run: Run): Template {
  run.characters(file.text.length);
  return new TemplateParser(new Scanner(file, run, parseScriptStatement)).template();
}

class TemplateParser {
  readonly #s: Scanner;
  readonly #delimiters: Delimiters;
  readonly #blocks = new Map<string, Body>();
  #parent: Include | undefined;

  constructor(s: Scanner) {
    this.#s = s;
    this.#delimiters = new Delimiters(s);
  }

  template(): Template {
    const { body } = this.#until([]);
    const parent = this.#parent;
    if (parent) {
      const rest = body.filter(({ kind, span }) => kind !== "block" && span.start > parent.name.span.start);
      this.#nothingIn(rest, "the blocks of a template that extends another");
    }
    return { body, parent, blocks: this.#blocks, hasEffects: this.#s.hasEffects };
  }

  /** Statements up to a tag that starts with one of `enders`. The rest of that tag is left to the caller. */
  #until(enders: readonly string[], opening?: Word): { body: Body; ender: string } {
    const s = this.#s;
    const body: Statement[] = [];
    for (;;) {
      const { text: delimiter, span } = this.#delimiters.open(body);
      if (delimiter === "") {
        if (opening) s.unclosed(opening.span, `\`${opening.text}\``, `{% ${enders.at(-1) ?? ""} %}`);
        return { body, ender: "" };
      }
      if (delimiter === "{{") {
        body.push({ kind: "print", value: parseExpression(s), span: this.#delimiters.close("}}", span.start) });
        continue;
      }
      const word = s.name("the name of a tag");
      if (enders.includes(word.text)) return { body, ender: word.text };
      if (word.text !== "extends") body.push(s.nested(() => this.#tag(word, enders)));
      else if (s.file.text.slice(0, span.start).trim() === "") this.#parent = parseInclude(s);
      else s.run.stop("template-syntax", word.span, { problem: "`extends` must be the first thing in its file" });
      this.#delimiters.close();
    }
  }

  #block(opening: Word, ...enders: string[]): { body: Body; ender: string } {
    this.#delimiters.close();
    return this.#until(enders, opening);
  }

  /** The body of a tag that has only one. `name` may be repeated at its end. */
  #body(opening: Word, name?: string): Body {
    const { body } = this.#block(opening, `end${opening.text}`);
    if (name !== undefined) this.#s.skip(name);
    return body;
  }

  /** Refuses statements where they would never run. */
  #nothingIn(body: Body, parts: string): void {
    const { file, run } = this.#s;
    for (const { kind, span } of body) {
      if (kind === "break") continue;
      if (kind !== "text" || file.text.slice(span.start, span.end).trim() !== "") {
        run.stop("template-syntax", span, { problem: `nothing can stand between ${parts}` });
      }
      run.notGinger(`white space between ${parts}`, "start the next tag with `{%-`", span);
    }
  }

  /** A whole statement but for the `%}` of its last tag. */
  #tag(word: Word, enders: readonly string[]): Statement {
    const s = this.#s;
    const { text, span } = word;
    switch (text) {
      case "if":
        return this.#if(word);
      case "switch":
        return this.#switch(word);
      case "try":
        return this.#try(word);
      case "indent":
        return this.#indent(word);
      case "scope":
        return { kind: "scope", body: this.#body(word), span };
      case "include":
        return { ...parseInclude(s), span };
      case "for": {
        const head = parseLoopHead(s);
        const { body, ender } = this.#block(word, "else", "endfor");
        return { kind: "for", ...head, body, otherwise: ender === "else" ? this.#body(word) : [], span };
      }
      case "macro": {
        const name = s.name().text;
        return macroOf(s, name, parseParameters(s), span, () => this.#body(word, name));
      }
      case "call": {
        const [parameters, value] = [parseParameters(s), parseExpression(s)];
        const caller = macroOf(s, "caller", parameters, span, () => this.#body(word));
        return { kind: "scope", body: [caller, { kind: "print", value, span: value.span }], span };
      }
      case "block": {
        const name = s.name().text;
        const body = this.#body(word, name);
        if (this.#blocks.has(name)) s.run.stop("template-syntax", span, { problem: `duplicate block \`${name}\`` });
        this.#blocks.set(name, body);
        return { kind: "block", name, span };
      }
      case "script": {
        this.#delimiters.close();
        const body = parseScript(s);
        s.offset = s.afterSpace();
        this.#nothingIn(this.#until(["endscript"], word).body, "a script and `endscript`");
        return { kind: "group", body, span };
      }
      case "raw":
        s.run.notGinger("`raw`", 'print the text, as in `{{ "{{" }}`', span);
        return { kind: "group", body: this.#delimiters.raw(word), span };
      case "set": {
        const name = s.name().text;
        if (s.skip("=")) return { kind: "set", name, value: parseExpression(s), span };
        s.run.notGinger("`set` with a body", "use a macro", span);
        return { kind: "capture", name, body: this.#body(word), span };
      }
    }
    if (innerTag.test(text)) {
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

  #switch(opening: Word): Statement {
    const value = parseExpression(this.#s);
    const branches: Branch[] = [];
    for (let enders = ["case", "default"]; ;) {
      const { body, ender } = this.#block(opening, ...enders, "endswitch");
      this.#nothingIn(body, "the cases of a `switch`");
      if (ender === "endswitch") return { kind: "switch", value, branches, span: opening.span };
      const span = this.#s.spanFrom(this.#s.offset - ender.length);
      const condition = ender === "case" ? parseExpression(this.#s) : undefined;
      branches.push({ condition, body: this.#body({ text: ender, span }) });
      if (!condition) enders = [];
    }
  }

  #try(opening: Word): Statement {
    const s = this.#s;
    s.hasEffects = true;
    const part = (): { body: Body; ender: string } => this.#block(opening, "catch", "finally", "endtry");
    const catches: Catch[] = [];
    const first = part();
    let last = first;
    while (last.ender === "catch") {
      const { kind } = s.next;
      const what = kind === "text" ? textLiteral(s, s.take()).value : kind === "name" ? s.name().text : undefined;
      const name = (what !== undefined || s.skip("*")) && s.skip("as") ? s.name().text : undefined;
      last = part();
      catches.push({ what, name, body: last.body });
    }
    const closing = last.ender === "finally" ? this.#body(opening) : [];
    return { kind: "try", body: first.body, catches, last: closing, span: opening.span };
  }

  #indent(opening: Word): Statement {
    const s = this.#s;
    const delimiters = this.#delimiters;
    const value = s.next.text.endsWith("%}") ? undefined : parseExpression(s);
    delimiters.close();
    const outer = delimiters.margin;
    delimiters.margin = s.run.key(/^[ \t]*/.exec(s.file.text.slice(s.offset))?.[0] ?? "");
    s.offset += delimiters.margin.length;
    const { body } = this.#until(["endindent"], opening);
    delimiters.margin = outer;
    return { kind: "indent", value, body, span: opening.span };
  }
}
