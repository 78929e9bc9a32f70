import { lstatSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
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

function readFile(path: string): Uint8Array {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isFile() === false && !stats.isDirectory()) throw new Error("it is a pipe, a socket or a device");
  if (stats === undefined && lstatSync(path, { throwIfNoEntry: false })) throw new Error("it is a link to nothing");
  return readFileSync(path);
}

/** The machine's own file system. */
export const nodeHost: Host = {
  stat,
  readFile,
  // Whatever is no folder is listed as a file, so that a broken link in a description's place is reported.
  readDirectory: (path) =>
    readdirSync(path, { withFileTypes: true }).map((entry): DirectoryEntry => {
      const kind = entry.isFile() ? "file" : entry.isDirectory() ? "directory" : stat(join(path, entry.name))?.kind;
      return { name: entry.name, kind: kind ?? "file", mayBeLink: !entry.isFile() && !entry.isDirectory() };
    }),
  realPath(path) {
    try {
      return realpathSync.native(path);
    } catch {
      return resolve(path);
    }
  },
};
