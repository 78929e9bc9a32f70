import type { Reporter } from "../diagnostics/reporter.js";
import { placeOf, type Span } from "../diagnostics/span.js";
import { standInFor } from "../diagnostics/stand-in.js";
import { Expansion } from "./expansion.js";
import { kindOf } from "./file-kind.js";
import { limits } from "./limits.js";
import { isOff, type Lookup, references, resolve } from "./references.js";
import { type Settings, type StatedValue, variableValue } from "./settings.js";
import type { SourceFile, UnsetVariable } from "./source-file.js";

/** Text literals are matched too, so that a comment sign inside one starts no comment. */
const commentsOf = {
  yaml: /(?<!\S)(?:"[^\n]*?(?:(?<!\\)"|(?![^\n]))|'[^'\n]*')|(?<!\S)(#.*)/g,
  other: /"[^\n]*?(?:(?<!\\)(?:\\\\)*"|(?![^\n]))|```[^]*?(?:```|$)|(\/\/.*|\/\*[^]*?(?:\*\/|$))/g,
};

const endsComment = /[\n\r]|\*\/|^\/|\*$|\{[{%#]|^$/;

/** What may follow a whole declaration or task: the start of another, a variable, or the end of the file. */
const nextStart = {
  yaml: /\s*(?:$|[@$]|- +(?:name|task|path):|(?<=\n)\w)/y,
  other:
    /\s*(?:$|[@$]|(?:use|task|policy|execute|request|response|error|security|audit\s+(?:profile|default))\b|assert\s*["{])/y,
};

function knownOnly(valueOf: (key: string) => StatedValue): Lookup {
  return (key) => {
    const value = valueOf(key);
    return typeof value === "string" ? value : undefined;
  };
}

/** A piece of a template, with those variables filled in that have a value. */
export function fillIn(text: string, settings: Settings): string {
  return text.replace(references, (reference) => {
    const resolved = resolve(
      reference,
      knownOnly((key) => variableValue(settings, key)),
    );
    return "value" in resolved ? resolved.value : reference;
  });
}

/** Fills in a `.in` template, as CMake's `configure_file` would. `values` gets each variable on which the result depends. */
export function substituteVariables(
  template: SourceFile,
  settings: Settings,
  reporter: Reporter,
  values: Map<string, StatedValue>,
): SourceFile {
  const lookup = knownOnly((key) => values.set(key, variableValue(settings, key)).get(key));
  const unsetVariables: UnsetVariable[] = [];
  const reportUnset = (text: string, key: string, span: Span, line: UnsetVariable["line"]): void => {
    const name = key.startsWith("$<") ? undefined : key.replace(/^CACHE\{(.*)\}$/, "$1");
    unsetVariables.push({ text, name, span, line });
    const stated = values.get(key);
    const setAt = typeof stated === "object" ? placeOf(stated.unknownAt) : undefined;
    reporter.report("unset-variable", span, { text, name, setAt }, settings.generating ? "error" : "warning");
  };
  const file = expandDefines(template, lookup, (name, span) => reportUnset(name, name, span, "inside"));
  const code = blankComments(file);
  const output = new Expansion(file);
  const emptyMacros = new Set<string>();
  let from = 0;
  for (const { 0: text, index } of file.text.matchAll(references)) {
    // A comment needs no value, and the result does not depend on one that cannot end it.
    const quiet = code[index] === " " ? fillIn(text, settings) : undefined;
    const resolved = quiet !== undefined && !endsComment.test(quiet) ? { value: quiet } : resolve(text, lookup);
    const span = file.span(index, index + text.length);
    output.copy(file, from, index);
    from = span.end;
    if ("value" in resolved) {
      output.insert(resolved.value, span);
    } else {
      const { unset } = resolved;
      const alone = isAloneOnLine(code, index, span.end);
      const isWhole = text === `@${unset}@` || text === `\${${unset}}`;
      if (alone && isWhole && unset.startsWith("INIT_")) emptyMacros.add(unset);
      else reportUnset(text, unset, span, alone ? placeOfLine(file.path, code, span.end) : undefined);
      if (!alone) output.insert(standInFor(isWhole ? unset : text), span);
    }
    if (output.length > limits.fileSize) {
      reporter.report("limit-exceeded", span, { what: "the size of the expanded template", limit: limits.fileSize });
      return new Expansion(file).finish({ damaged: true });
    }
  }
  output.copy(file, from, file.text.length);
  return output.finish({ emptyMacros, unsetVariables });
}

/** Rewrites the lines with `#cmakedefine` or `#cmakedefine01`. One whose variable has no value is dropped. */
function expandDefines(file: SourceFile, lookup: Lookup, onUnset: (name: string, span: Span) => void): SourceFile {
  if (!file.text.includes("cmakedefine")) return file;
  const output = new Expansion(file);
  let from = 0;
  for (const match of file.text.matchAll(/(#[ \t]*)cmakedefine(01)?[ \t]+(\w*)[^\n]*/g)) {
    const { 0: rest, 1: hash = "", 2: digits = "", 3: name = "", index } = match;
    const span = file.span(index, index + rest.length);
    const value = name === "" ? "" : lookup(name);
    if (value !== undefined && (digits !== "" || !isOff(value))) {
      output.copy(file, from, index + hash.length);
      output.insert("define", span);
      output.copy(file, index + `${hash}cmakedefine${digits}`.length, span.end);
      if (digits !== "") output.insert(isOff(value) ? " 0" : " 1", span);
    } else {
      output.copy(file, from, file.text.lastIndexOf("\n", index) + 1);
      if (value === undefined) onUnset(name, span);
      else output.insert(`/* #undef ${name} */`, span);
    }
    from = span.end;
  }
  output.copy(file, from, file.text.length);
  return output.finish();
}

function syntaxOf(path: string): "yaml" | "other" {
  return kindOf(path) === "yaml" ? "yaml" : "other";
}

function placeOfLine(path: string, code: string, end: number): UnsetVariable["line"] {
  const pattern = nextStart[syntaxOf(path)];
  pattern.lastIndex = end;
  return pattern.test(code) ? "between" : "inside";
}

function blankComments(file: SourceFile): string {
  return file.text.replace(
    commentsOf[syntaxOf(file.path)],
    (match, comment?: string) => comment?.replace(/[^\n]/g, " ") ?? match,
  );
}

export function isAloneOnLine(code: string, start: number, end: number): boolean {
  const reachesLineEnd = (from: number, step: number): boolean => {
    let at = from;
    while (code[at] === " " || code[at] === "\t") at += step;
    return (code[at] ?? "\n") === "\n";
  };
  return reachesLineEnd(start - 1, -1) && reachesLineEnd(end, 1);
}
