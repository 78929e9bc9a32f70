import type { Reporter } from "../diagnostics/reporter.js";
import { standInFor } from "../diagnostics/stand-in.js";
import { Expansion } from "./expansion.js";
import { limits } from "./limits.js";
import type { Settings } from "./settings.js";
import type { SourceFile, UnsetVariable } from "./source-file.js";

const reference = /@([A-Za-z_][\w.+-]*)@|\$\{([A-Za-z_]\w*)\}|\$<(?:[^<>\n]|<[^<>\n]*>)*>/g;
/** Text literals are matched too, so that a comment sign inside one starts no comment. */
const commentsOf = {
  yaml: /(?<!\S)(?:"[^\n]*?(?:(?<!\\)"|(?![^\n]))|'[^'\n]*')|(?<!\S)(#.*)/g,
  other: /"[^\n]*?(?:(?<!\\)(?:\\\\)*"|(?![^\n]))|```[^]*?(?:```|$)|(\/\/.*|\/\*[^]*?(?:\*\/|$))/g,
};

/** Fills in the `@VARIABLES@` of a `.in` template, as CMake's `configure_file` would. */
export function substituteVariables(file: SourceFile, settings: Settings, reporter: Reporter): SourceFile {
  const code = blankComments(file);
  const output = new Expansion(file);
  const emptyMacros = new Set<string>();
  const unsetVariables: UnsetVariable[] = [];
  let from = 0;
  for (const { 0: text, 1: name, 2: braced, index } of file.text.matchAll(reference)) {
    const value = settings.defines.get(name ?? braced ?? "");
    // `configure_file(@ONLY)` leaves `${NAME}` alone, and a comment needs no value: these count only with one.
    if (value === undefined && (braced !== undefined || code[index] === " ")) continue;
    const span = file.span(index, index + text.length);
    output.copy(file, from, index);
    from = span.end;
    if (value !== undefined) {
      output.insert(value, span);
    } else {
      const alone = isAloneOnLine(code, index, span.end);
      if (alone && name?.startsWith("INIT_")) {
        emptyMacros.add(name);
      } else {
        unsetVariables.push({ text, name, span });
        reporter.report("unset-variable", span, { text, name }, settings.generating ? "error" : "warning");
      }
      if (!alone) output.insert(standInFor(name ?? "EXPRESSION"), span);
    }
    if (output.length > limits.fileSize) {
      reporter.report("limit-exceeded", span, { what: "the size of the expanded template", limit: limits.fileSize });
      return new Expansion(file).finish({ damaged: true });
    }
  }
  output.copy(file, from, file.text.length);
  return output.finish({ emptyMacros, unsetVariables });
}

function blankComments(file: SourceFile): string {
  const pattern = /\.ya?ml\.in$/.test(file.path) ? commentsOf.yaml : commentsOf.other;
  return file.text.replace(pattern, (match, comment?: string) => comment?.replace(/[^\n]/g, " ") ?? match);
}

function isAloneOnLine(code: string, start: number, end: number): boolean {
  const reachesLineEnd = (from: number, step: number): boolean => {
    let at = from;
    while (code[at] === " " || code[at] === "\t") at += step;
    return (code[at] ?? "\n") === "\n";
  };
  return reachesLineEnd(start - 1, -1) && reachesLineEnd(end, 1);
}
