import { mkdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { Reporter } from "../diagnostics/reporter.js";
import { pathSpan } from "../diagnostics/span.js";
import type { Output } from "../emit/generated-file.js";
import type { GenerateResult } from "../operations/generated.js";
import { reasonOf } from "../source/host.js";
import { nodeHost } from "../source/node-host.js";
import { setExitStatus } from "./program.js";
import { printDiagnostics } from "./terminal.js";

export interface WriteOptions {
  /** The files that were read. None of them is ever replaced. */
  readonly inputs: readonly string[];
  /** Outputs that get a new time even when unchanged, or Make would run their command again and again. */
  readonly targets?: ReadonlySet<string>;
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

/**
 * Writes every output beside its place, and only then moves them all in, so that a failure leaves no file
 * half-written or replaced. Returns the paths that changed, or undefined when it has printed a fault.
 */
export function writeOutputs(outputs: readonly Output[], { inputs, targets }: WriteOptions): string[] | undefined {
  const taken = new Set(inputs.map((path) => nodeHost.realPath(path)));
  const staged: { path: string; target: string; temporary: string }[] = [];
  const unchanged: string[] = [];
  const streams: Output[] = [];
  let current = "";
  try {
    for (const { path, text } of outputs) {
      const target = nodeHost.realPath((current = path));
      if (taken.size === taken.add(target).size) throw new Error("it is also an input or another output");
      const existing = statSync(path, { throwIfNoEntry: false });
      if (existing?.isDirectory()) throw new Error("it is a folder");
      // A device or pipe, such as /dev/null, must be written to and not replaced.
      if (existing?.isFile() === false) streams.push({ path, text });
      else if (existing !== undefined && readIfFile(target) === text) unchanged.push(path);
      else {
        const temporary = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
        mkdirSync(dirname(target), { recursive: true });
        staged.push({ path, target, temporary });
        writeFileSync(temporary, text);
      }
    }
    for (const { path, text } of streams) writeFileSync((current = path), text);
    for (const { target, temporary } of staged) renameSync(temporary, (current = target));
    for (const path of unchanged) if (targets?.has(path)) utimesSync((current = path), new Date(), new Date());
    return staged.map(({ path }) => path);
  } catch (failure) {
    for (const { temporary } of staged) rmSync(temporary, { force: true });
    reportUnwritable(current, reasonOf(failure));
    return undefined;
  }
}

/** The end of a generator's run. With `toStdout`, its first output goes there instead of into a file. */
export function deliver(
  { diagnostics, ok, outputs, inputs }: GenerateResult,
  toStdout = false,
  isTarget: (path: string) => boolean = () => true,
): void {
  const targets = new Set(outputs.map(({ path }) => path).filter(isTarget));
  printDiagnostics(diagnostics);
  const written = ok && writeOutputs(outputs.slice(toStdout ? 1 : 0), { inputs, targets }) !== undefined;
  if (written && toStdout) process.stdout.write(outputs[0]?.text ?? "");
  setExitStatus(written);
}
