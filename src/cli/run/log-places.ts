// Where a confined run must not put its audit log or its record.
import { dirname, resolve } from "node:path";
import { isWithin } from "../../kernel/paths.js";
import { nodeHost } from "../../source/node-host.js";
import { realPlace } from "../../source/real-place.js";
import type { RunFlags } from "./flags.js";
import type { Manifest } from "./manifest.js";

/** The real places of a path and of each folder on the way to it, where a link could lead the log elsewhere. */
function wayTo(path: string): string[] {
  return dirname(path) === path ? [path] : [realPlace(nodeHost, path), ...wayTo(dirname(path))];
}

/** No confined task may change a log, or read other tasks' messages in one. */
function exposure(flag: string, path: string, isSecret: boolean, { tasks }: Manifest, cwd: string): string | undefined {
  const way = wayTo(resolve(path));
  const shown = isSecret ? way.slice(0, 1) : [];
  for (const { name, openings } of tasks) {
    const opening = openings.find(({ path: opened, isWritable }) => {
      const folder = realPlace(nodeHost, resolve(cwd, opened));
      return (isWritable ? way : shown).some((place) => isWithin(place, folder));
    });
    if (opening !== undefined)
      return `\`${flag}\` must lie outside \`${opening.path}\`, which \`${name}\` may ${opening.isWritable ? "write" : "read"}`;
  }
  return undefined;
}

export function misplacedLog({ auditLog, record }: RunFlags, manifest: Manifest, cwd: string): string | undefined {
  if (!manifest.isConfined) return undefined;
  return (
    (auditLog === undefined ? undefined : exposure("--audit-log", auditLog, true, manifest, cwd)) ??
    (record === undefined ? undefined : exposure("--record", record, false, manifest, cwd))
  );
}
