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

/** What a test can show of a statement: that it is reached, that it denies, or that the arm with this index is taken. */
export type Item = "reached" | "denied" | number;

/** A statement in one of the policies that include its file. */
export interface Use {
  readonly policy: Policy;
  readonly section: Section;
  readonly statement: Statement;
}

/** A rule, or a `choice` with its arms. */
export interface StatementCoverage {
  readonly location: Location;
  readonly text: string;
  /** The selectors of its section. */
  readonly binding: string;
  /** It is a rule that grants some events and denies others. An initializer is none: a test cannot start a process twice. */
  isCondition: boolean;
  /** Undefined for a rule. The arms after `_` are left out. */
  readonly arms: readonly ArmCoverage[] | undefined;
  /** What no test has shown, and the prover has shown that no run can. It does not count. */
  readonly impossible: Set<Item>;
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
  /** How many rules, arms and denials are in none of those, being impossible. */
  readonly impossible: number;
  /** Of the three together, rounded down to a tenth: 100 means that nothing is missing. */
  readonly percent: number;
}

/** Counts what tests reach. A file that several policies include is counted once, over all their tests. */
export class Coverage {
  /** The files that the observed policies are made from. */
  readonly inputs = new Set<string>();
  readonly #statements = new Map<string, StatementCoverage>();
  readonly #uses = new Map<StatementCoverage, Use[]>();

  /** By file, and by position within each. */
  get statements(): StatementCoverage[] {
    return [...this.#statements.values()].sort(({ location: a }, { location: b }) => {
      return Number(a.path > b.path) - Number(a.path < b.path) || a.line - b.line || a.column - b.column;
    });
  }

  usesOf(statement: StatementCoverage): readonly Use[] {
    return this.#uses.get(statement) ?? [];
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
        this.#uses.set(counts, [...this.usesOf(counts), { policy, section, statement }]);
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
    // Variables can give a choice other arms, and make a rule a condition in only some of its policies.
    const key = JSON.stringify([keyOf(span), arms?.map(({ label }) => label)]);
    const counts = this.#statements.get(key) ?? {
      location: locate(span),
      text: quote(statement),
      binding: formatPattern(section),
      isCondition: false,
      arms: arms?.map(({ label, span: at }) => ({ location: locate(at), label, taken: 0 })),
      impossible: new Set<Item>(),
      reached: 0,
      denied: 0,
    };
    counts.isCondition ||= arms === undefined && !isInitializer && mayGrant(outcomes) && mayDeny(outcomes);
    if (!isBundled(counts.location.path)) this.#statements.set(key, counts);
    return counts;
  }
}

export function summarize(statements: readonly StatementCoverage[]): CoverageSummary {
  const tally = (counts: readonly number[]): Tally => ({
    covered: counts.filter(Boolean).length,
    total: counts.length,
  });
  const rules = statements.flatMap((it) => (it.arms || it.impossible.has("reached") ? [] : it.reached));
  const arms = statements.flatMap(
    (it) => it.arms?.flatMap(({ taken }, index) => (it.impossible.has(index) ? [] : taken)) ?? [],
  );
  const denials = statements.flatMap((it) => (it.isCondition && !it.impossible.has("denied") ? it.denied : []));
  const { covered, total } = tally([...rules, ...arms, ...denials]);
  const percent = total === 0 ? 100 : Math.floor((1000 * covered) / total) / 10;
  const impossible = statements.reduce((sum, it) => sum + it.impossible.size, 0);
  return { rules: tally(rules), arms: tally(arms), denials: tally(denials), impossible, percent };
}
