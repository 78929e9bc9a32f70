// The file system that a confined task sees, as arguments for bubblewrap.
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

export function fileSystemOf(walls: Walls, nodeMounts: readonly Mount[], descriptors: Descriptors): string[] {
  const size = walls.memory === undefined ? [] : ["--size", String(walls.memory)];
  const steps: Step[] = [
    { path: "/proc", args: ["--proc", "/proc", "--remount-ro", "/proc"] },
    { path: "/dev", args: devices(descriptors) },
    { path: temporaryFolder, args: [...size, "--tmpfs", temporaryFolder] },
  ];
  const ordered = (): Step[] => steps.toSorted(byDepth);
  const around = (path: string): Step | undefined => ordered().findLast((step) => isWithin(path, step.path));

  // Of two mounts of one path, the writable one comes first and stays.
  for (const mount of walls.mounts.toSorted((a, b) => byDepth(a, b) || Number(b.isWritable) - Number(a.isWritable))) {
    const outer = around(mount.path)?.mount;
    const isAlias = mount.path !== mount.source;
    if (outer === undefined || (outer.path !== mount.path && outer.isWritable !== mount.isWritable && !isAlias))
      steps.push(bind(mount, descriptors));
  }
  for (const { mount } of [...steps]) {
    if (mount?.isWritable !== true) continue;
    for (const source of walls.guarded.filter((path) => isWithin(path, mount.source))) {
      const path = mount.path + source.slice(mount.source.length);
      steps.push(bind({ ...readOnly(source), path, isExposed: true }, descriptors));
    }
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
  return [...ordered().flatMap(({ args }) => args), ...frozen, "--chdir", walls.cwd];
}
