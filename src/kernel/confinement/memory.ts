import { readdirSync, readFileSync, statfsSync, statSync } from "node:fs";
import { temporaryFolder } from "./file-system.js";

const interval = 50;
/** Node reserves much that it never touches, such as its threads' stacks. */
const reserve = 512 * 2 ** 20;
const tmpfsType = 0x0102_1994;

/** Makes the collector work before the limit is reached. */
export function heapFlag(limit: number): string {
  return `--max-old-space-size=${Math.ceil((0.75 * limit) / 2 ** 20)}`;
}

/** The start of a command line under which the system itself stops what grows too fast to be seen in time. */
export function hardLimit(limit: number): string[] {
  return ["/bin/sh", "-c", `ulimit -d ${Math.ceil((limit + reserve) / 1024)} && exec "$@"`, "sh"];
}

function heldBy(process: string): number {
  try {
    const sizes = readFileSync(`${process}/status`, "latin1").matchAll(/^(?:RssAnon|RssShmem|VmSwap):\s*(\d+)/gm);
    return [...sizes].reduce((sum, [, size]) => sum + 1024 * Number(size), 0);
  } catch {
    return 0;
  }
}

/** What all the processes of a sandbox and its temporary files hold, seen through its first process. */
function usedBy(init: number): number {
  const root = `/proc/${init}/root`;
  try {
    // Until the sandbox stands, its root is the host's.
    if (statSync(`${root}/proc`).dev === statSync("/proc").dev) return 0;
    const { type, blocks, bfree, bsize } = statfsSync(root + temporaryFolder);
    const isPrivate = type === tmpfsType && statSync(root + temporaryFolder).dev !== statSync(temporaryFolder).dev;
    const processes = readdirSync(`${root}/proc`).filter((name) => /^\d/.test(name));
    return processes.reduce(
      (sum, pid) => sum + heldBy(`${root}/proc/${pid}`),
      isPrivate ? (blocks - bfree) * bsize : 0,
    );
  } catch {
    return 0;
  }
}

/** Gives the function that ends the watch. */
export function watchMemory(init: number, limit: number, onExcess: () => void): () => void {
  const timer = setInterval(() => usedBy(init) > limit && onExcess(), interval).unref();
  return () => clearInterval(timer);
}
