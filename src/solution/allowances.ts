// A comment above a line that allows warnings there: `// nk-ts: allow CODE, CODE -- why`.
import { warningCodes } from "../diagnostics/catalogue.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { unknown } from "../diagnostics/suggest.js";
import { kindOf } from "../source/file-kind.js";
import { SourceFile } from "../source/source-file.js";
import type { Sources } from "../source/sources.js";

const directive = /^(\s*(?:\/\/+|\/?\*+|#+)\s*nk-ts:?\s+allow\b:?)(.*?)(?:\s--(?:\s|$)|\*\/|$)/;
/** A line with nothing but a comment. Code may follow the end of a block. */
const comment = /^\s*(?:\/\/|#|(?:\/\*|(?=\*+(?:\s|\/|$)))(?:(?!\*\/).)*(?:\*\/\s*(?:\/\/.*)?)?$)/s;

interface Allowance {
  readonly code: string;
  readonly offset: number;
  /** The first line after the comments. */
  line: number;
}

/** Works on a file's own lines, where diagnostics are placed, and so alike in every language and in templates. */
export class Allowances {
  readonly #sources: Sources;
  readonly #allowed = new Map<string, ReadonlySet<string>>();

  constructor(sources: Sources) {
    this.#sources = sources;
  }

  allows({ severity, code, location: { path, line, sourceLine } }: Diagnostic): boolean {
    // Without a line of text, it is about a whole file or folder.
    if (severity === "error" || sourceLine === "") return false;
    const allowed = this.#allowed.get(path) ?? new Set(this.#read(path).map((it) => `${it.line} ${it.code}`));
    this.#allowed.set(path, allowed);
    return allowed.has(`${line} ${code}`);
  }

  reportUnknown(paths: readonly string[], reporter: Reporter): void {
    for (const path of paths.filter((it) => kindOf(it) !== undefined)) {
      const allowances = this.#read(path);
      if (allowances.length === 0) continue;
      const [file, known] = [new SourceFile(path, this.#sources.peek(path) ?? ""), warningCodes()];
      for (const { code, offset } of allowances.filter((it) => !known.includes(it.code)))
        reporter.report("unknown-warning", file.span(offset, offset + code.length), unknown(code, known));
    }
  }

  #read(path: string): Allowance[] {
    const text = this.#sources.peek(path) ?? "";
    const all: Allowance[] = [];
    let [offset, placed] = [0, 0];
    for (const [index, line] of text.includes("nk-ts") ? text.split("\n").entries() : []) {
      const [, head, list = ""] = directive.exec(line) ?? [];
      if (head !== undefined) {
        const codes = [...list.matchAll(/[^\s,]+/g)].map((it) => ({ code: it[0], at: it.index }));
        for (const { code, at } of codes.length > 0 ? codes : [{ code: "", at: 0 }])
          all.push({ code, offset: offset + head.length + at, line: 0 });
      }
      if (!comment.test(line))
        for (const allowance of all.slice(placed)) [allowance.line, placed] = [index + 1, placed + 1];
      offset += line.length + 1;
    }
    return all;
  }
}
