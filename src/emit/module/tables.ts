import { locate } from "../../diagnostics/span.js";
import type { Policy, Section } from "../../policy/ir.js";
import { portablePath } from "../../policy/tables.js";
import type { MessageTables } from "../../runtime/security/tables.js";
import type { Json } from "../../source/json.js";
import { lineComment, literal } from "../escape.js";
import type { Code } from "../generated-file.js";

/** A property that holds a list, with a row on each line. */
export function rowsProperty(name: string, rows: readonly unknown[]): Code {
  return rows.length === 0 ? [`${name}: [],`] : [`${name}: [`, rows.map((row) => `${literal(row as Json)},`), "],"];
}

/** A property that holds a flat list of numbers. */
export function numbersProperty(name: string, numbers: readonly number[], perLine: number): Code {
  const lines: string[] = [];
  for (let at = 0; at < numbers.length; at += perLine) lines.push(`${numbers.slice(at, at + perLine).join(", ")},`);
  return lines.length === 0 ? [`${name}: [],`] : [`${name}: [`, lines, "],"];
}

/** A flat list of numbers with a line for each section, which says where its binding stands, and what `about` gives. */
export function sectionRows(
  name: string,
  policy: Policy,
  numbersOf: (index: number) => readonly number[],
  about?: (section: Section) => string,
): Code {
  const paths = new Map<string, string>();
  const lines = policy.sections.map((section, index) => {
    const { path, line } = locate(section.span);
    const shown = paths.get(path) ?? portablePath(policy, path);
    paths.set(path, shown);
    const comment = lineComment(`${shown}:${line} ${about?.(section) ?? ""}`.replaceAll("\n", " "));
    return [`${numbersOf(index).join(", ")},`, ...comment].join(" ");
  });
  return lines.length === 0 ? [`${name}: [],`] : [`${name}: [`, lines, "],"];
}

export function messageProperties({ types, messages, interfaces }: MessageTables): Code {
  return [
    ...rowsProperty("types", types),
    ...rowsProperty("messages", messages),
    ...rowsProperty("interfaces", interfaces),
  ];
}
