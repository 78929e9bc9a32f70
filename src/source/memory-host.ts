import { basename, dirname, resolve } from "node:path";
import type { EntryKind, Host } from "./host.js";

/** A file system that holds just the given files. Relative paths count from its root. */
export function createMemoryHost(files: Readonly<Record<string, string | Uint8Array>>): Host {
  const realPath = (path: string): string => resolve("/", path);
  const contents = new Map<string, Uint8Array>();
  const folders = new Map([[realPath("."), new Map<string, EntryKind>()]]);

  function enter(path: string, kind: EntryKind): void {
    const parent = dirname(path);
    if (!folders.has(parent)) enter(parent, "directory");
    if (kind === "directory") folders.set(path, new Map());
    folders.get(parent)?.set(basename(path), kind);
  }

  function found<T>(value: T | undefined): T {
    if (value === undefined) throw new Error("no such file or directory");
    return value;
  }

  for (const [path, content] of Object.entries(files)) {
    contents.set(realPath(path), typeof content === "string" ? new TextEncoder().encode(content) : content);
    enter(realPath(path), "file");
  }
  return {
    realPath,
    stat(path) {
      const content = contents.get(realPath(path));
      if (content !== undefined) return { kind: "file", size: content.length };
      return folders.has(realPath(path)) ? { kind: "directory", size: 0 } : undefined;
    },
    readFile: (path) => found(contents.get(realPath(path))),
    readDirectory: (path) => [...found(folders.get(realPath(path)))].map(([name, kind]) => ({ name, kind })),
  };
}
