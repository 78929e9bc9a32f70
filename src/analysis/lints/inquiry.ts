import { placeOf } from "../../diagnostics/span.js";
import type { Expression } from "../../policy/expression.js";
import type { Choice, Section, Selectors, Statement } from "../../policy/ir.js";
import { alone, passes, runOf } from "../coverage/formulas.js";
import { Solver } from "../proof/solver/solver.js";
import { Evaluator } from "../proof/symbolic/expressions.js";
import { Store } from "../proof/symbolic/store.js";
import type { Decision, SymbolicPolicy } from "../proof/symbolic/symbolic-policy.js";
import { and, join, not } from "../proof/terms/logic.js";
import { allLeavesOf, leavesOf } from "../proof/terms/rewrite.js";
import type { Bool } from "../proof/terms/term.js";
import { callsOf, operandsOf, sideOf, statementsIn } from "../statements/parts.js";
import { type Finding, finding } from "./finding.js";
import type { Holdings } from "./holdings.js";
import type { Search } from "./search.js";
import type { Stage, Stages } from "./stages.js";
import { labelsOf } from "./unreachable-rule.js";

export interface Fault {
  readonly finding: Finding;
  /** The object that never has the state which the statement needs. */
  readonly starved?: string | undefined;
  /** It would have, for the event's other party. */
  readonly isSwapped?: boolean;
}

interface Surroundings {
  readonly search: Search;
  readonly holdings: Holdings | undefined;
  /** It is plain, or has a warning from elsewhere. */
  readonly isExempt: (statement: Statement) => boolean;
  /** No rule but those of the sections can change the state while the event is decided. */
  readonly seesAllChanges: () => boolean;
}

/** The steps that a question costs when the solver gives it up. */
const undecidedSteps = 1000;

export function constantCondition({ site }: Statement, grants: boolean, isPart = false): Fault {
  const value = isPart ? grants : grants !== (site.method === "deny");
  const args = { value, grants: isPart ? undefined : grants };
  return {
    finding: { ...finding("constant-condition", site.span, args, JSON.stringify(args)), isIdle: isPart || grants },
  };
}

/** Asks the solver about some sections that all match one event. An undecided question gives no warning. */
export class Inquiry {
  readonly #symbolic: SymbolicPolicy;
  readonly #stage: Stage;
  readonly #sections: readonly Section[];
  readonly #selectors: Selectors;
  readonly #around: Surroundings;
  readonly #solver = new Solver();
  #together: Decision | undefined;

  constructor(stages: Stages, sections: readonly Section[], selectors: Selectors, around: Surroundings) {
    this.#symbolic = stages.symbolic;
    this.#stage = stages.of(sections);
    this.#sections = sections;
    this.#selectors = selectors;
    this.#around = around;
  }

  get #decision(): Decision {
    const { symbols, message } = this.#stage;
    return (this.#together ??= this.#symbolic.decide(this.#sections, { store: new Store(symbols), message }));
  }

