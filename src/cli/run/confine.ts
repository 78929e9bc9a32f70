// From what the configuration opens to the walls of each task.
import { lstatSync, mkdirSync, realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { Reporter } from "../../diagnostics/reporter.js";
import { pathSpan, spanAt } from "../../diagnostics/span.js";
import { spawnConfined } from "../../kernel/confinement/confined.js";
import { findBubblewrap } from "../../kernel/confinement/probe.js";
import { type Mount, readOnly, type Walls } from "../../kernel/confinement/walls.js";
import type { Hosting } from "../../kernel/hosting.js";
import { isWithin } from "../../kernel/paths.js";
import { reasonOf } from "../../source/host.js";
import { nodeHost } from "../../source/node-host.js";
import { realPlace } from "../../source/real-place.js";
import { printDiagnostics } from "../terminal.js";
import { isCreated, layout, type Manifest, type Opening, type TaskEntry } from "./manifest.js";

/** Whether a task that writes one of the folders can replace the path, or a folder on the way to it. */
function isExposed(path: string, writable: readonly string[]): boolean {
  return writable.some((folder) => path !== folder && isWithin(path, folder));
}

/** A link that a task could have made, at the path or on the way to it. */
function plantedLink(path: string, writable: readonly string[]): string | undefined {
  if (dirname(path) === path) return undefined;
  const isSuspect = writable.some((folder) => isWithin(realPlace(nodeHost, dirname(path)), folder));
  return isSuspect && lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()
    ? path
    : plantedLink(dirname(path), writable);
}

/** Throws what is wrong with the path. A folder to write to is created. */
function mountsOf(opening: Opening, cwd: string, writable: readonly string[]): Mount[] {
  const path = resolve(cwd, opening.path);
  const link = plantedLink(path, writable);
  if (link !== undefined) throw new Error(`\`${link}\` is a link in a folder that a task may write to`);
  if (isCreated(opening) && lstatSync(path, { throwIfNoEntry: false }) === undefined)
    mkdirSync(path, { recursive: true });
  const source = realpathSync(path);
  const mount = { source, isWritable: opening.isWritable, isExposed: isExposed(source, writable) };
  return [...new Set([source, path])].map((place) => ({ ...mount, path: place }));
}

function openAll(tasks: readonly TaskEntry[], cwd: string, reporter: Reporter): Map<Opening, Mount[]> {
  const openings = tasks.flatMap((task) => task.openings);
  const written = openings.filter(({ isWritable }) => isWritable);
  const writable = written.map(({ path }) => realPlace(nodeHost, resolve(cwd, path)));
  const mounts = new Map<Opening, Mount[]>();
  // One task may read the folder that is created for another.
  for (const opening of new Set([...written, ...openings])) {
    try {
      mounts.set(opening, mountsOf(opening, cwd, writable));
    } catch (failure) {
      reporter.report("cannot-confine", spanAt(opening.location), {
        cause: `\`${opening.path}\` cannot be opened: ${reasonOf(failure)}`,
        remedy: "name a file or folder that exists, by its real path",
      });
    }
  }
  return mounts;
}

/** Gives what starts each task inside its walls, or undefined when it has printed why there can be none. */
export async function confine(manifest: Manifest, folder: string, cwd: string): Promise<Hosting["spawn"] | undefined> {
  const { tasks } = manifest;
  const reporter = new Reporter();
  const opened = openAll(tasks, cwd, reporter);
  const bubblewrap = reporter.errorReports > 0 ? undefined : await findBubblewrap();
  if (bubblewrap !== undefined && "cause" in bubblewrap) reporter.report("cannot-confine", pathSpan(cwd), bubblewrap);
  printDiagnostics(reporter.diagnostics);
  if (bubblewrap === undefined || "cause" in bubblewrap) return undefined;

  const placed = (path: string): string => resolve(folder, path);
  const guarded = [layout.programs, ...manifest.guarded, ...tasks.flatMap(({ code }) => code.paths)].map(placed);
  const wallsOf = ({ program, code, openings, hasNetwork, memory }: TaskEntry): Walls => ({
    cwd,
    mounts: [
      ...openings.flatMap((opening) => opened.get(opening) ?? []),
      ...(program === undefined ? [] : [program, `${program}.map`, layout.runtime, ...code.paths])
        .map(placed)
        .map(readOnly),
    ],
    links: code.links,
    guarded: [...new Set(guarded)],
    hasNetwork,
    memory,
  });
  const walls = new Map(tasks.map((task) => [task.name, wallsOf(task)]));
  return (command) => {
    const own = walls.get(command.task);
    if (own === undefined) throw new Error("it has no walls");
    return spawnConfined(bubblewrap, own, command);
  };
}
