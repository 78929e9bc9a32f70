import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { isWithin as isRealWithin } from "../kernel/paths.js";
import type { Host } from "../source/host.js";

/** Where the project of a path begins. */
export interface Extent {
  /** The top of its repository; outside one, the outermost folder of the CMake files above it, or else its own folder. */
  readonly root: string;
  /** Each `CMakeLists.txt` from there down to the path's folder. */
  readonly cmakeLists: readonly string[];
}

/** Outside a repository, so many folders in a row with no `CMakeLists.txt` end the search for one. */
const maxGap = 3;

/** Through a link to a folder, the project may be around the link or around its target: the one with more CMake files counts. */
export function extentOf(host: Host, path: string): Extent {
  const own = host.stat(path)?.kind === "directory" ? path : dirname(path);
  const [written, real] = [extentAbove(host, own), extentAbove(host, host.realPath(own))];
  return real.cmakeLists.length > written.cmakeLists.length ? real : written;
}

function extentAbove(host: Host, own: string): Extent {
  const lists: string[] = [];
  let joined: Extent = { root: own, cmakeLists: [] };
  let gap = 0;
  for (let folder = own; ; folder = join(folder, "..")) {
    const list = join(folder, "CMakeLists.txt");
    const hasList = host.stat(list)?.kind === "file";
    if (hasList) lists.unshift(list);
    if (gap < maxGap) {
      gap = hasList ? 0 : gap + 1;
      if (hasList) joined = { root: folder, cmakeLists: [...lists] };
    }
    if (host.stat(join(folder, ".git")) !== undefined) return { root: folder, cmakeLists: lists };
    if (host.realPath(join(folder, "..")) === host.realPath(folder)) return joined;
  }
}

/** Both paths are real ones. A folder is within itself. */
export function isWithin(path: string, folder: string): boolean {
  // Real paths need no resolving, which is slow.
  if (isAbsolute(path) && isAbsolute(folder)) return isRealWithin(path, folder);
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}
