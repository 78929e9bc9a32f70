import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { Reporter } from "../../diagnostics/reporter.js";
import { dropConflicts } from "../../source/conflicts.js";
import { declaredName, kindOf } from "../../source/file-kind.js";
import { findGinger } from "../../source/ginger/detect.js";
import { SourceFile } from "../../source/source-file.js";
import type { Language } from "../../syntax/concrete.js";
import { type Parsed, withMarkedLines } from "./marked-lines.js";
import { printFile } from "./print.js";
import { commentPattern, read } from "./read.js";
import { essenceOf, phraseOf } from "./words.js";

export interface Formatted {
  /** Undefined when the file is left alone. Then the diagnostics say why. */
  readonly text: string | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

/** Undefined for a file that the formatter does not take. */
export function languageOf(path: string): Language | undefined {
  const kind = kindOf(path);
  return kind === "yaml" || kind === "cfg" ? undefined : kind;
}

/** For a text that has no file name. */
export function guessLanguage(file: SourceFile): Language {
  const code = file.text.replace(new RegExp(commentPattern, "g"), " ").trimStart();
  if (/^goal\b/.test(code)) return "goals";
  const declared = (["idl", "cdl", "edl"] as const).find((kind) => declaredName(code, kind) !== undefined);
  // A policy too may start with `task class`.
  const isPolicy = declared === "edl" && "faults" in read("edl", file, true) && "tree" in read("psl", file, true);
  return declared === undefined || isPolicy ? "psl" : declared;
}

/** Formats a decoded text. The result has been parsed again, and has the same tokens and comments. */
export function formatText(language: Language, file: SourceFile, isTemplate: boolean): Formatted {
  const reporter = new Reporter();
  const tag = language === "psl" ? findGinger(file) : undefined;
  if (tag !== undefined) {
    reporter.report("not-formatted", tag, { reason: "it has Ginger tags" });
    return { text: undefined, diagnostics: reporter.diagnostics };
  }
  dropConflicts(file, reporter);
  if (reporter.errorReports > 0) return { text: undefined, diagnostics: reporter.diagnostics };
  const before = read(language, file, isTemplate);
  if ("faults" in before) return { text: undefined, diagnostics: before.faults };
  const phrase = phraseOf(before.tree, file.text);
  const verified = (text: string): Parsed | undefined => {
    if (text === file.text) return { text, phrase };
    const result = new SourceFile(file.path, text);
    const after = read(language, result, isTemplate);
    if ("faults" in after || (language === "psl" && findGinger(result) !== undefined)) return undefined;
    const fresh = phraseOf(after.tree, text);
    return essenceOf(fresh) === essenceOf(phrase) ? { text, phrase: fresh } : undefined;
  };
  const printed = verified(printFile(phrase));
  const text = printed && withMarkedLines({ text: file.text, phrase }, printed);
  if (text !== undefined && (text === printed?.text || verified(text))) return { text, diagnostics: [] };
  reporter.report("not-formatted", file.span(0, 0), { reason: "the result would not mean the same" }, "error");
  return { text: undefined, diagnostics: reporter.diagnostics };
}
