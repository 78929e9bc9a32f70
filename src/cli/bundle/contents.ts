// Which files a bundle takes from the solution, beside its code.
import { basename, posix, relative, sep } from "node:path";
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
