import { constants, copyFileSync, lstatSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { banner } from "../../emit/generated-file.js";
import { isWithin } from "../../kernel/paths.js";
import { reasonOf } from "../../source/host.js";
import { nodeHost } from "../../source/node-host.js";
import { realPlace } from "../../source/real-place.js";
import { discard, removeLeftovers, temporaryFor } from "../staging.js";
import { readIfFile, reportUnwritable, writeOutputs } from "../write.js";
import type { Contents } from "./contents.js";

/** Lists the bundle's files, so that the next one replaces those and leaves the tasks' own data alone. */
const listName = ".nk-ts-bundle";
const heading = `# ${banner("nk-ts", "the last bundle")}`;

/** Puts the files, and `folders` that may be empty, into the folder, in place of an earlier bundle's. False when it has printed a fault. */
export function install(contents: Contents, folders: readonly string[], given: string): boolean {
  const folder = realPlace(nodeHost, given);
  const isInside = (name: string): boolean => {
    const parent = dirname(join(folder, name));
    return isWithin(parent, folder) && realPlace(nodeHost, parent) === parent;
  };
  const [first = heading, ...lines] = readIfFile(join(folder, listName))?.trimEnd().split(/\r?\n/) ?? [];
  const earlier = new Set(lines.filter(isInside));
  const list = (names: Iterable<string>): boolean => {
    const text = [heading, ...[...new Set(names)].sort(), ""].join("\n");
    return writeOutputs([{ path: join(given, listName), text }], { inputs: [], ownNames: true }) !== undefined;
  };
  const staged = new Map<string, string>();
  let current = listName;
  try {
    for (const name of [...(first === heading ? [] : [listName]), ...contents.keys()]) {
      if (!isInside((current = name))) throw new Error("a link is on the way to it");
      if (!earlier.has(name) && lstatSync(join(folder, name), { throwIfNoEntry: false }) !== undefined)
        throw new Error("a file that is no part of a bundle is in its place");
    }
    if (!list([...earlier, ...contents.keys()])) return false;
    removeLeftovers([...contents.keys()].map((name) => join(folder, name)));
    for (const name of folders) {
      if (!isInside((current = name))) throw new Error("a link is on the way to it");
      mkdirSync(join(folder, name), { recursive: true });
    }
    for (const [name, source] of contents) {
      const temporary = temporaryFor(join(folder, (current = name)));
      mkdirSync(dirname(temporary), { recursive: true });
      staged.set(name, temporary);
      copyFileSync(source, temporary, constants.COPYFILE_EXCL);
    }
    for (const [name, temporary] of staged) renameSync(temporary, join(folder, (current = name)));
    for (const name of earlier) if (!contents.has(name)) rmSync(join(folder, (current = name)), { force: true });
    return list(contents.keys());
  } catch (failure) {
    for (const temporary of staged.values()) discard(temporary);
    reportUnwritable(join(given, current), reasonOf(failure));
    return false;
  }
}
