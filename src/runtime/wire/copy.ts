const blockSize = 64 * 1024;
const maxPooled = blockSize / 16;

const pool = { buffer: new ArrayBuffer(0), block: new Uint8Array(0), used: 0 };

/** Small copies are cut from a shared block, as Node's own buffers are: an ArrayBuffer each costs ten times as much. */
export function copyOf(bytes: Uint8Array, start: number, length: number): Uint8Array {
  const source = bytes.subarray(start, start + length);
  if (length <= 64 || length > maxPooled) return new Uint8Array(source);
  if (pool.used + length > pool.block.length) {
    pool.buffer = new ArrayBuffer(blockSize);
    pool.block = new Uint8Array(pool.buffer);
    pool.used = 0;
  }
  const at = pool.used;
  pool.used += length + (-length & 7);
  pool.block.set(source, at);
  return new Uint8Array(pool.buffer, at, length);
}
