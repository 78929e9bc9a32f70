import { lastAtOrBefore } from "../../source/search.js";

/** An apostrophe after a digit parts the digits of a number. */
const commentOrLiteral =
  /\/\/(?:[^\n\\]|\\[^])*|\/\*[^]*?(?:\*\/|$)|\b(?:u8|[uUL])?R"([^\s()\\]{0,16})\([^]*?(?:\)\1"|$)|"(?:[^"\\\n]|\\[^])*"?|(?<!\d)'(?:[^'\\\n]|\\.)*'?/g;
const directive = /^[ \t]*#[ \t]*(\w+)[ \t]*((?:[^\n\\]|\\[^])*)/gm;
const includeGuard =
  /^\s*(?:#[ \t]*pragma.*\s*)?#[ \t]*(?:ifndef[ \t]+|if[ \t]*![ \t]*defined[ \t(]*)(\w+)[ \t)]*\s*#[ \t]*define[ \t]+\1[ \t\d]*\n/;

export interface Directive {
  readonly name: string;
  /** The offsets of what follows the name. */
  readonly start: number;
  readonly end: number;
}

/** Braces that are open at some place. */
export interface Block {
  readonly start: number;
  readonly kind: "namespace" | "class" | "code";
  readonly name: string;
}

/** A C or C++ file, read as text: nothing is preprocessed or compiled. */
export class CFile {
  readonly text: string;
  /** Of the same length as the text, with comments blank and the insides of literals filled with a control character. */
  readonly code: string;
  readonly directives: readonly Directive[];
  /** For each directive, whether what follows it is under `#if`. An include guard does not count. */
  readonly #conditional: readonly boolean[];
  readonly #starts: readonly number[];

  constructor(text: string) {
    this.text = text;
    this.code = text.replace(commentOrLiteral, (it) =>
      it.startsWith("/") ? " ".repeat(it.length) : it.length < 2 ? it : `"${"\x01".repeat(it.length - 2)}"`,
    );
    this.directives = [...this.code.matchAll(directive)].map(({ 0: all, 1: name = "", 2: rest = "", index }) => ({
      name,
      start: index + all.length - rest.length,
      end: index + all.length,
    }));
    this.#starts = this.directives.map(({ start }) => start);
    let isGuardAhead = includeGuard.test(this.code);
    const open: boolean[] = [];
    this.#conditional = this.directives.map(({ name }) => {
      if (name.startsWith("if")) {
        open.push(!isGuardAhead);
        isGuardAhead = false;
      } else if (name === "endif" || name.startsWith("el")) {
        open.pop();
        if (name !== "endif") open.push(true);
      }
      return open.at(-1) === true;
    });
  }

  isConditional(offset: number): boolean {
    return this.#conditional[this.#lastDirective(offset)] === true;
  }

  directiveAt(offset: number): Directive | undefined {
    const last = this.directives[this.#lastDirective(offset)];
    return last !== undefined && offset < last.end ? last : undefined;
  }

  /** The outermost first. `extern "C"` and a namespace with no name are left out. */
  blocksAt(offset: number): Block[] {
    const open: number[] = [];
    for (const { 0: brace, index } of this.code.slice(0, offset).matchAll(/[{}]/g)) {
      if (brace === "{") open.push(index);
      else open.pop();
    }
    return open.flatMap((start): Block[] => {
      const head = /[^;{}]*$/.exec(this.code.slice(Math.max(0, start - 200), start))?.[0] ?? "";
      if (/(?:\bnamespace|\bextern\s*"[^"]*")\s*$/.test(head)) return [];
      const [, keyword, name = ""] = /\b(namespace|class|struct)\s+(\w+(?:::\w+)*)[^()=]*$/.exec(head) ?? [];
      return [{ start, name, kind: keyword === undefined ? "code" : keyword === "namespace" ? keyword : "class" }];
    });
  }

  /** The offsets of the arguments of the call whose `(` ends at `start`. */
  argumentsAt(start: number): { start: number; end: number }[] {
    const found = [];
    let [from, depth] = [start, 0];
    for (const { 0: sign, index } of this.code.slice(start, start + 2000).matchAll(/[,()[\]{}]/g)) {
      if (depth === 0 && (sign === "," || sign === ")")) {
        const piece = this.code.slice(from, start + index);
        found.push({ start: from + piece.length - piece.trimStart().length, end: from + piece.trimEnd().length });
        from = start + index + 1;
        if (sign === ")") return found;
      } else if (sign !== ",") {
        depth += "([{".includes(sign) ? 1 : -1;
      }
    }
    return [];
  }

  #lastDirective(offset: number): number {
    return offset < (this.#starts[0] ?? Infinity) ? -1 : lastAtOrBefore(this.#starts, offset);
  }
}
