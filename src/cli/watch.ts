import { statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const pollInterval = 200;

function stampOf(path: string): string {
  try {
    const { mtimeMs, ctimeMs, size } = statSync(path);
    return `${mtimeMs} ${ctimeMs} ${size}`;
  } catch {
    return "missing";
  }
}

/**
 * Runs `rebuild`, and again whenever a file that it read or one that `list` finds has changed. It polls, since file
 * events are lost on network and container mounts, and when an editor replaces a file to save it.
 */
export async function watch(list: () => readonly string[], rebuild: () => readonly string[]): Promise<never> {
  let inputs: readonly string[] = [];
  let known: ReadonlyMap<string, string> | undefined;
  for (;;) {
    const listed = list();
    const now = new Map([...listed, ...inputs].map((path) => [path, stampOf(path)]));
    if (known?.size !== now.size || [...now].some(([path, stamp]) => known?.get(path) !== stamp)) {
      inputs = rebuild();
      // The stamps from before the build are kept, so that a change made during it is seen.
      known = new Map([...listed, ...inputs].map((path) => [path, now.get(path) ?? stampOf(path)]));
    }
    await sleep(pollInterval);
  }
}
