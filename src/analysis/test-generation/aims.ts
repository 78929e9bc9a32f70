import type { Section, Statement } from "../../policy/ir.js";
import { printable } from "../../runtime/printable.js";
import { alone, isRun, passes, runOf } from "../coverage/formulas.js";
import { decisionOf } from "../coverage/reach.js";
import { type EventType, sectionsOf } from "../proof/runs/event-types.js";
import type { EventMove, Runs } from "../proof/runs/runs.js";
import type { Solver } from "../proof/solver/solver.js";
import { Evaluator } from "../proof/symbolic/expressions.js";
import { Store, type Write } from "../proof/symbolic/store.js";
import type { Decision } from "../proof/symbolic/symbolic-policy.js";
import { and, join, not } from "../proof/terms/logic.js";
import { allLeavesOf } from "../proof/terms/rewrite.js";
import type { Bool, Cell, Int, Node } from "../proof/terms/term.js";
import { armsOf, statementsIn } from "../statements/parts.js";
import { quote } from "../statements/quote.js";
import { Boundaries } from "./boundaries.js";

/** Something that a case should show. */
export interface Aim {
  /** The same for each kind of event that has the statement. Undefined for the event as a whole. */
  readonly id: string | undefined;
  readonly title: string | undefined;
  readonly section: Section | undefined;
  readonly formula: Bool;
  /** For when no state of the walk meets the formula. */
  readonly weaker: Bool;
  /** What makes a better case, where it can be had too. */
  readonly wish: Bool;
  /** The state that its statement depends on. It is tried again wherever that differs. */
  readonly cells: readonly Node<Cell>[];
}

/** With more statements for one event, each is tried whatever the others do. */
const maxStatements = 500;
const maxTitle = 40;

/** A piece of the policy, with nothing in it that needs an escape or could open a Ginger tag. */
export function titleOf(text: string): string {
  return printable(
    text
      .replace(/["\\`]+/g, "'")
      .replace(/\{(?=[{%#])/g, "{ ")
      .replace("…", "..."),
  );
}

/** A statement with only the texts of its calls' arguments, as in `door.enter "open"`. */
export function briefly(statement: string): string {
  const brief = statement.replace(/ ?\{(?:"(?:\\.|[^"\\])*"|[^{}"])*\}/g, (given) =>
    (given.match(/"(?:\\.|[^"\\])*"/g) ?? []).map((text) => ` ${text}`).join(""),
  );
  return brief.length > maxTitle ? `${brief.slice(0, maxTitle - 3).trimEnd()}...` : brief;
}

export function cellsIn(terms: readonly (Int | Bool)[]): Node<Cell>[] {
  return [...new Set(terms.flatMap((term) => [...allLeavesOf(term)]))].filter((leaf) => leaf.kind === "cell");
}

/** One kind of event as terms, with all that its cases should show. */
export class Subject {
  readonly id: number;
  readonly type: EventType;
  /** Its guard says only that the parties exist. */
  readonly move: EventMove;
  /** What its rules change. */
  readonly writes: readonly Write[];
  readonly aims: readonly Aim[];
  readonly #runs: Runs;
  readonly #solver: Solver;
  readonly #decision: Decision;

  constructor(runs: Runs, solver: Solver, type: EventType, id: number) {
    this.id = id;
    this.type = type;
    this.#runs = runs;
    this.#solver = solver;
    this.move = runs.move(type, () => true, "any");
    const store = new Store(runs.symbols);
    // The SID of a process that starts has no state yet.
    if (type.kind === "execute" && type.server !== runs.cast.kernel)
      store.write(undefined, [runs.symbols.dst], undefined);
    this.#decision = decisionOf(runs, type, { store, message: this.move.message });
    this.writes = store.writes.filter(({ family }) => family !== undefined);
    const { granted, statements } = this.#decision;
    const whole = { id: undefined, title: undefined, section: undefined, weaker: true, wish: true, cells: [] };
    const own = sectionsOf(type.access).flatMap((section) =>
      [...statementsIn(section.body)].flatMap((it) => (statements.has(it) ? this.#aimsOf(section, it) : [])),
    );
    this.aims = [...own, { ...whole, formula: solver.mayHold(granted) ? granted : true }];
  }

  #aimsOf(section: Section, statement: Statement): Aim[] {
    const [decision, { symbols, symbolic, rulebook }, { message }] = [this.#decision, this.#runs, this.move];
    const { isReached, succeeds, grants } = runOf(decision, statement);
    if (isReached === true && succeeds === true && grants === true && statement.kind === "check") return [];
    const inside = new Set(statementsIn([statement]));
    const passing = (isInside: boolean): Bool => {
      const all = decision.statements.size > maxStatements ? [] : [...decision.statements];
      return join(
        "and",
        all.flatMap(([it, run]) => (it !== statement && inside.has(it) === isInside ? passes(run) : [])),
      );
    };
    const [others, wish] = [and(isReached, passing(false)), passing(true)];
    const single = alone(symbolic, section, statement, { symbols, message });
    const arms = statement.kind === "choice" ? armsOf(statement) : [];
    const taken = arms.map((arm) => decision.arms.get(arm) ?? false);
    const values = statement.kind === "rule" ? single.writes.flatMap(({ value }) => value ?? []) : [];
    const cells = cellsIn([single.succeeds, single.grants, ...taken, ...values]);

    const evaluator = new Evaluator({ store: new Store(symbols), message }, symbolic.model);
    const boundaries = [...new Boundaries(rulebook.policy, evaluator).of(statement)];
    const wanted = [
      ...boundaries.map((it) => ({ ...it, formula: and(succeeds, it.formula) })),
      ...arms.map(({ label }, at) => ({ label: `the arm ${label}`, formula: taken[at] ?? false, decides: true })),
      ...(statement.kind === "choice"
        ? [{ label: "no arm", formula: and(succeeds, not(join("or", taken))), decides: true }]
        : [grants, not(grants)].map((it) => ({ label: undefined, formula: and(succeeds, it), decides: true }))),
      { label: "an expression fails", formula: not(succeeds), decides: true },
    ];
    const text = briefly(quote(statement, 400));
    return wanted.flatMap(({ label, formula, decides }, at): Aim | [] => {
      // The decision should hang on it. Where it never can, the statement is at least run.
      const contexts = [
        () => and(others, decides),
        () => (at < boundaries.length ? others : isRun(decision, statement)),
      ];
      const weaker = and(formula, isReached);
      const context = contexts.find((it) => this.#solver.mayHold(and(formula, it())));
      const title = titleOf(label === undefined ? text : `${text}: ${label}`);
      const id = `${statement.site.index} ${at}`;
      return context === undefined ? [] : { id, title, section, formula: and(formula, context()), weaker, wish, cells };
    });
  }
}
