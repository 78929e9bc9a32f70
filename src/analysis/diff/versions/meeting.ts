import type { Assumption } from "../../../solution/cmake/facts.js";
import type { Origin } from "../../../solution/plan.js";
import { groupBy } from "../../../source/group-by.js";
import { isOff } from "../../../source/references.js";

type Value = Assumption["value"];

export function placeOf({ folder, target }: Origin): string {
  return `${folder}\0${target}`;
}

/** Gives the test of whether one build command, with some values of the options or with none, can make both origins. */
export function meetingOf(old: readonly Origin[], now: readonly Origin[]): (a: Origin, b: Origin) => boolean {
  const [listedInOld, listedInNew] = [listingOf(old), listingOf(now)];
  return (a, b) =>
    a.assumptions.every(({ name, value, isDefault }) =>
      b.assumptions.every(
        (it) =>
          it.name !== name ||
          (isDefault && it.isDefault) ||
          takenFor(value, listedInNew(b, name)).includes(it.value) ||
          takenFor(it.value, listedInOld(a, name)).includes(value),
      ),
    );
}

/** The values of an option that one version tells apart for an image. */
function listingOf(origins: readonly Origin[]): (origin: Origin, name: string) => readonly Value[] {
  const all = origins.flatMap((origin) => origin.assumptions.map((it) => ({ ...it, place: placeOf(origin) })));
  const groups = groupBy(all, ({ place, name }) => `${place}\0${name}`);
  const values = new Map([...groups].map(([key, same]) => [key, [...new Set(same.map(({ value }) => value))]]));
  return (origin, name) => values.get(`${placeOf(origin)}\0${name}`) ?? [];
}

/** Each value that a version lists stands for all that it treats alike. These are the ones that may stand for `value`. */
function takenFor(value: Value, listed: readonly Value[]): readonly Value[] {
  if (listed.includes(value)) return [value];
  if (value === undefined) return listed.filter((it) => it === "ON");
  if (listed.includes(undefined)) return [undefined];
  const numbers = listed.filter(isInteger).sort((a, b) => Number(a) - Number(b));
  if (isInteger(value) && numbers.length > 2) {
    const nearest = [
      numbers.findLast((it) => Number(it) < Number(value)),
      numbers.find((it) => Number(it) > Number(value)),
    ];
    return nearest.filter((it) => it !== undefined);
  }
  const [offs, ons] = [listed.filter((it) => isOff(it ?? "")), listed.filter((it) => !isOff(it ?? ""))];
  if (offs.length !== 1 || ons.length !== 1) return listed;
  // Where the empty text is the only false value, the test may be whether the variable is set at all.
  return !isOff(value) ? ons : value === "" || offs[0] !== "" ? offs : listed;
}

function isInteger(value: Value): value is string {
  return /^-?\d+$/.test(value ?? "");
}
