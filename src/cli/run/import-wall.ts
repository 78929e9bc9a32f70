// Bundling runs outside the sandbox, so an import must not carry in what the sandbox keeps out.
import { isWithin } from "../../kernel/paths.js";
import { type ImportWall, isInPackage } from "./bundler/plugins.js";
import type { Opening } from "./manifest.js";

interface Task {
  readonly isOwn: boolean;
  /** With real paths. */
  readonly openings: readonly Opening[];
}

/**
 * For the program `entry`, which the tasks with `isOwn` run. Any script is code, unless another task may write it. So is
 * JSON in a package or in one of the `project`'s folders, unless it is opened to another task.
 */
export function importWall(entry: string, tasks: readonly Task[], project: readonly string[]): ImportWall {
  const own = tasks.filter(({ isOwn }) => isOwn).map(({ openings }) => openings);
  const foreign = tasks.flatMap(({ openings }) => openings).filter(({ path }) => !isWithin(entry, path));
  return (file, kind) => {
    const around = (openings: readonly Opening[]): Opening[] => openings.filter(({ path }) => isWithin(file, path));
    if (own.every((openings) => around(openings).length > 0)) return true;
    if (kind === "script") return !around(foreign).some(({ isWritable }) => isWritable);
    const isNear = isInPackage(file) || (kind === "json" && project.some((folder) => isWithin(file, folder)));
    return isNear && around(foreign).length === 0;
  };
}
