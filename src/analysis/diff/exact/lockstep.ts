import type { Section, Statement } from "../../../policy/ir.js";
import { groupBy } from "../../../source/group-by.js";
import { remembered } from "../../../source/remembered.js";
import type { Access } from "../../access/access.js";
import { mayGrant } from "../../access/outcomes.js";
import { sectionsOf } from "../../proof/runs/event-types.js";
import { callsOf, statementsIn } from "../../statements/parts.js";
import { changesState, poolOf, ruleCallsIn } from "../fingerprints.js";
import type { Side } from "../side.js";
import { footprintOf, partsChanged, partsOf, partsRead } from "./divergence.js";
import type { Pair } from "./pairs.js";

function partsIn(statement: Statement): string[] {
  return [...statementsIn([statement])].flatMap(callsOf).flatMap(partsRead);
}

function objectsRuledBy(statement: Statement): string[] {
  return ruleCallsIn(statement).map(({ site }) => site.object);
}

function bodyOf(access: Access): Statement[] {
  return sectionsOf(access).flatMap(({ body }) => body);
}

/** The statements under each of their keys, in order. */
function byEach(body: readonly Statement[], keysOf: (statement: Statement) => string[]): Map<string, Statement[]> {
  const groups = new Map<string, Statement[]>();
  for (const statement of body)
    for (const key of new Set(keysOf(statement))) remembered(groups, key, () => []).push(statement);
  return groups;
}

function printOf({ prints }: Side, body: readonly Statement[] = []): string {
  return body.map((it) => prints.ofStatement(it)).join();
}

/**
 * The parts of objects that have the same state in both versions for as long as both grant every event. A statement that both
 * have, and that uses only those, decides alike. The search could not see that by itself, since it does not follow how two
 * counts or two sets relate.
 */
export class Lockstep {
  readonly #old: Side;
  readonly #now: Side;
  readonly #apart = new Set<string>();
  /** For each object, those whose changes depend on it. */
  readonly #followers: ReadonlyMap<string, readonly { readonly follower: string }[]>;

  constructor(old: Side, now: Side, pairs: readonly Pair[]) {
    [this.#old, this.#now] = [old, now];
    for (const [name, before] of old.policy.objects) {
      const after = now.policy.objects.get(name);
      const [holders, contents] = partsOf(name);
      if (after === undefined || poolOf(before) !== poolOf(after)) this.#apart.add(holders);
      if (after === undefined || old.prints.ofConfig(before) !== now.prints.ofConfig(after)) this.#apart.add(contents);
    }
    const links: { leader: string; follower: string }[] = [];
    for (const pair of pairs.filter(
      ({ before, type }) => mayGrant(before.outcomes) && mayGrant(type.access.outcomes),
    )) {
      const { changed } = footprintOf(pair);
      if (changed.size === 0) continue;
      const changers = [pair.before, pair.type.access].map((access) =>
        byEach(bodyOf(access), (it) => ruleCallsIn(it).flatMap(partsChanged)),
      );
      for (const follower of changed) {
        const [before, after] = changers.map((it) => it.get(follower));
        if (printOf(old, before) !== printOf(now, after)) this.#apart.add(follower);
        for (const leader of after?.flatMap(partsIn) ?? []) links.push({ leader, follower });
      }
    }
    this.#followers = groupBy(links, ({ leader }) => leader);
  }

  /** The objects that may differ, once the old version alone has granted some events of `refused`. */
  apartAfter(refused: readonly Pair[]): ReadonlySet<string> {
    const apart = new Set([...this.#apart, ...refused.flatMap((pair) => [...footprintOf(pair).changed])]);
    for (const leader of apart) for (const { follower } of this.#followers.get(leader) ?? []) apart.add(follower);
    return apart;
  }

  /** The old version's sections without the statements that pass whenever the new version grants the event. */
  inDoubt({ before, type }: Pair, apart: ReadonlySet<string>): Section[] {
    const body = bodyOf(before);
    const after = bodyOf(type.access);
    const kept = new Set(after.map((it) => this.#now.prints.ofStatement(it)));
    const changed = new Set(
      [...body, ...after]
        .flatMap(ruleCallsIn)
        .filter(changesState)
        .map(({ site }) => site.object),
    );
    // Rules see the changes of those before them, so an object's rules pass alike only if they stand in the same order.
    const [oldRules, rules] = [byEach(body, objectsRuledBy), byEach(after, objectsRuledBy)];
    const tangled = new Set(
      [...changed].filter((it) => printOf(this.#old, oldRules.get(it)) !== printOf(this.#now, rules.get(it))),
    );
    const passing = new Set(
      body.filter((it) => kept.has(this.#old.prints.ofStatement(it)) && !partsIn(it).some((part) => apart.has(part))),
    );
    for (let size = -1; size !== passing.size;) {
      size = passing.size;
      for (const it of body)
        if (!passing.has(it)) for (const object of objectsRuledBy(it)) if (changed.has(object)) tangled.add(object);
      for (const it of passing) if (objectsRuledBy(it).some((object) => tangled.has(object))) passing.delete(it);
    }
    return sectionsOf(before).map((section) => ({ ...section, body: section.body.filter((it) => !passing.has(it)) }));
  }
}
