import type { Policy, Statement } from "../../policy/ir.js";
import type { EventKind } from "../../runtime/security/event.js";
import type { Attributes } from "../../runtime/security/selectors.js";
import { mayGrant, Outcome, outcomesOf } from "../access/outcomes.js";
import { Rulebook } from "../access/rulebook.js";
import { type Scope, ScopeIndex } from "../access/scopes.js";

/** What the lints know of one policy. No question takes time that grows with the number of its rules. */
export class Facts extends Rulebook {
  /** There are no rules but those that we see, so the lack of one means something. */
  readonly isComplete: boolean;
  /** The scopes that may grant, and those that always deny. */
  readonly granting: ScopeIndex;
  readonly denying: ScopeIndex;
  readonly #denials = new Map<Scope, Statement | undefined>();

  constructor(policy: Policy, isWhole: boolean) {
    super(policy);
    const [granting, denying] = [
      this.scopes.filter(({ outcomes }) => mayGrant(outcomes)),
      this.scopes.filter(({ outcomes }) => outcomes === Outcome.deny),
    ];
    this.isComplete = isWhole && !policy.mayLackRules;
    this.granting = new ScopeIndex(granting);
    this.denying = new ScopeIndex(denying);
    for (const scope of denying) this.#denials.set(scope, denialIn(scope.sections.flatMap(({ body }) => body)));
  }

  /** A statement that denies every event with these names. */
  denialOver(kind: EventKind, names: Partial<Attributes>): Statement | undefined {
    const [scope] = this.denying.covering(kind, names);
    return scope && this.#denials.get(scope);
  }

  /** A statement that denies every event of the scope. */
  denialOf(scope: Scope): Statement | undefined {
    return this.#denials.size === 0 ? undefined : this.denialOver(scope.event, this.namesOf(scope));
  }

  /** Every event with these names is denied, whatever its other names, and whatever rules we do not see. */
  isRefused(kind: EventKind, names: Partial<Attributes>): boolean {
    if (this.denialOver(kind, names) !== undefined) return true;
    // The second question would do, but the first is usually enough and needs no further index.
    return this.isComplete && !mayGrant(this.outcomes(kind, names)) && !this.granting.mayOverlap(kind, names);
  }
}

export function denialIn(body: readonly Statement[]): Statement | undefined {
  return body.find((statement) => outcomesOf(statement) === Outcome.deny);
}
