import { utf8Length } from "./bytes.js";
import { EncodeError } from "../ipc/errors.js";
import type { Handle } from "../ipc/transport.js";
import { type MessageHeader, maxIds, sizeWord } from "./header.js";
import { refuse, refuseLength, rethrowWithin } from "./refusals.js";

export type Write<T> = (writer: Writer, at: number, value: T) => void;

/** Messages are cut from a shared zeroed block, since an ArrayBuffer each would cost more than encoding does. */
const blockSize = 64 * 1024;
const maxArena = 0xffffffff;
const shortText = 64;
const encoder = new TextEncoder();

/**
 * Builds one message. Offsets count from its start. Each method takes the name of what it writes, and throws an
 * `EncodeError` with that name rather than change a value to make it fit.
 */
export class Writer {
  private buffer = new ArrayBuffer(0);
  private block = new Uint8Array(this.buffer);
  private view = new DataView(this.buffer);
  /** Where in the block the message starts. */
  private base = 0;
  private arenaStart = 0;
  /** Zero between messages. */
  private length = 0;

  get isIdle(): boolean {
    return this.length === 0;
  }

  start({ mid, size, handles, isError }: MessageHeader, riid: number): void {
    this.extend(size);
    this.arenaStart = size;
    this.view.setInt32(this.base, riid | (mid << 16), true);
    this.view.setInt32(this.base + 4, sizeWord(size, handles, isError), true);
  }

  finish(): Uint8Array {
    const message = new Uint8Array(this.buffer, this.base, this.length);
    this.base += this.length + (-this.length & 7);
    this.length = 0;
    return message;
  }

  uint8(at: number, value: number, name: string): void {
    if (typeof value !== "number" || (value & 0xff) !== value) refuse(name, "a UInt8", value);
    this.view.setUint8(this.base + at, value);
  }

  uint16(at: number, value: number, name: string): void {
    if (typeof value !== "number" || (value & 0xffff) !== value) refuse(name, "a UInt16", value);
    this.view.setUint16(this.base + at, value, true);
  }

  uint32(at: number, value: number, name: string): void {
    if (typeof value !== "number" || value >>> 0 !== value) refuse(name, "a UInt32", value);
    this.view.setUint32(this.base + at, value, true);
  }

  uint64(at: number, value: bigint, name: string): void {
    if (typeof value !== "bigint" || BigInt.asUintN(64, value) !== value) refuse(name, "a UInt64 as a bigint", value);
    this.view.setBigUint64(this.base + at, value, true);
  }

  sint8(at: number, value: number, name: string): void {
    if (typeof value !== "number" || (value << 24) >> 24 !== value) refuse(name, "an SInt8", value);
    this.view.setInt8(this.base + at, value);
  }

  sint16(at: number, value: number, name: string): void {
    if (typeof value !== "number" || (value << 16) >> 16 !== value) refuse(name, "an SInt16", value);
    this.view.setInt16(this.base + at, value, true);
  }

  sint32(at: number, value: number, name: string): void {
    if (typeof value !== "number" || (value | 0) !== value) refuse(name, "an SInt32", value);
    this.view.setInt32(this.base + at, value, true);
  }

  sint64(at: number, value: bigint, name: string): void {
    if (typeof value !== "bigint" || BigInt.asIntN(64, value) !== value) refuse(name, "an SInt64 as a bigint", value);
    this.view.setBigInt64(this.base + at, value, true);
  }

  handle(at: number, value: Handle, name: string): void {
    this.composite(at, value, name, writeHandle);
  }

  bytes(at: number, value: Uint8Array, name: string, bound: number): void {
    if (!(value instanceof Uint8Array)) refuse(name, "a Uint8Array", value);
    if (value.length > bound) refuseLength(name, value.length, "bytes", `at most ${bound}`);
    const start = this.chunk(at, name, value.length, 1);
    this.block.set(value, this.base + start);
  }

  string(at: number, value: string, name: string, bound: number): void {
    if (typeof value !== "string") refuse(name, "a string", value);
    if (value.length <= Math.min(bound, shortText) && this.plainAscii(at, value, name)) return;
    if (/[\0\p{Cs}]/u.test(value)) throw new EncodeError(name, "the text holds a zero or half a surrogate pair");
    const size = utf8Length(value);
    if (size > bound) refuseLength(name, size, "bytes of UTF-8", `at most ${bound}`);
    const start = this.chunk(at, name, size + 1, 1);
    encoder.encodeInto(value, new Uint8Array(this.buffer, this.base + start, size));
  }

