import { locate } from "../../diagnostics/span.js";
import type { Policy, Section } from "../../policy/ir.js";
import { portablePath } from "../../policy/tables.js";
import type { MessageTables } from "../../runtime/security/tables.js";
import type { Json } from "../../source/json.js";
import { lineComment, literal } from "../escape.js";
import type { Code } from "../generated-file.js";

function listProperty<T>(name: string, items: readonly T[], lineOf: (item: T, index: number) => string): Code {
  function* lines(): Generator<string> {
    for (const [index, item] of items.entries()) yield lineOf(item, index);
  }
  return items.length === 0 ? [`${name}: [],`] : [`${name}: [`, lines(), "],"];
}

/** A property that holds a list, with a row on each line. */
export function rowsProperty<T>(name: string, items: readonly T[], rowOf = (item: T): unknown => item): Code {
  return listProperty(name, items, (item) => `${literal(rowOf(item) as Json)},`);
}

/** A property that holds a flat list of numbers. */
export function numbersProperty(name: string, numbers: readonly number[], perLine: number): Code {
  const starts = Array.from({ length: Math.ceil(numbers.length / perLine) }, (_, line) => line * perLine);
  return listProperty(name, starts, (at) => `${numbers.slice(at, at + perLine).join(", ")},`);
}

/** A flat list of numbers with a line for each section, which says where its binding stands, and what `about` gives. */
export function sectionRows(
  name: string,
  policy: Policy,
  numbersOf: (index: number) => readonly number[],
  about?: (section: Section) => string,
): Code {
  const paths = new Map<string, string>();
  return listProperty(name, policy.sections, (section, index) => {
    const { path, line } = locate(section.span);
    const shown = paths.get(path) ?? portablePath(policy, path);
    paths.set(path, shown);
    const comment = lineComment(`${shown}:${line} ${about?.(section) ?? ""}`.replaceAll("\n", " "));
    return [`${numbersOf(index).join(", ")},`, ...comment].join(" ");
  });
}

export function messageProperties({ types, messages, interfaces }: MessageTables): Code {
  return [
    ...rowsProperty("types", types),
    ...rowsProperty("messages", messages),
    ...rowsProperty("interfaces", interfaces),
  ];
}
