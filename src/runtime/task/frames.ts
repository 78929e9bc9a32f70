// What a task and the kernel send each other: frames of four little-endian 32-bit words (the payload's length, the
// kind, an id and one more word), each followed by its payload.
import { sint32, uint32 } from "../wire/bytes.js";

export const Frame = {
  // From a task. The id is the task's own name for the call.
  /** A request on the channel whose number is the word. */
  call: 1,
  /** A request through the callable handle whose number is the word. */
  callHandle: 2,
  query: 3,
  /** A `KernelCall` as JSON. */
  kernelCall: 4,
  cancel: 5,
  alive: 6,
  /** The task has nothing left to do. The word is the count of frames that it has read, probes aside. */
  idle: 7,

  // Both ways. The id is that of the call being answered.
  answer: 8,
  /** The word is the result code. Only the kernel adds a text. */
  failure: 9,

  // From the kernel.
  /** The first frame: a `Greeting` as JSON. */
  greeting: 10,
  /** The word is an index into the greeting's `served`, or -1. */
  request: 11,
  /** A `Question` as JSON. */
  question: 12,
  probe: 13,
  stop: 14,
  /** Nothing descends any more from the watched handle whose number is the word. */
  released: 15,
} as const;

export const frameHeaderSize = 16;
export const maxPayload = 16 * 1024 * 1024;
/** Ids and counts wrap here, and so stay small integers. */
export const idMask = 0x3fffffff;
export const noPayload = new Uint8Array(0);

const initialCapacity = 16 * 1024;
const keptCapacity = 1024 * 1024;

export function setUint32(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value;
  bytes[at + 1] = value >>> 8;
  bytes[at + 2] = value >>> 16;
  bytes[at + 3] = value >>> 24;
}

/** Gathers frames, so that one write carries all those of a turn of the event loop. */
export class FrameWriter {
  length = 0;
  #bytes = new Uint8Array(initialCapacity);

  add(kind: number, id: number, word: number, payload: Uint8Array): void {
    const at = this.length;
    const end = at + frameHeaderSize + payload.length;
    if (end > this.#bytes.length) this.#grow(end);
    const bytes = this.#bytes;
    setUint32(bytes, at, payload.length);
    setUint32(bytes, at + 4, kind);
    setUint32(bytes, at + 8, id);
    setUint32(bytes, at + 12, word);
    bytes.set(payload, at + frameHeaderSize);
    this.length = end;
  }

  /** The frames so far. The next ones overwrite them, unless `abandon` is called first. */
  take(): Uint8Array {
    const frames = this.#bytes.subarray(0, this.length);
    this.length = 0;
    if (this.#bytes.length > keptCapacity) this.abandon();
    return frames;
  }

  abandon(): void {
    this.#bytes = new Uint8Array(initialCapacity);
  }

  #grow(needed: number): void {
    const bytes = new Uint8Array(Math.max(needed, this.#bytes.length * 2));
    bytes.set(this.#bytes.subarray(0, this.length));
    this.#bytes = bytes;
  }
}

/** A task's way to the kernel. */
export interface Line {
  /** The frame leaves at the latest when the current callback and the promise jobs that it caused have run. */
  send(kind: number, id: number, word: number, payload: Uint8Array): void;
  flush(): void;
  /** Whether waiting for the kernel keeps the process alive. */
  hold(isHeld: boolean): void;
}

export interface FrameSink {
  /** The payload is a view of the chunk that brought it. */
  onFrame(kind: number, id: number, word: number, payload: Uint8Array): void;
  /** The stream cannot be read any further. */
  onGarbage(problem: string): void;
}

/** Cuts a stream into frames. Only a frame that spans chunks is copied. */
export class FrameReader {
  readonly #sink: FrameSink;
  /** Room for a header, or for the whole frame once its header is known. */
  #partial: Uint8Array | undefined;
  #filled = 0;
  #isStopped = false;

  constructor(sink: FrameSink) {
    this.#sink = sink;
  }

  /** No frame is passed on after this, not even from the current chunk. */
  stop(): void {
    this.#isStopped = true;
    this.#partial = undefined;
  }

  read(chunk: Uint8Array): void {
    const { buffer, byteOffset, length } = chunk;
    let at = 0;
    while (at < length && !this.#isStopped) {
      if (this.#partial !== undefined || length - at < frameHeaderSize) {
        at += this.#gather(chunk.subarray(at));
        continue;
      }
      const size = this.#sizeAt(chunk, at);
      if (size < 0) return;
      if (at + frameHeaderSize + size > length) {
        this.#partial = new Uint8Array(frameHeaderSize + size);
        continue;
      }
      const payload = new Uint8Array(buffer, byteOffset + at + frameHeaderSize, size);
      this.#sink.onFrame(sint32(chunk, at + 4), sint32(chunk, at + 8), sint32(chunk, at + 12), payload);
      at += frameHeaderSize + size;
    }
  }

  /** Returns how many bytes it used. */
  #gather(bytes: Uint8Array): number {
    const partial = (this.#partial ??= new Uint8Array(frameHeaderSize));
    const used = Math.min(bytes.length, partial.length - this.#filled);
    partial.set(bytes.subarray(0, used), this.#filled);
    this.#filled += used;
    if (this.#filled === partial.length) {
      this.#partial = undefined;
      this.#filled = 0;
      this.read(partial);
    }
    return used;
  }

  #sizeAt(chunk: Uint8Array, at: number): number {
    const size = uint32(chunk, at);
    const kind = uint32(chunk, at + 4);
    const isKnown = kind >= Frame.call && kind <= Frame.released;
    if (isKnown && size <= maxPayload) return size;
    this.stop();
    this.#sink.onGarbage(isKnown ? `a frame of ${size} bytes, where the most is ${maxPayload}` : "garbage");
    return -1;
  }
}
