// The temporary files through which outputs reach their places.
import { lstatSync, readdirSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { groupBy } from "../source/group-by.js";

/** No writer takes this many milliseconds, so the process that has its number is another. */
const longestWrite = 10 * 60_000;

let count = 0;

/** Beside the target, and short, since the target's own name may be as long as a name can be. */
export function temporaryFor(target: string): string {
  const unique = `${Math.random().toString(36).slice(2, 8)}-${count++}`;
  return join(dirname(target), `.nk-ts-${unique}.${process.pid}.tmp`);
}

function isRunning(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (failure) {
    return (failure as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** What cannot be removed stays: it harms no output. */
export function discard(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // Left for a later build.
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** Removes what an interrupted writer left beside these files, but not what a running one is about to move in. */
export function removeLeftovers(targets: readonly string[]): void {
  for (const [folder, files] of groupBy(targets, dirname)) {
    for (const name of namesIn(folder)) {
      const [, stem, pid] = /^\.(.+)\.(\d+)\.tmp$/.exec(name) ?? [];
      // Version 0.1 names a temporary file after its target.
      if (stem === undefined || !(stem.startsWith("nk-ts-") || files.some((it) => basename(it) === stem))) continue;
      const path = join(folder, name);
      const age = Date.now() - (lstatSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
      if (age > longestWrite || !isRunning(Number(pid))) discard(path);
    }
  }
}
