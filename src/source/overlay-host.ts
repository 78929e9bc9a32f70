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
