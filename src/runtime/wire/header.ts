// The 24 bytes that start every message: RIID, MID, a word of sizes, and the callable handle's descriptor.
import { uint16, uint8 } from "./bytes.js";

export const headerSize = 24;
export const handleSize = 16;
export const maxConstantSize = 0x7fffff;
export const maxHandles = 255;
/** The most endpoints in a process class, and the most methods in an interface. */
export const maxIds = 0xffff;

/** The word at offset 4, as a signed integer: size in 23 bits, handle count in 8, then the error flag. */
export function sizeWord(size: number, handles: number, isError: boolean): number {
  return size | (handles << 23) | (isError ? 1 << 31 : 0);
}

export function riidOf(message: Uint8Array): number {
  return uint16(message, 0);
}

export function midOf(message: Uint8Array): number {
  return uint16(message, 2);
}

export function isErrorResponse(message: Uint8Array): boolean {
  return uint8(message, 7) >= 0x80;
}

/** What the header of one kind of message must say. */
export interface MessageHeader {
  readonly mid: number;
  /** Of the constant part. */
  readonly size: number;
  /** The most bytes that the arena can use. With none, the arena must be empty. */
  readonly arena: number;
  readonly handles: number;
  readonly isError: boolean;
}
