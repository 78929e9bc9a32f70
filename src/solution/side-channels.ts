// The ways between confined tasks that the configuration opens, and that the policy never sees.
import type { Span } from "../diagnostics/span.js";
import { isWithin } from "../kernel/paths.js";
import type { Host } from "../source/host.js";
import { realPlace } from "../source/real-place.js";
import type { TaskConfig } from "./task-config.js";

export interface SideChannel {
  /** The names of the tasks. */
  readonly from: string;
  readonly to: string;
  /** The deeper of the two paths, as the configuration has it. Undefined for the network. */
  readonly path: string | undefined;
  /** What gives `from` its means. */
  readonly span: Span;
}

/**
 * Data can pass from a task that writes a path to one that reads or writes it, a folder around it or a part of it, and
 * both ways between two tasks with the network. Only the tasks in `names` count.
 */
export function sideChannels(
  tasks: ReadonlyMap<string, TaskConfig>,
  names: readonly string[],
  host: Host,
): SideChannel[] {
  const present = [...tasks].filter(([name]) => names.includes(name));
  const paths = present.flatMap(([, { read, write }]) => [...read, ...write]);
  const places = new Map(paths.map(({ path }) => [path, realPlace(host, path)]));
  const channels: SideChannel[] = [];
  for (const [from, source] of present) {
    for (const [to, target] of present) {
      if (from === to) continue;
      if (source.network && target.network) channels.push({ from, to, path: undefined, span: source.network });
      for (const { path: written, span } of source.write) {
        for (const { path: seen } of [...target.write, ...target.read]) {
          const [a, b] = [places.get(written) ?? written, places.get(seen) ?? seen];
          if (isWithin(a, b) || isWithin(b, a))
            channels.push({ from, to, path: isWithin(a, b) ? written : seen, span });
        }
      }
    }
  }
  return channels;
}
