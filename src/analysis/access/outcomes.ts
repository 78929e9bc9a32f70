import type { Statement } from "../../policy/ir.js";
import { callCanFail, canFail, truthOf } from "../statements/constant-conditions.js";
import { armsOf, expressionsOf } from "../statements/parts.js";

/**
 * The ways in which some statements may end, as a set of bits. It holds every way that is possible, and perhaps
 * more: so whatever it lacks cannot happen, and nothing else may be concluded from it.
 */
export type Outcomes = number;

/** No rule runs; some rule runs and all grant; a rule denies or an expression fails. */
export const Outcome = { none: 1, grant: 2, deny: 4 } as const;

export type Verdict = "always" | "conditional" | "never";

const alwaysGranting = new Set(["setLevel", "restart"]);

export function mayGrant(outcomes: Outcomes): boolean {
  return (outcomes & Outcome.grant) !== 0;
}

export function mayDeny(outcomes: Outcomes): boolean {
  return (outcomes & Outcome.deny) !== 0;
}

export function verdictOf(outcomes: Outcomes): Verdict {
  return outcomes === Outcome.grant ? "always" : mayGrant(outcomes) ? "conditional" : "never";
}

/** Of two sets of statements that both run. */
export function both(a: Outcomes, b: Outcomes): Outcomes {
  const passes = a !== Outcome.deny && b !== Outcome.deny;
  return (a & b & Outcome.none) | ((a | b) & (passes ? Outcome.grant | Outcome.deny : Outcome.deny));
}

/** Of statements whose selectors cannot be decided: they can deny, but not grant. */
export function tentatively(outcomes: Outcomes): Outcomes {
  return (outcomes & Outcome.deny) | (outcomes === Outcome.deny ? 0 : Outcome.none);
}

export function outcomesOfBody(body: readonly Statement[]): Outcomes {
  return body.reduce<Outcomes>((all, statement) => both(all, outcomesOf(statement)), Outcome.none);
}

export function outcomesOf(statement: Statement): Outcomes {
  return ownOutcomes(statement) | (expressionsOf(statement).some(canFail) ? Outcome.deny : 0);
}

function ownOutcomes(statement: Statement): Outcomes {
  switch (statement.kind) {
    case "check": {
      const truth = truthOf(statement.condition);
      return (truth === false ? 0 : Outcome.grant) | (truth === true ? 0 : Outcome.deny);
    }
    case "rule":
      return alwaysGranting.has(statement.call.method) ? Outcome.grant : Outcome.grant | Outcome.deny;
    case "choice":
      return armsOf(statement).reduce(
        (all, { body }) => all | outcomesOfBody(body),
        (statement.otherwise ? 0 : Outcome.none) | (callCanFail(statement.call) ? Outcome.deny : 0),
      );
  }
}
