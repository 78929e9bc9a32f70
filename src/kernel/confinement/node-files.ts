// The host's files without which Node cannot run.
import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Mount } from "./walls.js";

/** The loader searches these by itself. */
const usualFolder = /^(?:\/usr)?\/lib(?:32|64)?(?:\/[^/]+-linux-[^/]+)?$/;
/** Parts of the C library that add-ons and the resolver load later. */
const lateLibraries = ["librt.so.1", "libutil.so.1", "libresolv.so.2", "libnss_dns.so.2", "libnss_files.so.2"];
const resolverFiles = ["/etc/hosts", "/etc/resolv.conf", "/etc/nsswitch.conf"];

export interface NodeFiles {
  readonly mounts: readonly Mount[];
  /** What a task with a network needs too, to look up names. */
  readonly networkMounts: readonly Mount[];
  readonly env: Readonly<Record<string, string>>;
}

function mountsOf(paths: readonly string[]): Mount[] {
  return paths
    .filter((path) => existsSync(path))
    .map((path) => ({ source: realpathSync(path), path, isWritable: false }));
}

function loadedLibraries(): string[] {
  // The report would otherwise look up the name of each socket's peer.
  const report = Object.assign(process.report, { excludeNetwork: true });
  return (report.getReport() as { sharedObjects: string[] }).sharedObjects.filter((path) => path.startsWith("/"));
}

/** Some distributions keep a few of Node's built-in modules in files. */
function sharedBuiltins(): string[] {
  const { defines } = process.config.target_defaults as { defines?: string[] };
  return (defines ?? []).flatMap((it) => /^NODE_SHARED_BUILTIN_\w+=(\/.*)/.exec(it)?.[1] ?? []);
}

export function findNodeFiles(): NodeFiles {
  const libraries = loadedLibraries().filter((path) => !path.endsWith(".node"));
  const libc = libraries.find((path) => /\/libc\.so/.test(path));
  const late = libc === undefined ? [] : lateLibraries.map((name) => join(dirname(libc), name));
  const unusual = [...new Set(libraries.map((path) => dirname(path)))].filter((folder) => !usualFolder.test(folder));
  return {
    mounts: mountsOf([process.execPath, ...libraries, ...late.slice(0, 2), ...sharedBuiltins()]),
    networkMounts: mountsOf([...late.slice(2), ...resolverFiles]),
    env: unusual.length > 0 ? { LD_LIBRARY_PATH: unusual.join(":") } : {},
  };
}
