import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import type { DirectoryEntry, Host } from "./host.js";

function stat(path: string): ReturnType<Host["stat"]> {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) return { kind: "directory", size: 0 };
    // Pipes and devices are left out: reading one might never end.
    return stats?.isFile() ? { kind: "file", size: stats.size } : undefined;
  } catch {
    return undefined;
  }
}

/** The machine's own file system. */
export const nodeHost: Host = {
  stat,
  readFile: (path) => readFileSync(path),
  readDirectory: (path) =>
    readdirSync(path, { withFileTypes: true }).flatMap((entry): DirectoryEntry[] => {
      const kind = entry.isFile() ? "file" : entry.isDirectory() ? "directory" : stat(join(path, entry.name))?.kind;
      return kind === undefined ? [] : [{ name: entry.name, kind }];
    }),
  realPath(path) {
    try {
      return realpathSync.native(path);
    } catch {
      return resolve(path);
    }
  },
};