  /** The first step in writing a structure or a union. */
  expectObject(value: unknown): void {
    if (typeof value !== "object" || value === null) refuse("", "an object", value);
  }

  /** A structure or a union. */
  composite<T>(at: number, value: T, name: string, write: Write<T>): void {
    try {
      write(this, at, value);
    } catch (failure) {
      rethrowWithin(name, failure);
    }
  }

  unknownMember(value: object): never {
    return refuse("kind", "the name of a member of the union", (value as { kind?: unknown }).kind);
  }

  array<T>(at: number, value: readonly T[], name: string, length: number, elementSize: number, write: Write<T>): void {
    const count = lengthOf(value, name);
    if (count !== length) refuseLength(name, count, "elements", `exactly ${length}`);
    let index = 0;
    try {
      for (; index < length; index++) write(this, at + index * elementSize, value[index] as T);
    } catch (failure) {
      rethrowWithin(`${name}[${index}]`, failure);
    }
  }

  sequence<T>(
    at: number,
    value: readonly T[],
    name: string,
    bound: number,
    elementSize: number,
    alignment: number,
    write: Write<T>,
  ): void {
    const count = lengthOf(value, name);
    if (count > bound) refuseLength(name, count, "elements", `at most ${bound}`);
    this.array(this.chunk(at, name, count * elementSize, alignment), value, name, count, elementSize, write);
  }

  /** Writes short ASCII text without a call to the encoder, and says whether the text was that. */
  private plainAscii(at: number, value: string, name: string): boolean {
    const before = this.length;
    const start = this.chunk(at, name, value.length + 1, 1) + this.base;
    const { block } = this;
    let flaws = 0;
    for (let index = 0; index < value.length; index++) {
      const code = value.charCodeAt(index);
      flaws |= code | (code - 1);
      block[start + index] = code;
    }
    if (flaws >>> 7 === 0) return true;
    // The UTF-8 that takes this place is at least as long, so it covers what was written.
    this.length = before;
    return false;
  }

  /** Claims part of the arena, describes it at `at`, and returns where it starts. */
  private chunk(at: number, name: string, size: number, alignment: number): number {
    const start = this.length + (-this.length & (alignment - 1));
    if (start + size > maxArena) throw new EncodeError(name, "the message would pass 4 GiB");
    this.extend(start + size);
    this.view.setUint32(this.base + at, start - this.arenaStart, true);
    this.view.setUint32(this.base + at + 4, size, true);
    return start;
  }

  private extend(length: number): void {
    if (this.base + length > this.block.length) this.moveToNewBlock(length);
    this.length = length;
  }

  private moveToNewBlock(needed: number): void {
    const written = this.block.length === 0 ? [] : this.block.subarray(this.base, this.base + this.length);
    this.buffer = new ArrayBuffer(Math.max(blockSize, Math.min(needed * 2, maxArena)));
    this.block = new Uint8Array(this.buffer);
    this.view = new DataView(this.buffer);
    this.base = 0;
    this.block.set(written);
  }
}

const pool = { writer: new Writer() };

/** Starts a message whose parameters are the fields of `value`. */
export function begin(header: MessageHeader, riid: number, value: unknown): Writer {
  if (typeof value !== "object" || value === null) refuse("", "an object", value);
  if (typeof riid !== "number" || (riid & maxIds) !== riid) refuse("RIID", "a UInt16", riid);
  // An unfinished message either failed and left the block dirty, or is being written further up the stack.
  if (!pool.writer.isIdle) pool.writer = new Writer();
  pool.writer.start(header, riid);
  return pool.writer;
}

function lengthOf(value: unknown, name: string): number {
  return Array.isArray(value) ? value.length : refuse(name, "an array", value);
}

function writeHandle(writer: Writer, at: number, value: Handle): void {
  writer.expectObject(value);
  const { handle, rights, badge = 0n } = value;
  writer.uint32(at, handle, "handle");
  writer.uint32(at + 4, rights, "rights");
  writer.uint64(at + 8, badge, "badge");
}
