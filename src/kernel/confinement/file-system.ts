// The file system that a confined task sees, as arguments for bubblewrap.
import { dirname, join, relative } from "node:path";
import { isWithin } from "../paths.js";
import { type Mount, readOnly, type Walls } from "./walls.js";

export const temporaryFolder = "/tmp";

interface Step {
  readonly path: string;
  readonly args: readonly string[];
  /** Set where the host's files appear. */
  readonly mount?: Mount;
}

export interface Descriptors {
  /** Gives a descriptor of bubblewrap's on which nothing comes. */
  readonly empty: () => string;
  /** Gives one that holds this very file or folder. */
  readonly pinned: (path: string) => string;
}

/** Root owns the host's devices, and could change their modes with no capability. It gets a file for `/dev/null`. */
function devices(descriptors: Descriptors): string[] {
  const nodes =
    process.geteuid?.() === 0
      ? ["--file", descriptors.empty(), "/dev/null"]
      : ["null", "zero", "random", "urandom"].flatMap((name) => ["--dev-bind", `/dev/${name}`, `/dev/${name}`]);
  return ["--size", String(2 ** 20), "--tmpfs", "/dev", ...nodes];
}

function bind(mount: Mount, descriptors: Descriptors): Step {
  const { source, path, isWritable, isExposed } = mount;
  const flag = isWritable ? "--bind" : "--ro-bind";
  return { path, mount, args: isExposed ? [`${flag}-fd`, descriptors.pinned(source), path] : [flag, source, path] };
}

function byDepth(a: { path: string }, b: { path: string }): number {
  return a.path.length - b.path.length;
}

/** Of two at one path, the later counts. */
function innermost<T extends { path: string }>(places: readonly T[], path: string): T | undefined {
  return places
    .filter((place) => isWithin(path, place.path))
    .sort(byDepth)
    .at(-1);
}

/** The mounts that put the host's files at their real paths. */
function realMounts({ mounts, guarded }: Walls): Mount[] {
  const chosen: Mount[] = [];
  // Of two openings of one path, the writable one comes first and stays.
  for (const mount of mounts.toSorted((a, b) => byDepth(a, b) || Number(b.isWritable) - Number(a.isWritable))) {
    if (mount.path !== mount.source) continue;
    const outer = innermost(chosen, mount.path);
    if (outer === undefined || (outer.path !== mount.path && outer.isWritable !== mount.isWritable)) chosen.push(mount);
  }
  for (const path of guarded)
    if (innermost(chosen, path)?.isWritable === true) chosen.push({ ...readOnly(path), isExposed: true });
  // A folder on the way to a read-only part could be renamed, and another put in its place. A mount point cannot.
  for (const { path } of chosen.filter(({ isWritable }) => !isWritable)) {
    for (let folder = dirname(path); ; folder = dirname(folder)) {
      const outer = innermost(chosen, folder);
      if (outer?.isWritable !== true || outer.path === folder) break;
      chosen.push({ source: folder, path: folder, isWritable: true, isExposed: true });
    }
  }
  return chosen;
}

export function fileSystemOf(walls: Walls, nodeMounts: readonly Mount[], descriptors: Descriptors): string[] {
  const size = walls.memory === undefined ? [] : ["--size", String(walls.memory)];
  const steps: Step[] = [
    { path: "/proc", args: ["--proc", "/proc", "--remount-ro", "/proc"] },
    { path: "/dev", args: devices(descriptors) },
    { path: temporaryFolder, args: [...size, "--tmpfs", temporaryFolder] },
  ];
  const around = (path: string): Step | undefined => innermost(steps, path);

  const real = realMounts(walls);
  for (const mount of real) steps.push(bind(mount, descriptors));
  // A path through a link shows what its target does, with the same parts read-only.
  for (const { path, source, isExposed = false } of walls.mounts.toSorted(byDepth)) {
    if (path === source || around(path)?.mount !== undefined) continue;
    const top = { source, path: source, isExposed, isWritable: innermost(real, source)?.isWritable === true };
    for (const mount of [top, ...real.filter((it) => it.path !== source && isWithin(it.path, source))])
      steps.push(bind({ ...mount, path: join(path, relative(source, mount.path)) }, descriptors));
  }
  for (const mount of nodeMounts) if (around(mount.path)?.mount === undefined) steps.push(bind(mount, descriptors));
  for (const { path, target } of walls.links) {
    if (around(path)?.mount === undefined) steps.push({ path, args: ["--symlink", target, path] });
  }
  if (around(walls.cwd)?.mount === undefined) steps.push({ path: walls.cwd, args: ["--dir", walls.cwd] });

  // The folders that lead to a mount are read-only under the temporary folder too, or a write there would vanish.
  const tops = steps.flatMap(
    ({ path, mount }) => /^\/tmp\/[^/]+/.exec(mount ? path.replace(/\/[^/]*$/, "") : path) ?? [],
  );
  const sealed = [...new Set(tops)].filter((path) => around(path)?.mount === undefined);
  steps.unshift(...sealed.map((path) => ({ path, args: ["--tmpfs", path] })));
  const isRootOwn = around("/") === undefined;
  const frozen = [...sealed, ...(isRootOwn ? ["/"] : [])].flatMap((path) => ["--remount-ro", path]);
  return [...steps.sort(byDepth).flatMap(({ args }) => args), ...frozen, "--chdir", walls.cwd];
}
