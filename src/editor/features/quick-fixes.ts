import type { Range } from "vscode-languageserver";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { fixOf } from "../../diagnostics/fixes.js";
import { kindOf } from "../../source/file-kind.js";
import type { Analysis } from "../analysis.js";
import type { Edit } from "../edits.js";
import { findDescription, knownDescriptions } from "../names/descriptions.js";
import { pathSpan } from "../../diagnostics/span.js";
import { pairBrackets, piecesOf } from "../pieces.js";
import { linesOf, rangeOf } from "../places.js";

export interface QuickFix {
  readonly title: string;
  readonly diagnostic: Diagnostic;
  readonly edit: Edit;
}

/** Adds a line after the last that starts as it does, or else after one that starts with `fallback`, or else on top. */
function insertion(analysis: Analysis, path: string, line: string, fallback: string): Edit {
  const text = analysis.textOf(path);
  const pieces = piecesOf(text);
  // Past a template's first tag or an open bracket, the line might not always count.
  const limit = Math.min(
    pieces.find(({ kind }) => kind === "tag")?.start ?? Infinity,
    pairBrackets(pieces)[0]?.start ?? Infinity,
  );
  const lastWith = (start: string): number | undefined =>
    pieces.findLast(
      (it) =>
        it.kind === "word" &&
        it.start < limit &&
        text.startsWith(start, it.start) &&
        (text[it.start - 1] ?? "\n") === "\n",
    )?.start;
  const after = lastWith(/^\w+ (?:EDL |nk\.)?/.exec(line)?.[0] ?? line) ?? lastWith(fallback);
  const lineEnd = after === undefined ? 0 : text.includes("\n", after) ? text.indexOf("\n", after) : text.length;
  const straddling = pieces.find((it) => it.start < lineEnd && it.end > lineEnd);
  const at = linesOf(text).positionAt(straddling?.end ?? lineEnd);
  return { path, range: { start: at, end: at }, newText: after === undefined ? `${line}\n` : `\n${line}` };
}

function fixesOf(analysis: Analysis, diagnostic: Diagnostic): Omit<QuickFix, "diagnostic">[] {
  const { code, location } = diagnostic;
  const { path, sourceLine, column, length } = location;
  const name = sourceLine.slice(column - 1, column - 1 + length);
  const views = analysis.viewsOf(path);
  const fix = fixOf(diagnostic);
  const add = (to: string, line: string, fallback: string): Omit<QuickFix, "diagnostic"> => {
    return { title: `Add \`${line}\``, edit: insertion(analysis, to, line, fallback) };
  };
  const fixes = [];
  if (fix?.kind === "replace")
    fixes.push({ title: `Change to \`${fix.text}\``, edit: { path, range: rangeOf(fix.location), newText: fix.text } });
  const isUndeclared = code === "unknown-class" || code === "unknown-process";
  const hasFile = isUndeclared && views.some((view) => knownDescriptions(view, "edl").some((it) => it.name === name));
  const line = hasFile ? `use EDL ${name}` : fix?.kind === "use" ? fix.line : undefined;
  const policies = new Set(kindOf(path) === "psl" ? [path] : views.flatMap(({ policy }) => policy?.policy.path ?? []));
  for (const policy of policies)
    if (line !== undefined && kindOf(policy) === "psl") fixes.push(add(policy, line, "use "));
  const [view] = code === "unknown-type" || code === "unknown-constant" ? views : [];
  for (const { name: text } of view ? knownDescriptions(view, "idl") : []) {
    const found = view && findDescription(view, "idl", { text, span: pathSpan(path) });
    const has = found?.kind === "package" && found.path !== path && found.definitions.has(name.replace(/^.*\./, ""));
    if (has) fixes.push(add(path, `import ${text}`, "package "));
  }
  return fixes;
}

/** For the diagnostics on the lines of a range. */
export function quickFixes(analysis: Analysis, path: string, { start, end }: Range): QuickFix[] {
  return analysis
    .diagnosticsIn(path)
    .filter(({ location: { line } }) => line - 1 >= start.line && line - 1 <= end.line)
    .flatMap((diagnostic) => fixesOf(analysis, diagnostic).map((fix) => ({ ...fix, diagnostic })));
}
