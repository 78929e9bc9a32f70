import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { renderDiagnostic, type RenderOptions } from "../diagnostics/render.js";
import { printable } from "../runtime/printable.js";

/** Progress appears once a run has taken this many milliseconds, and is then redrawn no more often. */
const progressDelay = 300;
/** `performance` would load a dozen of Node's modules. */
const now = (): number => 1000 * process.uptime();
let nextProgress = now() + progressDelay;
let isProgressShown = false;
let gathered: Diagnostic[] | undefined;

function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && process.env.TERM !== "dumb";
}

export function styleOf(stream: NodeJS.WriteStream): RenderOptions {
  return { color: isTerminal(stream) && !process.env.NO_COLOR };
}

export function showProgress(activity: string): void {
  if (now() < nextProgress || !isTerminal(process.stderr)) return;
  nextProgress = now() + progressDelay / 3;
  isProgressShown = true;
  process.stderr.write(`\r\u001b[K${printable(activity).slice(0, (process.stderr.columns || 80) - 2)}…`);
}

export function clearProgress(): void {
  if (isProgressShown) process.stderr.write("\r\u001b[K");
  isProgressShown = false;
  nextProgress = now() + progressDelay;
}

export function printLines(stream: NodeJS.WriteStream, lines: readonly string[]): void {
  clearProgress();
  if (lines.length > 0) stream.write(`${lines.join("\n")}\n`);
}

export function printDiagnostics(
  diagnostics: readonly Diagnostic[],
  stream: NodeJS.WriteStream = process.stderr,
): void {
  if (gathered !== undefined) gathered = gathered.concat(diagnostics);
  else
    printLines(
      stream,
      diagnostics.map((diagnostic) => renderDiagnostic(diagnostic, styleOf(stream))),
    );
}

/** Gives the diagnostics that `work` would have printed, those of writing files too, with its result. */
export async function gatherDiagnostics<T>(work: () => T | Promise<T>): Promise<[T, Diagnostic[]]> {
  gathered = [];
  try {
    return [await work(), gathered];
  } finally {
    gathered = undefined;
  }
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
