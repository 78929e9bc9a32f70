// The installed packages that a program loads from disk.
import { readdirSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { nodeHost } from "../../source/node-host.js";
import { readIfFile } from "../write.js";

export interface Dependency {
  readonly name: string;
  /** Where Node finds it, and the real folder that this leads to. */
  readonly path: string;
  readonly folder: string;
}

const allKinds = ["dependencies", "optionalDependencies", "peerDependencies"];

/** The package that a file belongs to. */
export function packageOf(file: string): Dependency | undefined {
  const steps = file.split(sep);
  const start = steps.lastIndexOf("node_modules") + 1;
  if (start === 0) return undefined;
  const end = start + (steps[start]?.startsWith("@") ? 2 : 1);
  const folder = steps.slice(0, end).join(sep);
  return { name: steps.slice(start, end).join("/"), path: folder, folder };
}

function declaredIn(folder: string, kinds: readonly string[]): string[] {
  try {
    const manifest = JSON.parse(readIfFile(join(folder, "package.json")) ?? "") as Record<string, object | undefined>;
    return kinds.flatMap((kind) => Object.keys(manifest[kind] ?? {}));
  } catch {
    return [];
  }
}

/** Those that are installed. A name that could lead out of `node_modules` is none. */
export function dependenciesOf(folder: string, kinds = allKinds): Dependency[] {
  const names = new Set(declaredIn(folder, kinds).filter((name) => /^(?:@[\w.~-]+\/)?[\w~-][\w.~-]*$/.test(name)));
  return [...names].flatMap((name) => {
    for (let at = folder; ; at = dirname(at)) {
      const path = join(at, "node_modules", name);
      if (nodeHost.stat(path) !== undefined) return { name, path, folder: nodeHost.realPath(path) };
      if (at === dirname(at)) return [];
    }
  });
}

/** The packages, and all that they depend on. */
export function closureOf(packages: readonly Dependency[]): Dependency[] {
  const found = new Map(packages.map((it) => [it.path, it]));
  for (const { folder } of found.values()) for (const it of dependenciesOf(folder)) found.set(it.path, it);
  return [...found.values()];
}

/** Leaves out the packages that are installed inside it. */
export function filesOfPackage(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === "node_modules" ? [] : filesOfPackage(path);
    return nodeHost.stat(path)?.kind === "file" ? path : [];
  });
}

/** A package may keep its add-on in an optional dependency, one for each platform. */
export function hasAddon(folder: string): boolean {
  const folders = [folder, ...dependenciesOf(folder, ["optionalDependencies"]).map((it) => it.folder)];
  return folders.some((it) => filesOfPackage(it).some((file) => file.endsWith(".node")));
}
