// Parses a text for the formatter. A template keeps its variables, each masked by a stand-in of its own length, so
// that every offset holds for the text as it was written.
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { Reporter } from "../../diagnostics/reporter.js";
import { references } from "../../source/references.js";
import { SourceFile } from "../../source/source-file.js";
import { isAloneOnLine } from "../../source/variables.js";
import { type Branch, type Language, parseConcrete } from "../../syntax/concrete.js";

// Each also matches what is never closed, which would otherwise be searched again from every opener in it.
export const commentPattern = /\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)/;
export const quotedPattern = /"[^\n]*?(?:(?<!\\)(?:\\\\)*"|(?![^\n]))|```[^]*?(?:```|$)/;
const variablesInCode = new RegExp(`${commentPattern.source}|${quotedPattern.source}|(${references.source})`, "g");

/** A variable may stand for a name, for a number, or for any number of whole items. */
const standIns = { name: "A", number: "1", items: " " };
const maxRetries = 50;

interface Variable {
  readonly start: number;
  readonly end: number;
  /** The stand-ins that are left to try, the likeliest first. */
  readonly readings: string[];
}

function variablesOf(text: string): Variable[] {
  const matches = [...text.matchAll(variablesInCode)];
  const code = text.replace(variablesInCode, (it) => (it.startsWith("/") ? it.replace(/[^\n]/g, " ") : it));
  const { name, number, items } = standIns;
  return matches.flatMap(({ 1: variable, index: start }) => {
    if (variable === undefined) return [];
    const end = start + variable.length;
    const isAlone = isAloneOnLine(code, start, end);
    const continuesWord = /\w/.test(text[start - 1] ?? "");
    return { start, end, readings: continuesWord ? [number] : isAlone ? [items, name, number] : [name, number, items] };
  });
}

function masked(text: string, variables: readonly Variable[]): string {
  let [result, from] = ["", 0];
  for (const { start, end, readings } of variables) {
    result += text.slice(from, start) + (readings[0] ?? " ").repeat(end - start);
    from = end;
  }
  return result + text.slice(from);
}

export type Reading = { readonly tree: Branch } | { readonly faults: readonly Diagnostic[] };

export function read(language: Language, original: SourceFile, isTemplate: boolean): Reading {
  const variables = isTemplate ? variablesOf(original.text) : [];
  let best: { faults: readonly Diagnostic[]; reach: number } | undefined;
  for (let retries = 0; ; retries++) {
    const reporter = new Reporter();
    const file = new SourceFile(original.path, masked(original.text, variables), { origin: original });
    const tree = parseConcrete(language, file, reporter);
    const faults = reporter.diagnostics.filter(({ severity }) => severity === "error");
    if (faults[0] === undefined) return { tree };
    const { line, column } = faults[0].location;
    const reach = original.text.split("\n", line - 1).reduce((sum, it) => sum + it.length + 1, column - 1);
    if (best === undefined || reach > best.reach) best = { faults, reach };
    const suspect = variables.findLast(({ start }) => start <= reach);
    if (suspect === undefined || suspect.readings.length < 2 || retries === maxRetries) return { faults: best.faults };
    suspect.readings.shift();
  }
}
