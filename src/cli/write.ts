import {
  closeSync,
  lstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { Reporter } from "../diagnostics/reporter.js";
import { pathSpan } from "../diagnostics/span.js";
import type { Output } from "../emit/generated-file.js";
import type { GenerateResult } from "../operations/generated.js";
import { kindOf } from "../source/file-kind.js";
import { reasonOf } from "../source/host.js";
import { nodeHost } from "../source/node-host.js";
import { setExitStatus } from "./program.js";
import { discard, removeLeftovers, temporaryFor } from "./staging.js";
import { hasReaderLeft, leadsTo } from "./streams.js";
import { printDiagnostics } from "./terminal.js";

export interface WriteOptions {
  /** The files that were read. None of them is ever replaced. */
  readonly inputs: readonly string[];
  /** Outputs that get a new time even when unchanged, or Make would run their command again and again. */
  readonly targets?: ReadonlySet<string>;
  /** The user named only the folder. A link in an output's place is then replaced, and never written through. */
  readonly ownNames?: boolean;
}

export function readIfFile(path: string): string | undefined {
  try {
    return statSync(path).isFile() ? readFileSync(path, "utf8") : undefined;
  } catch {
    return undefined;
  }
}

export function reportUnwritable(path: string, reason: string): void {
  const reporter = new Reporter();
  reporter.report("unwritable-output", pathSpan(path), { reason });
  printDiagnostics(reporter.diagnostics);
}

/** In runs of whole lines, so that a large text is not copied once more. */
function writeNewFile(path: string, text: string): void {
  const descriptor = openSync(path, "wx");
  try {
    for (let start = 0, end; start < text.length; start = end) {
      end = text.indexOf("\n", start + 65_536) + 1 || text.length;
      writeFileSync(descriptor, text.slice(start, end));
    }
  } finally {
    closeSync(descriptor);
  }
}

function writeStream({ path, text }: Output): void {
  try {
    if (leadsTo("stdout", statSync(path))) process.stdout.write(text);
    else writeFileSync(path, text);
  } catch (failure) {
    if (!hasReaderLeft(failure)) throw failure;
  }
}

/**
 * Writes every output beside its place, and only then moves them all in, in order, so that a failure leaves no file
 * half-written or replaced. Returns the paths that changed, or undefined when it has printed a fault.
 */
export function writeOutputs(outputs: readonly Output[], options: WriteOptions): string[] | undefined {
  const { inputs, targets, ownNames = false } = options;
  const taken = new Set(inputs.map((path) => nodeHost.realPath(path)));
  const placed = outputs.map(({ path, text }) => {
    const target = ownNames ? join(nodeHost.realPath(dirname(path)), basename(path)) : nodeHost.realPath(path);
    return { path, text, target };
  });
  const staged: { path: string; target: string; temporary: string }[] = [];
  const unchanged: string[] = [];
  const streams: Output[] = [];
  let current = "";
  removeLeftovers(placed.map(({ target }) => target));
  try {
    for (const { path, text, target } of placed) {
      current = path;
      if (taken.size === taken.add(target).size) throw new Error("it is also an input or another output");
      const existing = (ownNames ? lstatSync : statSync)(path, { throwIfNoEntry: false });
      if (existing?.isDirectory()) throw new Error("it is a folder");
      // A device or pipe, such as /dev/null, must be written to and not replaced.
      if (!ownNames && existing !== undefined && (!existing.isFile() || leadsTo("stdout", existing)))
        streams.push({ path, text });
      else if (existing?.isFile() && readIfFile(target) === text) unchanged.push(path);
      else {
        const temporary = temporaryFor(target);
        mkdirSync(dirname(target), { recursive: true });
        staged.push({ path, target, temporary });
        writeNewFile(temporary, text);
      }
    }
    for (const { path, text } of streams) writeStream({ path: (current = path), text });
    for (const { target, temporary } of staged) renameSync(temporary, (current = target));
    for (const path of unchanged) if (targets?.has(path)) utimesSync((current = path), new Date(), new Date());
    return staged.map(({ path }) => path);
  } catch (failure) {
    for (const { temporary } of staged) discard(temporary);
    reportUnwritable(current, reasonOf(failure));
    return undefined;
  }
}

/** For what is in none of a project's languages, and so is never meant to take the place of one of its sources. */
export function writeReport(output: Output, inputs: readonly string[]): boolean {
  const { path } = output;
  const isSource =
    kindOf(path) !== undefined || /^CMakeLists\.txt$|\.(?:cmake|[ch](?:pp)?|cc|ts)$/i.test(basename(path));
  if (!isSource) return writeOutputs([output], { inputs, targets: new Set([path]) }) !== undefined;
  reportUnwritable(path, "it has the name of a source file");
  return false;
}

/** The end of a generator's run. With `toStdout`, its first output goes there instead of into a file. */
export function deliver(
  { diagnostics, ok, outputs, inputs }: GenerateResult,
  toStdout = false,
  { isTarget = () => true, ownNames = false }: { isTarget?: (path: string) => boolean; ownNames?: boolean } = {},
): void {
  const targets = new Set(outputs.map(({ path }) => path).filter(isTarget));
  printDiagnostics(diagnostics);
  const written = ok && writeOutputs(outputs.slice(toStdout ? 1 : 0), { inputs, targets, ownNames }) !== undefined;
  if (written && toStdout) process.stdout.write(outputs[0]?.text ?? "");
  setExitStatus(written);
}
