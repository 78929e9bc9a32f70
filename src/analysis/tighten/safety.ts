// Judges the rewritten policy as it is read back, with none of the reasoning that made it.
import type { Policy } from "../../policy/ir.js";
import { mayGrant } from "../access/outcomes.js";
import { Rulebook } from "../access/rulebook.js";
import { formatPattern, type Pattern } from "../access/scopes.js";
import { compareAccesses } from "../diff/accesses.js";
import type { Events } from "./events.js";
import { selectorsOf } from "./patterns.js";

/** Why the new policy may not replace the old one. */
export function objectionTo(old: Events, now: Policy, needs: readonly Pattern[]): string | undefined {
  const changes = compareAccesses(old.policy, now);
  if (changes === undefined) return "it has too many accesses to compare";
  const doubtful = changes.find(({ change }) => change !== "narrower");
  if (doubtful !== undefined) return `it may be wider for \`${doubtful.event}\` of \`${doubtful.server}\``;
  const rulebook = new Rulebook(now);
  for (const { event, selectors } of new Map(needs.map((it) => [formatPattern(it), it])).values()) {
    const lost = old.find({ event, selectors }, (names) => {
      const before = old.outcomes(event, names);
      return mayGrant(before) && before !== rulebook.outcomes(event, names);
    });
    if (lost) return `it would deny \`${formatPattern({ event, selectors: selectorsOf(lost) })}\`, which is needed`;
  }
  return undefined;
}
