import type { Location } from "../../diagnostics/diagnostic.js";
import { locate } from "../../diagnostics/span.js";
import type { Policy, Section, Statement } from "../../policy/ir.js";
import type { DecisionRecord } from "../../runtime/security/audit.js";
import { isBundled } from "../../source/sources.js";
import { mayDeny, mayGrant, outcomesOf } from "../access/outcomes.js";
import { quote } from "../statements/quote.js";
import { formatPattern } from "../access/scopes.js";
import { keyOf } from "../statements/identity.js";
import { armsOf, callsOf, statementsIn } from "../statements/parts.js";

export interface ArmCoverage {
  readonly location: Location;
  readonly label: string;
  taken: number;
}

/** A rule, or a `choice` with its arms. */
export interface StatementCoverage {
  readonly location: Location;
  readonly text: string;
  /** The selectors of its section. */
  readonly binding: string;
  /** It is a rule that grants some events and denies others. An initializer is none: a test cannot start a process twice. */
  readonly isCondition: boolean;
  /** Undefined for a rule. The arms after `_` are left out. */
  readonly arms: readonly ArmCoverage[] | undefined;
  reached: number;
  /** How often it denied, or one of its expressions failed. */
  denied: number;
}

export interface Tally {
  readonly covered: number;
  readonly total: number;
}

export interface CoverageSummary {
  readonly rules: Tally;
  readonly arms: Tally;
  /** The conditions that were seen denying. */
  readonly denials: Tally;
  /** Of the three together, rounded down to a tenth: 100 means that nothing is missing. */
  readonly percent: number;
}

/** Counts what tests reach. A file that several policies include is counted once, over all their tests. */
export class Coverage {
  /** The files that the observed policies are made from. */
  readonly inputs = new Set<string>();
  readonly #statements = new Map<string, StatementCoverage>();

  /** By file, and by position within each. */
  get statements(): StatementCoverage[] {
    return [...this.#statements.values()].sort(({ location: a }, { location: b }) => {
      return Number(a.path > b.path) - Number(a.path < b.path) || a.line - b.line || a.column - b.column;
    });
  }

  /** Returns the listener for the decisions of this policy's module. */
  observe(policy: Policy): (record: DecisionRecord) => void {
    for (const input of policy.inputs) this.inputs.add(input);
    const bySite = new Map<number, StatementCoverage>();
    const byOperand = new Map<number, StatementCoverage>();
    const fallbacks = new Set<number>();
    for (const section of policy.sections) {
      for (const statement of statementsIn(section.body)) {
        const counts = this.#countsOf(policy, section, statement);
        bySite.set(statement.site.index, counts);
        if (statement.kind === "choice" && statement.otherwise) fallbacks.add(statement.site.index);
        for (const { site } of callsOf(statement)) byOperand.set(site.index, counts);
      }
    }
    return ({ calls, reason }) => {
      for (const { site, result, arm } of calls) {
        const counts = result === "failed" ? undefined : bySite.get(site.index);
        if (counts === undefined) continue;
        counts.reached++;
        if (result === "denied") counts.denied++;
        const taken = arm !== undefined && (arm >= 0 || fallbacks.has(site.index)) ? counts.arms?.at(arm) : undefined;
        if (taken !== undefined) taken.taken++;
      }
      if (reason.kind !== "expression-failed") return;
      const failed = bySite.get(reason.site.index) ?? byOperand.get(reason.site.index);
      if (failed === undefined) return;
      failed.reached++;
      failed.denied++;
    };
  }

  #countsOf({ objects }: Policy, section: Section, statement: Statement): StatementCoverage {
    const { span, object, method } = statement.site;
    const isInitializer = objects.get(object)?.initializers.includes(method) === true;
    const outcomes = outcomesOf(statement);
    const arms = statement.kind === "choice" ? armsOf(statement) : undefined;
    const counts = this.#statements.get(keyOf(span)) ?? {
      location: locate(span),
      text: quote(statement),
      binding: formatPattern(section),
      isCondition: arms === undefined && !isInitializer && mayGrant(outcomes) && mayDeny(outcomes),
      arms: arms?.map(({ label, span: at }) => ({ location: locate(at), label, taken: 0 })),
      reached: 0,
      denied: 0,
    };
    if (!isBundled(counts.location.path)) this.#statements.set(keyOf(span), counts);
    return counts;
  }
}

export function summarize(statements: readonly StatementCoverage[]): CoverageSummary {
  const tally = (counts: readonly number[]): Tally => ({
    covered: counts.filter(Boolean).length,
    total: counts.length,
  });
  const rules = statements.flatMap(({ arms, reached }) => (arms ? [] : reached));
  const arms = statements.flatMap((it) => it.arms?.map(({ taken }) => taken) ?? []);
  const denials = statements.flatMap(({ isCondition, denied }) => (isCondition ? denied : []));
  const { covered, total } = tally([...rules, ...arms, ...denials]);
  const percent = total === 0 ? 100 : Math.floor((1000 * covered) / total) / 10;
  return { rules: tally(rules), arms: tally(arms), denials: tally(denials), percent };
}
