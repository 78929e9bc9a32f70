import type { Readable, Writable } from "node:stream";
import { frameHeaderSize, FrameReader, type FrameSink, FrameWriter } from "../runtime/task/frames.js";
import { limits } from "./limits.js";

/** The kernel's end of one task's pipe. */
export class Port {
  readonly #input: Readable;
  readonly #output: Writable;
  readonly #reader: FrameReader;
  readonly #frames = new FrameWriter();
  /** The size of the write that the pipe has not taken yet. There is one at most, and later frames gather behind it. */
  #stalled = 0;
  #owed = 0;
  #isOpen = true;

  constructor(input: Readable, output: Writable, sink: FrameSink, onCrash: (failure: unknown) => void) {
    this.#input = input;
    this.#output = output;
    this.#reader = new FrameReader(sink);
    input.on("data", (chunk: Uint8Array) => {
      try {
        this.#reader.read(chunk);
      } catch (failure) {
        onCrash(failure);
      }
    });
    // The end of the process tells what went wrong. Until then, what it has already written is still read.
    input.on("error", () => undefined);
    output.on("error", () => this.stopWriting());
  }

  get unreadBytes(): number {
    return this.#stalled + this.#frames.length;
  }

  send(kind: number, id: number, word: number, payload: Uint8Array): void {
    if (!this.#isOpen) return;
    if (this.unreadBytes === 0) process.nextTick(this.#flush);
    this.#frames.add(kind, id, word, payload);
  }

  /** Counts an answer of the kernel's own. A task can cause any number of them, so it must read them to go on. */
  owe(payload: Uint8Array): void {
    this.#owed += frameHeaderSize + payload.length;
    if (this.#owed > limits.owedBytes && this.#isOpen) this.#input.pause();
  }

  stopWriting(): void {
    this.#isOpen = false;
    this.#frames.take();
    this.#input.resume();
  }

  close(): void {
    this.#reader.stop();
    this.stopWriting();
  }

  readonly #flush = (): void => {
    if (this.#stalled > 0) return;
    if (this.#frames.length > 0) {
      this.#output.write(this.#frames.take(), this.#onWritten);
      this.#stalled = this.#output.writableLength;
      if (this.#stalled > 0) return this.#frames.abandon();
    }
    if (this.#owed > limits.owedBytes) this.#input.resume();
    this.#owed = 0;
  };

  readonly #onWritten = (): void => {
    if (this.#stalled === 0 || this.#output.writableLength > 0) return;
    this.#stalled = 0;
    this.#flush();
  };
}
