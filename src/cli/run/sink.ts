import { writeSync } from "node:fs";
import type { StreamName } from "../streams.js";

/** The most milliseconds between two tries at a full pipe. */
const longestRetry = 50;

/** For how many milliseconds a record waits for its reader. The kernel stands still meanwhile. */
export const recordPatience = 3000;

export function block(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Writes to a standard stream without ever waiting for its reader, unless asked to. */
export class Sink {
  /** Why nothing more can be written. */
  failure: Error | undefined;
  readonly #stream: NodeJS.WriteStream & { fd: number };
  readonly #onChange: () => void;
  #queue: Uint8Array[] = [];
  #pending = 0;
  #lastProgress = 0;
  #timer: NodeJS.Timeout | undefined;

  /** `onChange` is called when `pending` or `failure` may have changed. */
  constructor(name: StreamName, onChange: () => void) {
    this.#stream = process[name];
    this.#onChange = onChange;
  }

  /** The bytes that the reader has not taken yet. */
  get pending(): number {
    return this.#pending;
  }

  /** For how many milliseconds the reader has taken nothing. */
  get stalledFor(): number {
    return this.#pending > 0 ? performance.now() - this.#lastProgress : 0;
  }

  write(text: string): void {
    if (this.failure !== undefined) return;
    const bytes = Buffer.from(text);
    if (this.#pending === 0) this.#lastProgress = performance.now();
    this.#queue.push(bytes);
    this.#pending += bytes.length;
    if (this.#timer === undefined) this.#flush();
    else this.#onChange();
  }

  /** Blocks until all is written or `isPatient` says no more. Says whether all is written. */
  drain(isPatient: () => boolean): boolean {
    while (this.#pending > 0) {
      this.#flush();
      if (this.pending === 0 || !isPatient()) break;
      block(this.#retryDelay);
    }
    return this.#pending === 0 && this.failure === undefined;
  }

  /** Takes back the last text, if none of it has left. */
  withdraw(text: string): void {
    const length = Buffer.byteLength(text);
    if (this.#queue.at(-1)?.length !== length) return;
    this.#queue.pop();
    this.#pending -= length;
  }

  fail(failure: Error): void {
    this.failure ??= failure;
    this.#queue = [];
    this.#pending = 0;
    this.#onChange();
  }

  get #retryDelay(): number {
    return Math.min(1 + this.stalledFor / 4, longestRetry);
  }

  readonly #flush = (): void => {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    // Node has no public way to say this, and any process that shares the pipe can undo it.
    const { _handle: handle } = this.#stream as { _handle?: { setBlocking?: (on: boolean) => void } };
    if (process.platform !== "win32") handle?.setBlocking?.(false);
    let done = 0;
    try {
      for (let bytes; (bytes = this.#queue[done]) !== undefined;) {
        const taken = writeSync(this.#stream.fd, bytes);
        this.#pending -= taken;
        this.#lastProgress = performance.now();
        if (taken === bytes.length) done++;
        else this.#queue[done] = bytes.subarray(taken);
      }
    } catch (failure) {
      if ((failure as NodeJS.ErrnoException).code !== "EAGAIN") return this.fail(failure as Error);
      this.#timer = setTimeout(this.#flush, this.#retryDelay);
    }
    this.#queue.splice(0, done);
    this.#onChange();
  };
}
