import type { ModelCall } from "../../../policy/expression.js";
import { groupBy } from "../../../source/group-by.js";
import type { Access } from "../../access/access.js";
import { sectionsOf } from "../../proof/runs/event-types.js";
import { callsOf, statementsIn } from "../../statements/parts.js";
import { changesState, setsUp } from "../fingerprints.js";
import type { Pair } from "./pairs.js";

/** An object's state is in two parts: which SIDs have some, and what they have. `init` reads only the first. */
export function partsOf(object: string): [holders: string, contents: string] {
  return [`${object} holders`, object];
}

export function partsRead({ site, method }: ModelCall): string[] {
  return partsOf(site.object).slice(0, method === "init" ? 1 : 2);
}

export function partsChanged(call: ModelCall): string[] {
  return changesState(call) ? partsOf(call.site.object).slice(setsUp(call) ? 0 : 1) : [];
}

/** The parts of objects that an event's rules use in either version, and those that they may change. */
export interface Footprint {
  readonly used: ReadonlySet<string>;
  readonly changed: ReadonlySet<string>;
}

const footprints = new WeakMap<Pair, Footprint>();

export function footprintOf(pair: Pair): Footprint {
  const known = footprints.get(pair);
  if (known !== undefined) return known;
  const statements = [pair.before, pair.type.access].flatMap((access: Access) =>
    sectionsOf(access).flatMap(({ body }) => [...statementsIn(body)]),
  );
  const footprint = {
    used: new Set(statements.flatMap(callsOf).flatMap(partsRead)),
    changed: new Set(statements.flatMap((it) => (it.kind === "rule" ? partsChanged(it.call) : []))),
  };
  footprints.set(pair, footprint);
  return footprint;
}

/**
 * The events that the two versions may decide differently once those of `causes` have been: each that uses an object
 * which one of them changes, and so on. Every other object has the same state in both.
 */
export function affectedBy(causes: readonly Pair[], pairs: readonly Pair[]): Set<Pair> {
  const users = groupBy(
    pairs.flatMap((pair) => [...footprintOf(pair).used].map((object) => ({ pair, object }))),
    ({ object }) => object,
  );
  const affected = new Set<Pair>();
  const diverged = new Set(causes.flatMap((pair) => [...footprintOf(pair).changed]));
  for (const object of diverged) {
    for (const { pair } of users.get(object) ?? []) {
      affected.add(pair);
      for (const next of footprintOf(pair).changed) diverged.add(next);
    }
  }
  return affected;
}
