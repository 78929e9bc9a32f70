import { uint32 } from "../wire/bytes.js";
import type { MessageShape } from "./tables.js";

/** Goes over a message in the order in which an encoder writes it. */
export interface Pass {
  readonly bytes: Uint8Array;
  /** Meets bytes that belong to no value. */
  gap(start: number, end: number): void;
  /** Meets the chunk described at `at`. Gives where its elements start, or -1 if they are not to be visited. */
  chunk(at: number, alignment: number): number;
}

const alignUp = (offset: number, alignment: number): number => offset + (-offset & (alignment - 1));

/** Finds out whether a message is as an encoder writes it. Any message will do, and the work is linear in its length. */
export class Inspection implements Pass {
  isTidy = true;
  end: number;
  readonly bytes: Uint8Array;
  private readonly arenaStart: number;

  constructor(bytes: Uint8Array, arenaStart: number) {
    this.bytes = bytes;
    this.end = this.arenaStart = arenaStart;
  }

  gap(start: number, end: number): void {
    for (let at = start; at < end; at++) if (this.bytes[at] !== 0) this.isTidy = false;
  }

  chunk(at: number, alignment: number): number {
    const start = alignUp(this.end, alignment);
    this.gap(this.end, start);
    this.end = start + uint32(this.bytes, at + 4);
    this.isTidy &&= this.arenaStart + uint32(this.bytes, at) === start && this.end <= this.bytes.length;
    return this.isTidy ? start : -1;
  }
}

/** Writes the values of a valid message again. */
export class Repacking implements Pass {
  end: number;
  readonly bytes: Uint8Array;
  readonly #source: Uint8Array;
  readonly #arenaStart: number;
  readonly #view: DataView;

  constructor(source: Uint8Array, { size, arena }: MessageShape) {
    // A chunk's descriptor is longer than the padding that the chunk can need.
    this.bytes = new Uint8Array(Math.min(size + arena, 2 * source.length));
    this.bytes.set(source.subarray(0, size));
    this.#source = source;
    this.end = this.#arenaStart = size;
    this.#view = new DataView(this.bytes.buffer);
  }

  gap(start: number, end: number): void {
    this.bytes.fill(0, start, end);
  }

  chunk(at: number, alignment: number): number {
    const [from, size] = [this.#arenaStart + uint32(this.bytes, at), uint32(this.bytes, at + 4)];
    const start = alignUp(this.end, alignment);
    this.bytes.set(this.#source.subarray(from, from + size), start);
    this.#view.setUint32(at, start - this.#arenaStart, true);
    this.end = start + size;
    return start;
  }
}
