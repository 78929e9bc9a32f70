import { basename, dirname, join, relative } from "node:path";
import { configName } from "../../../solution/config.js";
import { isWithin } from "../../../solution/extent.js";
import type { Options } from "../../../solution/options.js";
import type { Host } from "../../../source/host.js";
import { nodeHost } from "../../../source/node-host.js";
import { walk } from "../../../source/walk.js";

/**
 * Options for each of two versions, under which it sees only its own files. A path into one version, be it from a flag,
 * the configuration or a search, leads the other to the same place in itself.
 */
export function optionsApart(oldPath: string, newPath: string, options: Options): [Options, Options] {
  const { host = nodeHost, includeDirs = [] } = options;
  const folderOf = (path: string): string => host.realPath(host.stat(path)?.kind === "file" ? dirname(path) : path);
  let [a, b] = [folderOf(oldPath), folderOf(newPath)];
  if (a === b) return [options, options];
  // `base/einit` and `einit` are the same part of the versions `base` and `.`.
  while (basename(a) === basename(b) && a !== dirname(a) && b !== dirname(b)) [a, b] = [dirname(a), dirname(b)];

  const apart = (own: string, other: string): Options => {
    const moved = (real: string): string | undefined => {
      const isOthers = isWithin(real, other) && !(isWithin(own, other) && isWithin(real, own));
      return isOthers ? join(own, relative(other, real)) : undefined;
    };
    const lacks = (real: string): boolean => host.stat(moved(real) ?? real) === undefined;
    const isIgnored = (real: string): boolean =>
      !walk(host, other).files.some((file) => isWithin(host.realPath(file), real));
    // What git ignores, such as an unpacked SDK, is in no version. Nor need a configuration above both be.
    const shared = [
      ...includeDirs.map((it) => host.realPath(it)).filter((real) => lacks(real) && isIgnored(real)),
      ...(isWithin(own, other) ? [join(other, configName)].filter(lacks) : []),
    ];
    const lead = (path: string): string => {
      const real = host.realPath(path);
      return shared.some((it) => isWithin(real, it)) ? path : (moved(real) ?? path);
    };
    const present = includeDirs.filter((it) => host.stat(it) === undefined || host.stat(lead(it)) !== undefined);
    return { ...options, host: leading(host, lead), includeDirs: present };
  };
  return [apart(a, b), apart(b, a)];
}

function leading(host: Host, lead: (path: string) => string): Host {
  return {
    stat: (path) => host.stat(lead(path)),
    readFile: (path) => host.readFile(lead(path)),
    readDirectory: (path) => host.readDirectory(lead(path)),
    realPath: (path) => host.realPath(lead(path)),
  };
}
