import { sep } from "node:path";
import { groupBy } from "../source/group-by.js";
import type { Assumption } from "./cmake/facts.js";
import type { Origin } from "./plan.js";

interface Named {
  readonly origins: readonly Origin[];
}

export function formatAssumption({ name, value }: Assumption): string {
  return `${name}=${value ?? "other"}`;
}

function contradicts({ assumptions }: Origin, { name, value }: Assumption): boolean {
  return assumptions.some((it) => it.name === name && it.value !== value);
}

/** A few of the assumptions that all of `these` share and that together rule out all of `others`, if there are such. */
export function tellingApart(these: readonly Origin[], others: readonly Origin[]): Assumption[] | undefined {
  const shared = (these[0]?.assumptions ?? []).filter(({ name, value }) =>
    these.every(({ assumptions }) => assumptions.some((it) => it.name === name && it.value === value)),
  );
  const suffice = (kept: readonly Assumption[]): boolean =>
    others.every((other) => kept.some((it) => contradicts(other, it)));
  if (!suffice(shared)) return undefined;
  return shared.reduce((kept, dropped) => {
    const fewer = kept.filter((it) => it !== dropped);
    return suffice(fewer) ? fewer : kept;
  }, shared);
}

function folderOf({ folder }: Origin): string {
  return folder.replaceAll(sep, "/");
}

function placeOf(origin: Origin): string {
  return `${folderOf(origin)}:${origin.target}`;
}

/** For each solution a name for each of its targets, `[FOLDER:]TARGET[+OPTION=VALUE]...`, with no part that is not needed. */
export function namesOf(solutions: readonly Named[]): string[][] {
  const owned = solutions.flatMap((owner) => owner.origins.map((origin) => ({ owner, origin })));
  const byTarget = groupBy(owned, ({ origin }) => origin.target);
  const byPlace = groupBy(owned, ({ origin }) => placeOf(origin));
  const taken = new Map<string, number>();
  return solutions.map((solution) =>
    [...groupBy(solution.origins, placeOf)].map(([place, [origin]]) => {
      const needsFolder = byTarget
        .get(origin.target)
        ?.some((it) => it.owner !== solution && it.origin.folder !== origin.folder);
      const rivals = (byPlace.get(place) ?? []).flatMap((it) => (it.owner === solution ? [] : it.origin));
      const options = tellingApart([origin], rivals) ?? [];
      const name = [needsFolder === true ? place : origin.target, ...options.map(formatAssumption)].join("+");
      const count = (taken.get(name) ?? 0) + 1;
      taken.set(name, count);
      return count === 1 ? name : `${name}~${count}`;
    }),
  );
}

/** Whether a name, which may leave out the folder and any of the options, fits a solution. */
export function answersTo({ origins }: Named, name: string): boolean {
  return origins.some((origin) =>
    [placeOf(origin), origin.target].some((head) => {
      if (!`${name}+`.startsWith(`${head}+`)) return false;
      const options = name.slice(head.length).split("+").slice(1);
      return options.every((option) => origin.assumptions.some((it) => formatAssumption(it) === option));
    }),
  );
}
