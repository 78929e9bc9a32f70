import { closeSync, constants, fstatSync, ftruncateSync, openSync, readSync, writeSync } from "node:fs";
import { printable } from "../../runtime/printable.js";
import { block, recordPatience } from "./sink.js";

const newline = 0x0a;

const { O_APPEND, O_CREAT, O_NONBLOCK, O_TRUNC, O_WRONLY } = constants;
/** Both append, so that two runs with one file do not write over parts of each other's lines. */
const modes = { a: O_APPEND, w: O_TRUNC | O_APPEND };

/** A file of JSON lines that takes each line whole or not at all. A new one is private to its owner. */
export class JsonLog {
  readonly #descriptor: number;
  /** The file ends in part of a line, which the next must not continue. */
  #isTorn: boolean;
  #stalledSince: number | undefined;

  /** Throws when the file cannot be opened. */
  constructor(path: string, flags: "a" | "w") {
    this.#descriptor = this.#patiently(() => openSync(path, O_WRONLY | O_CREAT | O_NONBLOCK | modes[flags], 0o600));
    this.#isTorn = endsInsideLine(path, this.#descriptor);
  }

  /** Throws unless all of it was written. */
  append(value: object): void {
    // The escapes of `printable` are JSON's own.
    const line = Buffer.from(`${this.#isTorn ? "\n" : ""}${printable(JSON.stringify(value))}\n`);
    let written = 0;
    try {
      while (written < line.length) written += this.#patiently(() => writeSync(this.#descriptor, line, written));
    } catch (failure) {
      if (written > 0) this.#takeBack(written);
      throw failure;
    }
    this.#isTorn = false;
  }

  close(): void {
    closeSync(this.#descriptor);
  }

  /** A stall is waited for once, and not for each line, so that `--timeout` and signals get their turn. */
  #patiently(attempt: () => number): number {
    for (;;) {
      try {
        const result = attempt();
        this.#stalledSince = undefined;
        return result;
      } catch (failure) {
        if (!["EAGAIN", "ENXIO"].includes((failure as NodeJS.ErrnoException).code ?? "")) throw failure;
        const waited = performance.now() - (this.#stalledSince ??= performance.now());
        if (waited > recordPatience) throw new Error("nothing reads the log", { cause: failure });
        block(1 + waited / 100);
      }
    }
  }

  #takeBack(count: number): void {
    try {
      ftruncateSync(this.#descriptor, fstatSync(this.#descriptor).size - count);
    } catch {
      this.#isTorn = true;
    }
  }
}

function endsInsideLine(path: string, descriptor: number): boolean {
  const stats = fstatSync(descriptor);
  if (!stats.isFile() || stats.size === 0) return false;
  let reading: number | undefined;
  try {
    const last = new Uint8Array(1);
    readSync((reading = openSync(path, "r")), last, 0, 1, stats.size - 1);
    return last[0] !== newline;
  } catch {
    // A log may be open to writing alone.
    return false;
  } finally {
    if (reading !== undefined) closeSync(reading);
  }
}
