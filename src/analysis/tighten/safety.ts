// Judges the rewritten policy as it is read back, with none of the reasoning that made it.
import type { CheckedPolicy } from "../../policy/check-policy.js";
import { mayGrant } from "../access/outcomes.js";
import { Rulebook } from "../access/rulebook.js";
import { formatPattern, type Pattern } from "../access/scopes.js";
import { comparePolicies } from "../diff/compare.js";
import type { Compile } from "../diff/exact/settle.js";
import { Events } from "./events.js";
import { selectorsOf } from "./patterns.js";

/** Why the new policy may not replace the old one. */
export async function objectionTo(
  previous: CheckedPolicy,
  now: CheckedPolicy,
  needs: readonly Pattern[],
  compile: Compile,
): Promise<string | undefined> {
  const changes = await comparePolicies(previous, now, compile);
  if (changes === undefined) return "it has too many accesses to compare";
  const doubtful = changes.find(({ change }) => change !== "narrower");
  if (doubtful !== undefined) return `it may be wider for \`${doubtful.event}\` of \`${doubtful.server}\``;
  const [old, rulebook] = [new Events(previous.policy, previous.policy.isOpen), new Rulebook(now.policy)];
  for (const { event, selectors } of new Map(needs.map((it) => [formatPattern(it), it])).values()) {
    const lost = old.find({ event, selectors }, (names) => {
      const before = old.outcomes(event, names);
      return mayGrant(before) && before !== rulebook.outcomes(event, names);
    });
    if (lost) return `it would deny \`${formatPattern({ event, selectors: selectorsOf(lost) })}\`, which is needed`;
  }
  return undefined;
}
