import type { MessageTables } from "../../runtime/security/tables.js";
import type { Json } from "../../source/json.js";
import { literal } from "../escape.js";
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

export function messageProperties({ types, messages, interfaces }: MessageTables): Code {
  return [
    ...rowsProperty("types", types),
    ...rowsProperty("messages", messages),
    ...rowsProperty("interfaces", interfaces),
  ];
}
