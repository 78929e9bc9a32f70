import { dirname, isAbsolute, join, relative, sep } from "node:path";
import type { Settings } from "../settings.js";

export type FoundInclude = { readonly path: string } | "outside" | "missing";

/**
 * Looks beside the file `from`, then in the include folders. Once links are followed, the file must lie under the
 * folder of the policy file `template`, an include folder or an indexed folder; nothing else is even looked at.
 */
export function findInclude(name: string, from: string, template: string, settings: Settings): FoundInclude {
  const { host, includeDirs, indexedDirs } = settings;
  const roots = [dirname(template), ...includeDirs, ...indexedDirs].map((folder) => host.realPath(folder));
  const isInside = (path: string): boolean =>
    roots.some((root) => {
      const way = relative(root, host.realPath(path));
      return way.split(sep)[0] !== ".." && !isAbsolute(way);
    });
  const places = isAbsolute(name) ? [name] : [dirname(from), ...includeDirs].map((folder) => join(folder, name));
  for (const place of places) {
    const path = [place, `${place}.in`].find((it) => isInside(it) && host.stat(it)?.kind === "file");
    if (path !== undefined) return { path };
  }
  return places.every(isInside) ? "missing" : "outside";
}
