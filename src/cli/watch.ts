import { statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Host } from "../source/host.js";

const pollInterval = 200;

function stampOf(path: string): string {
  try {
    const { mtimeMs, ctimeMs, size } = statSync(path);
    return `${mtimeMs} ${ctimeMs} ${size}`;
  } catch {
    return "missing";
  }
}

/** Notes where a build looks. A file that it missed, such as an optional CMake include, changes it by appearing. */
export function noting(host: Host): { host: Host; missed: Set<string>; searched: Set<string> } {
  const [missed, searched] = [new Set<string>(), new Set<string>()];
  const stat: Host["stat"] = (path) => {
    const entry = host.stat(path);
    if (entry === undefined) missed.add(path);
    return entry;
  };
  const readDirectory: Host["readDirectory"] = (path) => {
    searched.add(path);
    return host.readDirectory(path);
  };
  return { host: { ...host, stat, readDirectory }, missed, searched };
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
