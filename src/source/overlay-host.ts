import { basename, join } from "node:path";
import type { Host } from "./host.js";

/** A file system in which some of the files, given by their real paths, have other contents. */
export function withContents(host: Host, contents: ReadonlyMap<string, Uint8Array>): Host {
  return {
    realPath: (path) => host.realPath(path),
    readDirectory: (path) => host.readDirectory(path),
    readFile: (path) => contents.get(host.realPath(path)) ?? host.readFile(path),
    stat(path) {
      const stat = host.stat(path);
      const size = stat?.kind === "file" ? contents.get(host.realPath(path))?.length : undefined;
      return size === undefined ? stat : { kind: "file", size };
    },
  };
}

/** A file system that lacks one file. */
export function withoutFile(host: Host, path: string): Host {
  const real = host.realPath(path);
  const isHidden = (it: string): boolean => basename(it) === basename(path) && host.realPath(it) === real;
  return {
    realPath: (it) => host.realPath(it),
    readFile: (it) => host.readFile(it),
    readDirectory: (it) => host.readDirectory(it).filter(({ name }) => !isHidden(join(it, name))),
    stat: (it) => (isHidden(it) ? undefined : host.stat(it)),
  };
}
