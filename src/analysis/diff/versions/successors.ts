import { groupBy } from "../../../source/group-by.js";
import { meetingOf, placeOf } from "./meeting.js";
import type { Member } from "./version.js";

/** One of the two is undefined for a solution that is new, or whose policy is gone. */
export type Succession = readonly [old: Member | undefined, now: Member | undefined];

/**
 * Each new solution with every old one that it takes the place of: the same image under the same options, whatever its
 * files; or else one with the same init description, or the same policy.
 */
export function successionsOf(old: readonly Member[], now: readonly Member[]): Succession[] {
  const canMeet = meetingOf(
    old.flatMap(({ origins }) => origins),
    now.flatMap(({ origins }) => origins),
  );
  const byPlace = groupBy(
    old.flatMap((member) => member.origins.map((origin) => ({ member, origin }))),
    ({ origin }) => placeOf(origin),
  );
  const [byInit, byPolicy] = [groupBy(old, (it) => it.initPath), groupBy(old, (it) => it.policyPath)];
  const likeliest = (member: Member, candidates: readonly Member[] = [], isOld = false): Member[] => {
    const meeting = candidates.filter((it) =>
      it.origins.some((a) => member.origins.some((b) => (isOld ? canMeet(b, a) : canMeet(a, b)))),
    );
    return meeting.length > 0 ? meeting : [...candidates];
  };
  const predecessorsOf = (member: Member): Member[] => {
    const inPlace = member.origins.flatMap((origin) =>
      (byPlace.get(placeOf(origin)) ?? []).filter((it) => canMeet(it.origin, origin)).map((it) => it.member),
    );
    if (inPlace.length > 0) return [...new Set(inPlace)];
    return likeliest(member, member.initPath === undefined ? undefined : byInit.get(member.initPath));
  };

  const sure = now.map((member) => ({ member, before: predecessorsOf(member) }));
  const continued = new Set(sure.flatMap(({ before }) => before));
  const ended = old.filter((it) => it.isSystem && !continued.has(it));
  const found = sure.map(({ member, before }) => {
    if (before.length > 0) return { member, before };
    const samePolicy = byPolicy.get(member.policyPath) ?? [];
    // A system that was renamed along with its init description may have taken the policy of another.
    const mayHaveSwitched = member.isSystem && samePolicy.length > 0 && !samePolicy.some((it) => ended.includes(it));
    return { member, before: likeliest(member, mayHaveSwitched && ended.length > 0 ? ended : samePolicy) };
  });
  const succeeded = new Set(found.flatMap(({ before }) => before));
  const kept = groupBy(now, ({ policyPath }) => policyPath);
  // What hid a policy may be gone, and must not stand in for it as the predecessor.
  const uncovered = old
    .filter((it) => it.isHidden && !succeeded.has(it))
    .flatMap((it) => likeliest(it, kept.get(it.policyPath), true).map((member): Succession => [it, member]));
  const gone = old.filter((it) => !succeeded.has(it) && !kept.has(it.policyPath));
  const added = found.filter(({ before }) => before.length === 0).map(({ member }) => member);
  const isOne = (some: readonly Member[]): boolean => new Set(some.map(({ policyPath }) => policyPath)).size === 1;
  const isRenamed = isOne(gone) && isOne(added);
  return [
    ...found.flatMap(({ member, before }): Succession[] => {
      const earlier = before.length === 0 && isRenamed ? likeliest(member, gone) : before;
      return earlier.length > 0 ? earlier.map((it) => [it, member]) : [[undefined, member]];
    }),
    ...uncovered,
    ...(isRenamed ? [] : gone.map((it): Succession => [it, undefined])),
  ];
}
