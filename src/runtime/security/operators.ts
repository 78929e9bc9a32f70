// Operators of PSL that JavaScript lacks, or has only in a form that skips an operand.
import { uint32 } from "../wire/bytes.js";

export function all(operands: readonly boolean[]): boolean {
  return !operands.includes(false);
}

export function any(operands: readonly boolean[]): boolean {
  return operands.includes(true);
}

export function same(left: boolean, right: boolean): boolean {
  return left === right;
}

export function cond<T>(condition: boolean, whenTrue: T, whenFalse: T): T {
  return condition ? whenTrue : whenFalse;
}

export function abs(value: bigint): bigint {
  return value < 0n ? -value : value;
}

/** The bytes of the string that is described at `at`, without the terminator. */
export function text(message: Uint8Array, at: number, arenaStart: number): Uint8Array {
  const start = arenaStart + uint32(message, at);
  return message.subarray(start, start + uint32(message, at + 4) - 1);
}

export function utf8(value: string): Uint8Array {
  return new TextEncoder().encode(value);
}
