// Conditions that decide nothing, and rules that can never grant.
import type { CheckedPolicy } from "../../policy/check-policy.js";
import type { Expression } from "../../policy/expression.js";
import type { Section, Statement } from "../../policy/ir.js";
import { isOutsideType } from "../../policy/models/pred.js";
import { groupBy } from "../../source/group-by.js";
import { inSourceOrder } from "../access/rulebook.js";
import type { Scope } from "../access/scopes.js";
import { LimitReached, withinLimits } from "../proof/solver/budget.js";
import { truthOf } from "../statements/constant-conditions.js";
import { armsOf, callsOf, expressionsOf, operandsOf, statementsIn } from "../statements/parts.js";
import type { Facts } from "./facts.js";
import { type Finding, finding } from "./finding.js";
import { Holdings } from "./holdings.js";
import { constantCondition, type Fault, Inquiry } from "./inquiry.js";
import { Search } from "./search.js";
import { Stages } from "./stages.js";

/** Statements and arms that are judged together. The work on them grows with the square of their number. */
const maxTogether = 100;

/** `faulty` names the objects that have a warning of their own. */
export function conditionFaults(facts: Facts, checked: CheckedPolicy, faulty: ReadonlySet<string>): Finding[] {
  const scopes = facts.scopes.filter((scope) => scope.sections.some(hasCondition) && !facts.denialOf(scope));
  // A variable with no value inside a line may stand for any operand.
  if (scopes.length === 0 || checked.context.text.unsetVariables.some(({ line }) => line === undefined)) return [];
  const found = withinLimits(() => new Conditions(facts, checked, faulty).faultsIn(scopes));
  return found instanceof LimitReached ? scopes.slice(0, 1).map(cutShortAt) : found;
}

function cutShortAt({ sections }: Scope): Finding {
  return finding("check-cut-short", sections[0].span, { code: "never-grants" });
}

function isCondition(statement: Statement): boolean {
  return statement.kind !== "check" || statement.condition.kind !== "literal";
}

function hasCondition({ body }: Section): boolean {
  return body.some(isCondition);
}

function sizeOf(body: readonly Statement[]): number {
  return [...statementsIn(body)].reduce((size, it) => size + 1 + (it.kind === "choice" ? armsOf(it).length : 0), 0);
}

/** It has had a `constant-comparison`. */
function hasMisfit(node: Expression): boolean {
  if (node.kind !== "compare") return operandsOf(node).some(hasMisfit);
  const { operator, left, right } = node;
  return isOutsideType(operator, left, right) || isOutsideType(operator, right, left) || [left, right].some(hasMisfit);
}

/** A comparison of a parameter with a literal, which ranges settle. Large policies have little else. */
function isPlain(node: Expression): boolean {
  if (node.kind === "not") return isPlain(node.operand);
  if (node.kind !== "compare" || node.left.kind !== "read" || node.right.kind !== "literal") return false;
  return node.left.place.steps.every(({ kind }) => kind === "offset");
}

class Conditions {
  readonly #facts: Facts;
  readonly #faulty: ReadonlySet<string>;
  readonly #stages: Stages;
  readonly #search: Search;
  readonly #sizes = new Map<Scope, number>();
  #holdings: Holdings | undefined;
  #writers: readonly Section[] | undefined;

  constructor(facts: Facts, checked: CheckedPolicy, faulty: ReadonlySet<string>) {
    this.#facts = facts;
    this.#faulty = faulty;
    this.#stages = new Stages(checked);
    this.#search = new Search(facts, facts.policy.sites.length);
  }

  faultsIn(scopes: readonly Scope[]): Finding[] {
    const faults: Fault[] = [];
    for (const scope of scopes) {
      for (const fault of this.#inScope(scope)) faults.push(fault);
      if (!this.#search.isCutShort) continue;
      return [...firstCauses(faults), cutShortAt(scope)];
    }
    return firstCauses(faults);
  }

  #inScope(scope: Scope): Fault[] {
    const facts = this.#facts;
    const around = facts.index.covering(scope.event, facts.namesOf(scope)).filter((it) => it !== scope);
    const broader = around.filter((it) => this.#sizeOf(it) > 0);
    const size = broader.reduce((sum, it) => sum + this.#sizeOf(it), this.#sizeOf(scope));
    if (size > 1 && size <= maxTogether) {
      const [own, others] = [[scope], broader].map((it) => it.flatMap(({ sections }) => sections.filter(hasCondition)));
      return this.#inquire(scope, own ?? [], others ?? []);
    }
    return scope.sections.flatMap((section) =>
      section.body.filter(isCondition).flatMap((statement) => {
        if (statement.kind !== "check" || !isPlain(statement.condition))
          return sizeOf([statement]) > maxTogether ? [] : this.#inquire(scope, [{ ...section, body: [statement] }]);
        const truth = truthOf(statement.condition);
        return truth === undefined || this.#isExempt(statement) ? [] : constantCondition(statement, truth);
      }),
    );
  }

  /** Without `broader`, nothing is known of the other rules that the event runs. */
  #inquire(scope: Scope, own: readonly Section[], broader?: readonly Section[]): Fault[] {
    const facts = this.#facts;
    const sections = inSourceOrder([...own, ...(broader ?? [])]);
    const usesState = facts.isComplete && own.some(({ body }) => [...statementsIn(body)].some(isStateful));
    const inquiry = new Inquiry(this.#stages, sections, scope.selectors, {
      search: this.#search,
      holdings: usesState ? (this.#holdings ??= new Holdings(this.#stages, facts.policy.sections)) : undefined,
      isExempt: (statement) => this.#isExempt(statement),
      seesAllChanges: () => facts.isComplete && broader !== undefined && !this.#hasOtherWriter(scope, sections),
    });
    return inquiry.faultsIn(own);
  }

  #isExempt(statement: Statement): boolean {
    return (
      !isCondition(statement) ||
      expressionsOf(statement).some(hasMisfit) ||
      callsOf(statement).some(({ site }) => this.#faulty.has(site.object))
    );
  }

  /** A section that matches only some of the scope's events may change the state between two of these. */
  #hasOtherWriter({ event, selectors }: Scope, sections: readonly Section[]): boolean {
    this.#writers ??= this.#facts.policy.sections.filter((it) => this.#stages.symbolic.mayChangeState(it));
    const own: Readonly<Record<string, string | undefined>> = selectors;
    for (const writer of this.#search.each(this.#writers)) {
      const overlaps = Object.entries(writer.selectors).every(([key, name]) => (own[key] ?? name) === name || !name);
      if (writer.event === event && overlaps && !sections.includes(writer)) return true;
    }
    return this.#search.isCutShort;
  }

  /** Plain grants do not count. */
  #sizeOf(scope: Scope): number {
    const size = this.#sizes.get(scope) ?? sizeOf(scope.sections.flatMap(({ body }) => body.filter(isCondition)));
    this.#sizes.set(scope, size);
    return size;
  }
}

function isStateful(statement: Statement): boolean {
  return callsOf(statement).some(({ method }) => !["match", "select", "setLevel"].includes(method));
}

/** A rule that never runs starves the others of its object, so only the likely causes get a warning. */
function firstCauses(faults: readonly Fault[]): Finding[] {
  return [...groupBy(faults, ({ starved }) => starved)].flatMap(([object, same]) => {
    const causes = object === undefined ? same : same.filter(({ isSwapped }) => isSwapped);
    return (causes.length > 0 ? causes : [same[0]]).map((it) => it.finding);
  });
}
