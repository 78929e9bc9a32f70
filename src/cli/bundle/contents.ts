// Which files a bundle takes from the solution, beside its code.
import { readdirSync } from "node:fs";
import { basename, isAbsolute, join, posix, relative, resolve, sep } from "node:path";
import { isWithin } from "../../kernel/paths.js";
import { nodeHost } from "../../source/node-host.js";
import type { Manifest } from "../run/manifest.js";
import { type Dependency, dependenciesOf, filesOfPackage, hasAddon, packageOf } from "../run/packages.js";
import type { Placement } from "../run/stage.js";

/** The source of each file, by its path in the bundle. */
export type Contents = Map<string, string>;

export function pathUnder(folder: string, file: string): string {
  return relative(folder, file).split(sep).join("/");
}

/** Packages are bundled into the programs, except those with an add-on: they are copied, with what they depend on. */
export function portablePlacement(contents: Contents): Placement {
  const places = new Map<string, string | undefined>();

  /** Each dependency goes inside its dependent, unless Node would find that very one further out. */
  function copy({ folder }: Dependency, place: string, outer: ReadonlyMap<string, string>): void {
    for (const file of filesOfPackage(folder)) contents.set(posix.join(place, pathUnder(folder, file)), file);
    const inner = dependenciesOf(folder).filter((it) => outer.get(it.name) !== it.folder);
    const visible = new Map([...outer, ...inner.map((it) => [it.name, it.folder] as const)]);
    for (const it of inner) copy(it, posix.join(place, "node_modules", it.name), visible);
  }

  function freePlace(name: string): string {
    const taken = new Set(places.values());
    let place = `node_modules/${name}`;
    for (let count = 2; taken.has(place); count++) place = `node_modules/.${count}/node_modules/${name}`;
    return place;
  }

  /** Where the file's package is copied to, or the add-on itself if it is in none. */
  function placeOfOwner(file: string): string | undefined {
    const owner = packageOf(file);
    const source = owner?.folder ?? file;
    if (places.has(source)) return places.get(source);
    const place = owner === undefined || hasAddon(source) ? freePlace(owner?.name ?? basename(file)) : undefined;
    places.set(source, place);
    if (place !== undefined && owner !== undefined) copy(owner, place, new Map([[owner.name, source]]));
    else if (place !== undefined) contents.set(place, file);
    return place;
  }

  return {
    isPortable: true,
    placeOf(file): string | undefined {
      const place = placeOfOwner(file);
      return place && posix.join("..", place, pathUnder(packageOf(file)?.folder ?? file, file));
    },
    codeOf: (native, all) => ({
      paths: [...new Set([...native, ...all].flatMap((it) => placeOfOwner(it) ?? []))],
      links: [],
    }),
  };
}

/**
 * Adds what the tasks may read inside the solution's folder, and gives those paths. What a task may write is state,
 * which stays behind, and so does whatever `isLeftOut` names.
 */
export function addReadable(
  { tasks }: Manifest,
  root: string,
  isLeftOut: (path: string) => boolean,
  contents: Contents,
): string[] {
  const openings = tasks.flatMap((task) => task.openings);
  const state = openings.filter(({ isWritable }) => isWritable).map(({ path }) => resolve(root, path));
  const add = (path: string, around: readonly string[]): void => {
    const [real, kind] = [nodeHost.realPath(path), nodeHost.stat(path)?.kind];
    if (isLeftOut(real) || around.includes(real) || state.some((it) => isWithin(path, it))) return;
    if (kind === "file") contents.set(pathUnder(root, path), real);
    for (const name of kind === "directory" ? readdirSync(path) : []) {
      if (name !== "node_modules" && name !== ".git") add(join(path, name), [...around, real]);
    }
  };
  const paths = openings.flatMap(({ path }) => (isAbsolute(path) || !isWithin(resolve(root, path), root) ? [] : path));
  return [...new Set(paths)].filter((path) => {
    const before = contents.size;
    add(resolve(root, path), []);
    return contents.size > before;
  });
}
