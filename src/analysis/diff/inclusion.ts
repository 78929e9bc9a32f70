// Proofs that one list of statements grants no more than another, given the same state and the same changes to it.
import type { Choice, Statement } from "../../policy/ir.js";
import { mayDeny, mayGrant, Outcome, outcomesOf, outcomesOfBody } from "../access/outcomes.js";
import type { Cases, Fingerprints } from "./fingerprints.js";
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

/** Patterns are compared each with each, so a proof is not tried past this many pairs. */
const maxPairs = 250_000;

type Printed<T> = readonly [Fingerprints, T];

/** Of two choices on one subject: whether the claim holds of each pair of arms that one event can take. */
function holdsInEveryArm(
  claim: Claim,
  [innerPrints, inner]: Printed<Choice>,
  [prints, outer]: Printed<Choice>,
): boolean {
  const [a, b] = [innerPrints.ofCases(inner), prints.ofCases(outer)];
  if (a.subject !== b.subject || (a.mayOverlap && a.arms.size * b.arms.size > maxPairs)) return false;
  return labelPairs(a, b).every(([own, other]) => {
    const statements = a.arms.get(own) ?? inner.otherwise?.body ?? [];
    const others = b.arms.get(other) ?? outer.otherwise?.body ?? [];
    return (
      outcomesOfBody(statements) === Outcome.deny ||
      claim({ prints: innerPrints, statements }, { prints, statements: others })
    );
  });
}

/** The labels that one event may take in each of two choices. A label that a choice lacks stands for its `_`. */
function labelPairs(a: Cases, b: Cases): (readonly [unknown, unknown])[] {
  const otherwise = Symbol();
  if (!a.mayOverlap) return [...new Set([...a.arms.keys(), ...b.arms.keys(), otherwise])].map((it) => [it, it]);
  const ranksOf = ({ arms }: Cases): Map<unknown, number> =>
    new Map([...arms.keys(), otherwise].map((label, rank) => [label, rank]));
  const [inA, inB] = [ranksOf(a), ranksOf(b)];
  // The text matches both labels, so neither choice can have passed over the one that the other took.
  return [...inA].flatMap(([own, ownRank]) =>
    [...inB]
      .filter(([other, rank]) => (inA.get(other) ?? Infinity) >= ownRank && (inB.get(own) ?? Infinity) >= rank)
      .map(([other]) => [own, other] as const),
  );
}

function allowsFewerStates([innerPrints, inner]: Printed<Statement>, [prints, outer]: Printed<Statement>): boolean {
  const [a, b] = [innerPrints.ofAllowed(inner), prints.ofAllowed(outer)];
  return a?.list !== undefined && a.subject === b?.subject && a.list.every((state) => b.list?.includes(state));
}

/** The statements of `from` that `other` does not have. */
function lacking(from: Body, other: Body): Statement[] {
  const ids = new Set(other.statements.map((it) => other.prints.ofStatement(it)));
  return from.statements.filter((it) => !ids.has(from.prints.ofStatement(it)));
}

function formulasIn({ prints, statements }: Body): Formula[] {
  return statements.flatMap((it) => (it.kind === "check" ? conjunctsOf(formulaOf(prints, it.condition)) : []));
}
