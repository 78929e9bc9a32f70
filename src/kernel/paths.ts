import { sep } from "node:path";

/** Whether a path is the folder or lies under it. Both are absolute and normal, with the system's separator or CMake's. */
export function isWithin(path: string, folder: string): boolean {
  if (!path.startsWith(folder)) return false;
  return path === folder || [folder.at(-1), path[folder.length]].some((it) => it === sep || it === "/");
}
