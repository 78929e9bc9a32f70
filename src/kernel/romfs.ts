import { posix } from "node:path";

/** Turns a path under a mount point into one under the folder of its image. `mounts` has each image's mount point. */
export function unmounted(path: string, mounts: ReadonlyMap<string, string>): string {
  const absolute = posix.join("/", path);
  const points = [...mounts].map(([image, point]) => ({ image, prefix: posix.join("/", point, "/") }));
  const found = points.sort((a, b) => b.prefix.length - a.prefix.length).find((it) => absolute.startsWith(it.prefix));
  return found === undefined ? path : posix.join(found.image, absolute.slice(found.prefix.length));
}
