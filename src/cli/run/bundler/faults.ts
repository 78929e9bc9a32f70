import { isAbsolute, relative, resolve } from "node:path";
import type { Message } from "esbuild";
import type { Reporter } from "../../../diagnostics/reporter.js";
import { pathSpan, type Span, spanAt } from "../../../diagnostics/span.js";

/** Relative to the working directory, if it lies under it. */
function shown(path: string): string {
  const near = relative(".", path);
  return near.startsWith("..") || isAbsolute(near) ? resolve(path) : near;
}

function spanOf({ location }: Message, root: string, entry: string): Span {
  if (location === null) return pathSpan(shown(entry));
  // The bundler counts bytes.
  const bytes = Buffer.from(location.lineText);
  const width = (from: number, count: number): number => bytes.subarray(from, from + count).toString().length;
  const place = {
    path: shown(resolve(root, location.file)),
    line: location.line,
    column: width(0, location.column) + 1,
    length: width(location.column, location.length),
    sourceLine: location.lineText,
  };
  return spanAt(place);
}

/** The bundler's paths count from `root`. */
export function reportFaults(faults: readonly Message[], root: string, entry: string, reporter: Reporter): void {
  for (const fault of faults) {
    const problem = fault.text.replace(/^[A-Z](?=[a-z])/, (it) => it.toLowerCase()).replace(/"([^"]+)"/g, "`$1`");
    reporter.report("program-fault", spanOf(fault, root, entry), { problem });
  }
}
