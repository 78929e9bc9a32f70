import { and, is, isOneOf, not } from "../proof/terms/logic.js";
import type { Rewriter } from "../proof/terms/rewrite.js";
import type { Bool, Family, Int } from "../proof/terms/term.js";
import type { Aim } from "./aims.js";
import { World } from "./world.js";

/** What the cells of an aim hold, with some choice of the keys that the message gives. */
export interface Situation {
  readonly demanded: Bool;
  /** An aim is tried once for each of these. */
  readonly exact: string;
  /** A case is kept once for each of these. Counts and stored numbers are not in it, being endless. */
  readonly rough: string;
}

const maxChoices = 50;
const maxStates = 600n;

/** A key that the message gives is each of some that have been used, and one that has not. */
export function situationsOf(
  world: World,
  { cells }: Aim,
  rewriter: Rewriter,
  counters: ReadonlySet<Family>,
): Situation[] {
  const used = new Map<Int, bigint[]>();
  for (const { family, keys } of cells) {
    for (const [at, key] of keys.entries())
      if (rewriter.int(key).kind !== "constant") used.set(key, [...(used.get(key) ?? []), ...world.keysOf(family, at)]);
  }
  let choices = [{ demanded: true as Bool, values: new Map<Int, bigint>() }];
  for (const [key, all] of used) {
    choices = choices.slice(0, maxChoices).flatMap(({ demanded, values }) => [
      ...World.someOf(all).map((it) => ({
        demanded: and(demanded, is(key, it)),
        values: new Map(values).set(key, it),
      })),
      { demanded: and(demanded, not(isOneOf(key, all))), values },
    ]);
  }
  return choices.map(({ demanded, values }) => {
    const held = cells.map(({ family, keys }) => {
      const known = keys
        .map((key) => rewriter.int(key))
        .map((it, at) => (it.kind === "constant" ? it.value : values.get(keys[at] ?? it)));
      const change = world.lastChange(family, known);
      const entries = keys.length > 1 ? world.keysOf(family, 1).length : 0;
      const exact = `${change?.value ?? ""} ${change?.author ?? ""}`;
      const rough = counters.has(family) ? "" : family.domain.size > maxStates ? change?.author : exact;
      // Whether a set holds any entry tells a test of its entries from none.
      return { exact: `${exact} ${entries}`, rough: `${rough ?? ""} ${entries > 0}` };
    });
    return { demanded, exact: held.map((it) => it.exact).join(), rough: held.map((it) => it.rough).join() };
  });
}