  /** Each statement of `own` is held against those of the other sections, and those before it. */
  faultsIn(own: readonly Section[]): Fault[] {
    const faults: Fault[] = [];
    const before = this.#sections.flatMap((it) => (own.includes(it) ? [] : [...statementsIn(it.body)]));
    for (const section of own) {
      for (const statement of statementsIn(section.body)) {
        const isJudged = !this.#around.isExempt(statement);
        const fault = isJudged ? (this.#byItself(section, statement) ?? this.#after(before, statement)) : undefined;
        if (fault !== undefined) faults.push(fault);
        else if (isJudged && statement.kind === "choice") faults.push(...this.#shadowedArms(statement));
        before.push(statement);
      }
    }
    return faults;
  }

  #byItself(section: Section, statement: Statement): Fault | undefined {
    const { succeeds, grants } = alone(this.#symbolic, section, statement, this.#stage);
    const isCheck = statement.kind === "check";
    const never = (cause: "fails" | "itself"): Fault => ({
      finding: finding("never-grants", statement.site.span, { cause }),
    });
    if (this.#isImpossible(succeeds)) return never("fails");
    if (this.#isImpossible(and(succeeds, grants)))
      return isCheck ? constantCondition(statement, false) : never("itself");
    const starved = this.#starved(statement, and(succeeds, grants), false);
    if (starved !== undefined || !isCheck) return starved;
    // One that can fail for some messages still tells them apart, as by the active member of a union.
    if (leavesOf(succeeds).some(({ kind }) => kind !== "cell")) return this.#constantPart(statement, true);
    const denies = and(succeeds, not(grants));
    // One that can fail in some states denies there, as for a process with no table.
    if (this.#isImpossible(denies))
      return this.#isImpossible(not(succeeds))
        ? constantCondition(statement, true)
        : this.#constantPart(statement, true);
    return this.#starved(statement, denies, true) ?? this.#constantPart(statement);
  }

  /** Whether no process of the event's classes can be in a state in which the formula holds. */
  #starved(statement: Statement, formula: Bool, grants: boolean): Fault | undefined {
    const { src, dst } = this.#selectors;
    if (!this.#around.holdings || !this.#isImpossible(formula, this.#selectors)) return undefined;
    const calls = callsOf(statement).filter(({ method }) => method !== "match");
    const sides = new Set(calls.flatMap((call) => call.arguments.flatMap((it) => sideOf(it) ?? [])));
    const [side] = sides.size === 1 ? sides : [];
    const isSwapped =
      sides.size > 0 && !this.#isImpossible(formula, { ...(dst && { src: dst }), ...(src && { dst: src }) });
    const object = calls[0]?.site.object ?? "";
    const state = { object, side, className: side && this.#selectors[side], isSwapped };
    const { span } = statement.site;
    const found = grants
      ? finding("constant-condition", span, { value: statement.site.method !== "deny", grants, state })
      : finding("never-grants", span, { cause: "state", state });
    return { finding: { ...found, isIdle: true }, starved: object, isSwapped };
  }

  /** A single comparison is left alone: `0 <= x && x <= 9` is a fair way to write a range. */
  #constantPart(statement: Statement, mayFail = false): Fault | undefined {
    const { symbols, message } = this.#stage;
    const evaluator = new Evaluator({ store: new Store(symbols), message }, this.#symbolic.model);
    const visit = (node: Expression): boolean | undefined => {
      const operands = operandsOf(node);
      const inner = operands.map(visit).find((it) => it !== undefined);
      if (inner !== undefined || (node.kind !== "all" && node.kind !== "any")) return inner;
      const isFixed = (it: Bool): boolean => typeof it === "boolean";
      if (operands.length < 2 || node.operands.some((it) => isFixed(evaluator.bool(it)))) return undefined;
      const [formula, value] = [evaluator.bool(node), node.kind === "any"];
      return this.#isImpossible(value ? not(formula) : formula) ? value : undefined;
    };
    // Unless it may fail, the condition as a whole has been looked at.
    const parts = statement.kind === "check" ? operandsOf(statement.condition) : [];
    const value = (mayFail && statement.kind === "check" ? [statement.condition] : parts)
      .map(visit)
      .find((it) => it !== undefined);
    return value === undefined ? undefined : constantCondition(statement, value, true);
  }

  #after(before: readonly Statement[], statement: Statement): Fault | undefined {
    if (before.length === 0) return undefined;
    const { isReached, succeeds, grants } = runOf(this.#decision, statement);
    const earlier = before.map((it) => passes(runOf(this.#decision, it)));
    const [context, own] = [and(isReached, join("and", earlier)), and(succeeds, grants)];
    if (!this.#isImpossible(and(context, own)) || this.#isImpossible(context)) return undefined;
    const usesState = statement.kind === "rule" || [...allLeavesOf(and(context, own))].some((it) => it.kind === "cell");
    if (usesState && !this.#around.seesAllChanges()) return undefined;
    // The rule that changed the state for it is not among the formulas: its change is in the statement's own.
    const sameObject = before.findLast(({ kind, site }) => kind === "rule" && site.object === statement.site.object);
    const isAlone = this.#isImpossible(and(isReached, own));
    const rival = isAlone
      ? sameObject
      : before.find((_, at) => this.#isImpossible(and(isReached, earlier[at] ?? true, own)));
    const cause = isAlone && !rival ? "arm" : "rules";
    return {
      finding: finding("never-grants", statement.site.span, { cause, place: rival && placeOf(rival.site.span) }),
    };
  }

  /** An arm that repeats a label has its warning already. */
  #shadowedArms(choice: Choice): Fault[] {
    const labels = labelsOf(choice);
    if (choice.call.method !== "select" || this.#isImpossible(runOf(this.#decision, choice).isReached)) return [];
    return choice.arms
      .filter(
        (arm, at) => labels.indexOf(labels[at]) === at && this.#isImpossible(this.#decision.arms.get(arm) ?? true),
      )
      .map(({ span }) => finding("unreachable-rule", span, { cause: "pattern", place: "" }))
      .map((found) => ({ finding: { ...found, isIdle: true } }));
  }

  /** With selectors, only the states that their classes can be in count. */
  #isImpossible(formula: Bool, selectors?: Selectors): boolean {
    const { search, holdings } = this.#around;
    if (typeof formula === "boolean") return !formula;
    // A fact about one number holds for some of its values.
    if (formula.kind === "in" && formula.term.kind === "variable" && !formula.term.about) return false;
    if (!search.step()) return false;
    const known = (selectors && holdings?.about(formula, selectors, this.#stage.symbols)) ?? true;
    const answer = this.#solver.solve(and(formula, known));
    if (answer === "undecided") search.step(undecidedSteps);
    return answer === "impossible";
  }
}
