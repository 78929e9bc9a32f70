import type { Reporter } from "../diagnostics/reporter.js";
import { Expansion } from "./expansion.js";
import type { SourceFile } from "./source-file.js";

const markerLine = /^(<{7}|\|{7}|={7}|>{7})(?: .*)?$/gm;

/** Reports each merge conflict once, and keeps its first side so that the rest of the file can still be read. */
export function dropConflicts(file: SourceFile, reporter: Reporter): SourceFile {
  if (!file.text.includes("<<<<<<<") && !file.text.includes(">>>>>>>")) return file;
  const kept = new Expansion(file);
  let side: "none" | "first" | "second" = "none";
  let from = 0;
  for (const { 0: line, 1: marker = "", index } of file.text.matchAll(markerLine)) {
    const isDivider = marker === "=======" || marker === "|||||||";
    // Outside a conflict, a row of equals signs is more likely a banner in a comment.
    if (isDivider && side === "none") continue;
    if (side === "none") reporter.report("merge-conflict", file.span(index, index + line.length), { marker });
    if (side !== "second") kept.copy(file, from, index);
    side = isDivider ? "second" : marker === "<<<<<<<" ? "first" : "none";
    from = index + line.length;
  }
  if (from === 0) return file;
  kept.copy(file, from, file.text.length);
  return kept.finish({ damaged: true });
}
