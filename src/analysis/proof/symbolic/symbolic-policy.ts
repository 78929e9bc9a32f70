// Mirrors `emit/module/sections.ts` and `runtime/security/decider.ts`.
import type { ModelCall } from "../../../policy/expression.js";
import type { Arm, Choice, Policy, PolicyObject, Section, Statement } from "../../../policy/ir.js";
import { groupBy } from "../../../source/group-by.js";
import { callsOf, statementsIn } from "../../statements/parts.js";
import { and, join, not, or } from "../terms/logic.js";
import type { Bool } from "../terms/term.js";
import { Evaluator, type Scene } from "./expressions.js";
import { symbolicModels } from "./models/index.js";
import { firstOf, type SymbolicModel } from "./models/model.js";
import type { Pool } from "./store.js";

/** What happens at one statement. The statements before it may deny or fail all the same. */
export interface StatementRun {
  /** The choices around it take its arm. */
  readonly isReached: Bool;
  /** None of its expressions fails. */
  readonly succeeds: Bool;
  /** Of a rule. A choice always does. */
  readonly grants: Bool;
}

export interface Decision {
  readonly granted: Bool;
  /** Nothing denies or fails, though there may be no rule. */
  readonly passes: Bool;
  readonly statements: ReadonlyMap<Statement, StatementRun>;
  /** When each is taken. */
  readonly arms: ReadonlyMap<Arm, Bool>;
}

export function modelOf({ name, runtime }: PolicyObject, calls: readonly ModelCall[], prefix = ""): SymbolicModel {
  const create = runtime && symbolicModels[runtime.className];
  if (runtime !== undefined && create === undefined) throw new Error(`the prover lacks ${runtime.className}`);
  return create?.({ name: prefix + name, config: runtime?.config, calls }) ?? {};
}

/** A policy's decisions as terms. */
export class SymbolicPolicy {
  readonly pools: readonly Pool[];
  readonly #models: ReadonlyMap<string, SymbolicModel>;
  readonly #changing = new Set<Section>();

  /** Two policies in one search keep their states apart by `prefix`. Throws `LimitReached`. */
  constructor({ sections, objects }: Policy, prefix = "") {
    const callsIn = ({ body }: Section): ModelCall[] => [...statementsIn(body)].flatMap(callsOf);
    const calls = groupBy(sections.flatMap(callsIn), ({ site }) => site.object);
    this.#models = new Map(
      [...objects].map(([name, object]) => [name, modelOf(object, calls.get(name) ?? [], prefix)]),
    );
    this.pools = [...this.#models.values()].flatMap(({ pool }) => pool ?? []);
    const changes = (it: Statement): boolean =>
      it.kind === "rule" && this.model(it.site.object).readOnly?.includes(it.call.method) !== true;
    for (const section of sections) if ([...statementsIn(section.body)].some(changes)) this.#changing.add(section);
  }

  readonly model = (object: string): SymbolicModel => this.#models.get(object) ?? {};

  mayChangeState(section: Section): boolean {
    return this.#changing.has(section);
  }

  /** Runs the sections that match an event. The scene's store then holds the changes that a grant makes. */
  decide(sections: readonly Section[], scene: Scene): Decision {
    const decider = new Decider(scene, this.model);
    const bodies = sections.map(({ body }) => decider.evaluate(body, true));
    const passes = bodies.map((body) => body.run());
    const hasRule = bodies.map((body) => body.hasRule);
    const { statements, arms } = decider;
    const all = join("and", passes);
    return { granted: and(all, join("or", hasRule)), passes: all, statements, arms };
  }
}

/** Statements whose expressions have been evaluated. Both members take it that they are reached. */
interface Evaluated {
  readonly hasRule: Bool;
  /** Runs the rules that were put off, and gives when nothing denies or fails. */
  readonly run: () => Bool;
}

class Decider {
  readonly statements = new Map<Statement, StatementRun>();
  readonly arms = new Map<Arm, Bool>();
  readonly #scene: Scene;
  readonly #modelOf: (object: string) => SymbolicModel;

  constructor(scene: Scene, model: (object: string) => SymbolicModel) {
    this.#scene = scene;
    this.#modelOf = model;
  }

  evaluate(body: readonly Statement[], isReached: Bool): Evaluated {
    const all = body.map((statement) => this.#statement(statement, isReached));
    const hasRule = all.map((it) => it.hasRule);
    return {
      hasRule: join("or", hasRule),
      run: () =>
        join(
          "and",
          all.map(({ run }) => run()),
        ),
    };
  }

  #statement(statement: Statement, isReached: Bool): Evaluated {
    const evaluator = new Evaluator(this.#scene, this.#modelOf);
    for (const operand of statement.discarded) evaluator.evaluate(operand);
    if (statement.kind === "choice") return this.#choice(statement, evaluator, isReached);
    let decide: () => Bool;
    if (statement.kind === "check") {
      const condition = evaluator.bool(statement.condition);
      decide = () => condition;
    } else {
      const { site, method } = statement.call;
      const [rule, use] = [this.#modelOf(site.object).rules?.[method], evaluator.use(statement.call, isReached)];
      if (rule === undefined) throw new Error(`the prover lacks the rule ${method}`);
      decide = () => rule(use);
    }
    const run = (): Bool => {
      const [{ succeeds }, grants] = [evaluator, decide()];
      this.statements.set(statement, { isReached, succeeds, grants });
      return and(succeeds, grants);
    };
    return { hasRule: true, run };
  }

  #choice(choice: Choice, evaluator: Evaluator, isReached: Bool): Evaluated {
    const { call, otherwise } = choice;
    const subject = this.#modelOf(call.site.object).choices?.[call.method]?.(evaluator.use(call, false));
    if (subject === undefined) throw new Error(`the prover lacks the choice ${call.method}`);
    const succeeds = and(evaluator.succeeds, subject.isDefined);
    this.statements.set(choice, { isReached, succeeds, grants: true });
    const cases = firstOf(subject.labels).map((isTaken, index) => {
      const arm = choice.arms[index] ?? otherwise;
      if (arm !== undefined) this.arms.set(arm, and(isReached, succeeds, isTaken));
      return { isTaken, ...this.evaluate(arm?.body ?? [], and(isReached, isTaken)) };
    });
    const run = (): Bool => {
      const passes = cases.map((it) => it.run());
      // Arms that end alike share one case, or a search would follow each by itself.
      const alike = [...groupBy(cases.keys(), (index) => passes[index] ?? false)];
      const taken = (indexes: number[]): Bool =>
        join(
          "or",
          indexes.map((index) => cases[index]?.isTaken ?? false),
        );
      const ways = alike.map(([ending, indexes]) => and(ending, alike.length === 1 || taken(indexes)));
      return and(succeeds, join("or", ways));
    };
    const withRule = cases.map(({ isTaken, hasRule }) => or(not(isTaken), hasRule));
    return { hasRule: join("and", withRule), run };
  }
}
