// The copy of what the tasks may read inside the solution's folder.
import { readdirSync } from "node:fs";
import { isAbsolute, join, resolve } from "node:path";
import { isWithin } from "../../kernel/paths.js";
import { nodeHost } from "../../source/node-host.js";
import { realPlace } from "../../source/real-place.js";
import { isCreated, type Manifest } from "../run/manifest.js";
import { type Contents, pathUnder } from "./contents.js";

/** Each path counts from the solution's folder. */
export interface Readable {
  /** The paths of the configuration that are in the bundle, and the relative ones that a confined run will miss. */
  readonly copied: string[];
  readonly lacking: string[];
  readonly folders: string[];
  /** Links whose copies would show a task more than it may read. */
  readonly links: string[];
}

/** What a task may write is state, which stays behind, and so does whatever `isLeftOut` names. */
export function addReadable(
  { tasks }: Manifest,
  root: string,
  isLeftOut: (path: string) => boolean,
  contents: Contents,
): Readable {
  const views = tasks.map(({ openings }) =>
    openings.map((it) => {
      const place = resolve(root, it.path);
      const isOwn = !isAbsolute(it.path) && isWithin(place, root);
      return { ...it, place, real: realPlace(nodeHost, place), isOwn };
    }),
  );
  const openings = views.flat();
  const isState = (real: string): boolean =>
    views.some((view) => {
      const around = view.filter((it) => isWithin(real, it.real));
      return around.some((it) => it.isWritable && around.every((other) => other.real.length <= it.real.length));
    });
  /** Whether the file is one to copy, and each task that would see the copy may read the file itself. */
  const isOpen = (path: string, real: string): boolean =>
    openings.some((it) => it.isOwn && isWithin(real, it.real)) &&
    views.every((view) => !view.some((it) => isWithin(path, it.place)) || view.some((it) => isWithin(real, it.real)));

  const [folders, links] = [new Set<string>(), new Set<string>()];
  const add = (path: string, around: readonly string[]): void => {
    const [real, kind, name] = [nodeHost.realPath(path), nodeHost.stat(path)?.kind, pathUnder(root, path)];
    if (kind === undefined || isLeftOut(real) || around.includes(real) || isState(real)) return;
    if (!isOpen(path, real)) return void links.add(name);
    if (kind === "file") return void contents.set(name, real);
    if (around.length === 0) folders.add(name);
    for (const entry of readdirSync(path))
      if (entry !== "node_modules" && entry !== ".git") add(join(path, entry), [...around, real]);
  };
  for (const place of new Set(openings.flatMap(({ place, isOwn }) => (isOwn ? place : [])))) add(place, []);

  const isHeld = (place: string): boolean => [contents, folders].some((it) => it.has(pathUnder(root, place)));
  const made = openings.filter(isCreated);
  const paths = (list: typeof openings): string[] => [...new Set(list.map(({ path }) => path))];
  const relative = openings.filter(({ path, place }) => !isAbsolute(path) && place !== root);
  return {
    copied: paths(openings.filter(({ isOwn, place }) => isOwn && isHeld(place))),
    lacking: paths(relative.filter(({ place }) => !isHeld(place) && !made.some((it) => isWithin(it.place, place)))),
    folders: [...folders].filter((name) => name !== ""),
    links: [...links],
  };
}
