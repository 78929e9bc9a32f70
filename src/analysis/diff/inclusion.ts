// Proofs that one list of statements grants no more than another, given the same state and the same changes to it.
import type { Choice, Statement } from "../../policy/ir.js";
import { mayDeny, mayGrant, Outcome, outcomesOf, outcomesOfBody } from "../outcomes.js";
import type { Fingerprints } from "./fingerprints.js";
import { conjunctsOf, type Formula, formulaOf, implies } from "./implication.js";

/** Statements that all run for one event. */
export interface Body {
  readonly prints: Fingerprints;
  readonly statements: readonly Statement[];
}

type Claim = (inner: Body, outer: Body) => boolean;

/** True only if `outer` denies nothing that `inner` lets pass. */
export function deniesNoMore(inner: Body, outer: Body): boolean {
  const own = lacking(inner, outer);
  const checks: Statement[] = [];
  for (const demand of lacking(outer, inner).filter((it) => mayDeny(outcomesOf(it)))) {
    if (demand.discarded.length > 0) return false;
    const meets = (it: Statement): boolean =>
      it.kind === "choice" && demand.kind === "choice"
        ? holdsInEveryArm(deniesNoMore, [inner.prints, it], [outer.prints, demand])
        : allowsFewerStates([inner.prints, it], [outer.prints, demand]);
    if (demand.kind === "check") checks.push(demand);
    else if (!own.some(meets)) return false;
  }
  return implies(formulasIn(inner), formulasIn({ ...outer, statements: checks }));
}

/** True only if `outer` runs some rule whenever `inner` grants. */
export function hasRuleWhenGranted(inner: Body, outer: Body): boolean {
  if ((outcomesOfBody(outer.statements) & Outcome.none) === 0) return true;
  const choices = lacking(outer, inner).filter((it) => it.kind === "choice");
  return lacking(inner, outer).every(
    (it) =>
      !mayGrant(outcomesOf(it)) ||
      (it.kind === "choice" &&
        choices.some((other) => holdsInEveryArm(hasRuleWhenGranted, [inner.prints, it], [outer.prints, other]))),
  );
}

type Printed<T> = readonly [Fingerprints, T];

/** Of two choices on one subject: whether the claim holds of each pair of arms that one event can take. */
function holdsInEveryArm(
  claim: Claim,
  [innerPrints, inner]: Printed<Choice>,
  [prints, outer]: Printed<Choice>,
): boolean {
  const [a, b] = [innerPrints.ofCases(inner), prints.ofCases(outer)];
  if (a.subject !== b.subject) return false;
  const otherwise = Symbol();
  return [...new Set([...a.arms.keys(), ...b.arms.keys()]), otherwise].every((label) => {
    const statements = a.arms.get(label) ?? inner.otherwise?.body ?? [];
    const others = b.arms.get(label) ?? outer.otherwise?.body ?? [];
    return (
      outcomesOfBody(statements) === Outcome.deny ||
      claim({ prints: innerPrints, statements }, { prints, statements: others })
    );
  });
}

function allowsFewerStates([innerPrints, inner]: Printed<Statement>, [prints, outer]: Printed<Statement>): boolean {
  const [a, b] = [innerPrints.ofAllowed(inner), prints.ofAllowed(outer)];
  return a !== undefined && a.subject === b?.subject && a.states.every((state) => b.states.includes(state));
}

/** The statements of `from` that `other` does not have. */
function lacking(from: Body, other: Body): Statement[] {
  const ids = new Set(other.statements.map((it) => other.prints.ofStatement(it)));
  return from.statements.filter((it) => !ids.has(from.prints.ofStatement(it)));
}

function formulasIn({ prints, statements }: Body): Formula[] {
  return statements.flatMap((it) => (it.kind === "check" ? conjunctsOf(formulaOf(prints, it.condition)) : []));
}
