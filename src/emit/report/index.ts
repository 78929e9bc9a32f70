import type { Report } from "../../analysis/access/overview.js";
import { printable } from "../../runtime/printable.js";
import { printDot } from "./dot.js";
import { classGraph, machineGraph } from "./graphs.js";
import { printMermaid } from "./mermaid.js";
import { printPage } from "./page.js";

export type ReportFormat = "html" | "json" | "dot" | "mermaid";

/** Only a page holds more than the first. */
export async function printReport(reports: readonly [Report, ...Report[]], format: ReportFormat): Promise<string> {
  const [report] = reports;
  if (format === "html") return printPage(reports);
  if (format === "json") return printJson(report);
  return (format === "dot" ? printDot : printMermaid)(classGraph(report), report.machines.map(machineGraph));
}

/** A line for each item of a list: indenting every cell would make it ten times as long. */
function printJson(report: Report): string {
  const inline = (value: unknown): string => printable(JSON.stringify(value));
  const entries = Object.entries(report).map(([key, value]: [string, unknown]) => {
    const items = Array.isArray(value) ? value.map((item) => `    ${inline(item)}`) : [];
    return `  "${key}": ${items.length > 0 ? `[\n${items.join(",\n")}\n  ]` : inline(value)}`;
  });
  return `{\n${entries.join(",\n")}\n}\n`;
}
