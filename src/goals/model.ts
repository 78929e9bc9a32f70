// Checked security goals.
import type { Span } from "../diagnostics/span.js";
import type { BooleanExpression, Expression } from "../policy/expression.js";
import type { PolicyObject, Selectors } from "../policy/ir.js";
import type { EventKind } from "../runtime/security/event.js";
import type { Quantifier } from "../syntax/goals/ast.js";

/** The object whose expression `sid` gives a variable's SID, from the variable's index. No policy can name it. */
export const variablesObject = "";

export interface Condition {
  readonly expression: BooleanExpression;
  /** Operands whose value is not used. They may still fail. */
  readonly discarded: readonly Expression[];
  /** The objects that it has of its own, and not from the policy. */
  readonly objects: () => ReadonlyMap<string, PolicyObject>;
  /** The indexes of the variables that it names. */
  readonly variables: readonly number[];
  readonly readsMessage: boolean;
}

/** One `src` or `dst` selector. */
export interface PartyTest {
  readonly side: "src" | "dst";
  readonly excludes: boolean;
  /** A class's name, or a variable's index. */
  readonly subject: string | number;
}

export interface GoalEvent {
  readonly event: EventKind;
  /** With the class of a variable in its place, and without what is excluded. */
  readonly selectors: Selectors;
  readonly parties: readonly PartyTest[];
  /** Its method is one that an interface describes, and not a namesake on an opaque endpoint. */
  readonly isDescribed: boolean;
  readonly condition: Condition | undefined;
  readonly span: Span;
}

export interface FlowClaim {
  readonly kind: "flow";
  readonly from: string;
  readonly to: string;
  readonly through: readonly string[];
}

export type Claim =
  | { readonly kind: "event"; readonly quantifier: Quantifier; readonly event: GoalEvent }
  | { readonly kind: "state"; readonly quantifier: Quantifier; readonly condition: Condition }
  | {
      readonly kind: "order";
      readonly event: GoalEvent;
      readonly after: GoalEvent;
      readonly until: GoalEvent | undefined;
    }
  | FlowClaim;

export interface GoalVariable {
  readonly name: string;
  readonly className: string;
  readonly span: Span;
}

export interface Goal {
  readonly name: string;
  readonly span: Span;
  readonly variables: readonly GoalVariable[];
  readonly claim: Claim;
}

export function eventsOf(claim: Claim): GoalEvent[] {
  if (claim.kind === "order") return [claim.event, claim.after, ...(claim.until ? [claim.until] : [])];
  return claim.kind === "event" ? [claim.event] : [];
}
