import { ResultCode, TransportError } from "../ipc/errors.js";
import type { Handle } from "../ipc/transport.js";
import { sint16, sint32, sint64, sint8, uint16, uint32, uint64, uint8 } from "./bytes.js";
import { copyOf } from "./copy.js";
import { type MessageHeader, midOf, sizeWord } from "./header.js";
import { decodeText, isPlainAscii } from "./text.js";

export type Read<T> = (reader: Reader, at: number) => T;

export function invalid(detail: string): never {
  throw new TransportError(ResultCode.invalidMessage, detail);
}

/** Checks a message's header and starts to read it. Every fault throws the "invalid message" `TransportError`. */
export function open(message: Uint8Array, { mid, size, arena, handles, isError }: MessageHeader): Reader {
  if (message.length < size || message.length > size + arena) invalid("wrong length");
  if (midOf(message) !== mid || sint32(message, 4) !== sizeWord(size, handles, isError)) invalid("wrong header");
  return new Reader(message, size);
}

/** Reads and validates one message. The decoders and the security module share it, so they cannot disagree. */
export class Reader {
  private readonly message: Uint8Array;
  private readonly arenaStart: number;
  /** The arena's bytes that no chunk has claimed. Overlapping chunks run out of it, and so cannot multiply the work. */
  private unclaimed: number;

  constructor(message: Uint8Array, arenaStart: number) {
    this.message = message;
    this.arenaStart = arenaStart;
    this.unclaimed = message.length - arenaStart;
  }

  uint8(at: number): number {
    return uint8(this.message, at);
  }

  uint16(at: number): number {
    return uint16(this.message, at);
  }

  uint32(at: number): number {
    return uint32(this.message, at);
  }

  uint64(at: number): bigint {
    return uint64(this.message, at);
  }

  sint8(at: number): number {
    return sint8(this.message, at);
  }

  sint16(at: number): number {
    return sint16(this.message, at);
  }

  sint32(at: number): number {
    return sint32(this.message, at);
  }

  sint64(at: number): bigint {
    return sint64(this.message, at);
  }

  handle(at: number): Handle {
    return { handle: this.uint32(at), rights: this.uint32(at + 4), badge: this.uint64(at + 8) };
  }

  expectNoArena(): void {
    this.expectArenaWithin(0);
  }

  expectArenaWithin(largest: number): void {
    if (this.message.length > this.arenaStart + largest) invalid("wrong length");
  }

  /** The index of a union's active member. */
  tag(at: number, members: number): number {
    const tag = this.uint32(at);
    return tag < members ? tag : invalid("a union's tag is out of range");
  }

  /** Checks the chunk whose descriptor is at `at`, and returns where in the message it starts. */
  chunk(at: number, bound: number, elementSize: number, alignment: number): number {
    const offset = this.uint32(at);
    const size = this.uint32(at + 4);
    if (size > bound * elementSize) invalid("a chunk is larger than its bound");
    if (size % elementSize !== 0 || offset % alignment !== 0) invalid("a chunk is not whole, aligned elements");
    if (this.arenaStart + offset + size > this.message.length) invalid("a chunk lies outside the arena");
    if ((this.unclaimed -= size) < 0) invalid("the chunks together exceed the arena");
    return this.arenaStart + offset;
  }

  /** A copy, so that the value outlives the message. It may share its `buffer` with other values. */
  bytes(at: number, bound: number): Uint8Array {
    const start = this.chunk(at, bound, 1, 1);
    return copyOf(this.message, start, this.uint32(at + 4));
  }

  string(at: number, bound: number): string {
    const start = this.chunk(at, bound + 1, 1, 1);
    return this.text(start, this.terminator(at, start));
  }

  /** Validates a string without building it. */
  skipString(at: number, bound: number): void {
    const start = this.chunk(at, bound + 1, 1, 1);
    const end = this.terminator(at, start);
    if (!isPlainAscii(this.message, start, end)) this.text(start, end);
  }

  array<T>(at: number, length: number, elementSize: number, read: Read<T>): T[] {
    const items = new Array<T>(length);
    for (let index = 0; index < length; index++) items[index] = read(this, at + index * elementSize);
    return items;
  }

  sequence<T>(at: number, bound: number, elementSize: number, alignment: number, read: Read<T>): T[] {
    const start = this.chunk(at, bound, elementSize, alignment);
    return this.array(start, this.uint32(at + 4) / elementSize, elementSize, read);
  }

  private terminator(at: number, start: number): number {
    const end = start + this.uint32(at + 4) - 1;
    return end >= start && this.message[end] === 0 ? end : invalid("a string has no terminator");
  }

  private text(start: number, end: number): string {
    return decodeText(this.message, start, end) ?? invalid("a string is not UTF-8, or holds a zero byte");
  }
}
