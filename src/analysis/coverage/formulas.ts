// What the lints, coverage and generated tests all ask of the prover's view of a statement.
import type { Section, Statement } from "../../policy/ir.js";
import type { SymbolicMessage } from "../proof/symbolic/message.js";
import { Store, type Write } from "../proof/symbolic/store.js";
import type { Decision, StatementRun, SymbolicPolicy } from "../proof/symbolic/symbolic-policy.js";
import { and, join, not, or } from "../proof/terms/logic.js";
import type { Symbols } from "../proof/terms/symbols.js";
import type { Bool } from "../proof/terms/term.js";

const absent: StatementRun = { isReached: false, succeeds: true, grants: true };

export function runOf({ statements }: Decision, statement: Statement): StatementRun {
  return statements.get(statement) ?? absent;
}

/** The statement does not stand in the event's way. */
export function passes({ isReached, succeeds, grants }: StatementRun): Bool {
  return or(not(isReached), and(succeeds, grants));
}

/** When the module records a statement: a failure ends the decision, and no other rule then counts as called. */
export function isRun(decision: Decision, statement: Statement): Bool {
  const { isReached, succeeds } = runOf(decision, statement);
  const [before, after] = [new Array<Bool>(), new Array<Bool>()];
  for (const [other, run] of decision.statements) {
    if (other === statement || run.succeeds === true) continue;
    (other.site.index < statement.site.index ? before : after).push(or(not(run.isReached), run.succeeds));
  }
  return and(isReached, join("and", before), statement.kind === "choice" || or(not(succeeds), join("and", after)));
}

export interface Alone extends StatementRun {
  readonly writes: readonly Write[];
}

/** A statement as if it were its section's only one, so that its terms are about the state just before it. */
export function alone(
  symbolic: SymbolicPolicy,
  section: Section,
  statement: Statement,
  { symbols, message }: { readonly symbols: Symbols; readonly message: SymbolicMessage },
): Alone {
  const store = new Store(symbols);
  const decision = symbolic.decide([{ ...section, body: [statement] }], { store, message });
  return { ...runOf(decision, statement), writes: store.writes };
}
