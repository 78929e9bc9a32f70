// Little-endian reads straight from a message. A DataView would have to be allocated for each message.
// A byte past the end counts as zero. The wider reads have no `?? 0` to say so, and do not call each other, since they
// would then be too long to be inlined everywhere.

export function uint8(bytes: Uint8Array, at: number): number {
  return bytes[at] ?? 0;
}

export function uint16(bytes: Uint8Array, at: number): number {
  return ((bytes[at + 1] as number) << 8) | (bytes[at] as number);
}

export function uint32(bytes: Uint8Array, at: number): number {
  const high = ((bytes[at + 3] as number) << 24) | ((bytes[at + 2] as number) << 16);
  return (high | ((bytes[at + 1] as number) << 8) | (bytes[at] as number)) >>> 0;
}

export function sint8(bytes: Uint8Array, at: number): number {
  return (uint8(bytes, at) << 24) >> 24;
}

export function sint16(bytes: Uint8Array, at: number): number {
  return (uint16(bytes, at) << 16) >> 16;
}

export function sint32(bytes: Uint8Array, at: number): number {
  const last = bytes[at + 3] as number;
  return (last << 24) | ((bytes[at + 2] as number) << 16) | ((bytes[at + 1] as number) << 8) | (bytes[at] as number);
}

const scratch = new DataView(new ArrayBuffer(8));

function load(bytes: Uint8Array, at: number): DataView {
  scratch.setInt32(0, sint32(bytes, at), true);
  scratch.setInt32(4, sint32(bytes, at + 4), true);
  return scratch;
}

export function uint64(bytes: Uint8Array, at: number): bigint {
  return load(bytes, at).getBigUint64(0, true);
}

export function sint64(bytes: Uint8Array, at: number): bigint {
  return load(bytes, at).getBigInt64(0, true);
}

/** Faster than what browsers have. */
const { Buffer: NodeBuffer } = globalThis as { Buffer?: typeof Buffer };

export function toHex(bytes: Uint8Array | readonly number[]): string {
  if (NodeBuffer !== undefined) return NodeBuffer.from(bytes).toString("hex");
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export function fromHex(hex: string): Uint8Array {
  if (NodeBuffer !== undefined) return new Uint8Array(NodeBuffer.from(hex, "hex"));
  return Uint8Array.from(hex.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}

export function utf8Length(text: string): number {
  return NodeBuffer?.byteLength(text) ?? new TextEncoder().encode(text).length;
}
