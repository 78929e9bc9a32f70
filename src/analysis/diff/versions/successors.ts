import type { Origin } from "../../../solution/plan.js";
import { groupBy } from "../../../source/group-by.js";
import type { Member } from "./version.js";

/** One of the two is undefined for a solution that is new, or whose policy is gone. */
export type Succession = readonly [old: Member | undefined, now: Member | undefined];

/** Some values of the options give both. */
function canMeet(a: Origin, b: Origin): boolean {
  return a.assumptions.every(({ name, value }) => b.assumptions.every((it) => it.name !== name || it.value === value));
}

/**
 * Each new solution with every old one that it takes the place of: the same image under the same options, whatever its
 * files; or else one with the same init description, or the same policy.
 */
export function successionsOf(old: readonly Member[], now: readonly Member[]): Succession[] {
  const placeOf = ({ folder, target }: Origin): string => `${folder}\0${target}`;
  const byPlace = groupBy(
    old.flatMap((member) => member.origins.map((origin) => ({ member, origin }))),
    ({ origin }) => placeOf(origin),
  );
  const [byInit, byPolicy] = [groupBy(old, (it) => it.initPath), groupBy(old, (it) => it.policyPath)];
  const likeliest = (member: Member, candidates: readonly Member[] = []): Member[] => {
    const meeting = candidates.filter((it) => it.origins.some((a) => member.origins.some((b) => canMeet(a, b))));
    return meeting.length > 0 ? meeting : [...candidates];
  };
  const predecessorsOf = (member: Member): Member[] => {
    const inPlace = member.origins.flatMap((origin) =>
      (byPlace.get(placeOf(origin)) ?? []).filter((it) => canMeet(it.origin, origin)).map((it) => it.member),
    );
    if (inPlace.length > 0) return [...new Set(inPlace)];
    const sameInit = member.initPath === undefined ? undefined : byInit.get(member.initPath);
    return likeliest(member, sameInit ?? byPolicy.get(member.policyPath));
  };

  const found = now.map((member) => ({ member, before: predecessorsOf(member) }));
  const succeeded = new Set(found.flatMap(({ before }) => before));
  const kept = new Set(now.map(({ policyPath }) => policyPath));
  const gone = old.filter((it) => !succeeded.has(it) && !kept.has(it.policyPath));
  const added = found.filter(({ before }) => before.length === 0).map(({ member }) => member);
  const isOne = (some: readonly Member[]): boolean => new Set(some.map(({ policyPath }) => policyPath)).size === 1;
  const isRenamed = isOne(gone) && isOne(added);
  return [
    ...found.flatMap(({ member, before }): Succession[] => {
      const earlier = before.length === 0 && isRenamed ? likeliest(member, gone) : before;
      return earlier.length > 0 ? earlier.map((it) => [it, member]) : [[undefined, member]];
    }),
    ...(isRenamed ? [] : gone.map((it): Succession => [it, undefined])),
  ];
}
