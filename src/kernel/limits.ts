// What one task can make the kernel hold. Past a limit, a call fails as "no memory".
const mebibyte = 1024 * 1024;

export const limits = {
  /** A task's unanswered calls, and the bytes of their requests. */
  openCalls: 16_384,
  openBytes: 64 * mebibyte,
  /** The messages that a task has not read yet. */
  unreadBytes: 128 * mebibyte,
  /** The kernel's own answers that a task has not read yet. Past this, the kernel stops reading from it. */
  owedBytes: 4 * mebibyte,
  kernelCallBytes: 4096,
  handles: 65_536,
  channels: 4096,
  /** The calls of `startTask` and `stopTask` that wait for one task to end, and those of `waitForTask`. */
  endWaiters: 256,
  /** The generations in a tree of handles. */
  handleDepth: 256,
} as const;
