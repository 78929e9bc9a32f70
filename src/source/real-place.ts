import { basename, dirname, join } from "node:path";
import type { Host } from "./host.js";

/** The real path of a file that need not exist yet: links are followed as far as there is anything. */
export function realPlace(host: Host, path: string): string {
  const isThere = host.stat(path) !== undefined || dirname(path) === path;
  return isThere ? host.realPath(path) : join(realPlace(host, dirname(path)), basename(path));
}
