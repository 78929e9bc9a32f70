import { type Condition, type GoalEvent, type GoalVariable, variablesObject } from "../../../goals/model.js";
import { serverSide } from "../../../runtime/security/event.js";
import { clientSide, type EventType } from "../runs/event-types.js";
import type { Runs } from "../runs/runs.js";
import { Evaluator, type Scene } from "../symbolic/expressions.js";
import { literalAt, type SymbolicModel } from "../symbolic/models/model.js";
import { modelOf } from "../symbolic/symbolic-policy.js";
import { and, equal, not, or } from "../terms/logic.js";
import { type Bool, constant, type Leaf } from "../terms/term.js";

const nameKeys = ["interface", "component", "endpoint", "method"] as const;

/** Turns the events and conditions of one goal into terms. */
export class Watcher {
  readonly sids: readonly Leaf[];
  readonly #runs: Runs;
  readonly #variables: readonly GoalVariable[];
  readonly #described: ReadonlySet<string | undefined>;

  constructor(runs: Runs, variables: readonly GoalVariable[]) {
    this.#runs = runs;
    this.#variables = variables;
    this.sids = variables.map(({ className }, index) => runs.sidOf(index, className));
    this.#described = new Set(runs.rulebook.tables.interfaces.flatMap(({ name, methods }) => (methods ? name : [])));
  }

  /** Whether some events of a type have the right names and classes. */
  concerns(event: GoalEvent, type: EventType): boolean {
    const { kind, server, target } = type;
    if (event.event !== kind || (event.isDescribed && !this.#described.has(target.names.interface))) return false;
    if (nameKeys.some((key) => (event.selectors[key] ?? target.names[key]) !== target.names[key])) return false;
    const fits = (side: "src" | "dst", { className }: EventType["server"]): boolean => admits(event, side, className);
    return (
      fits(serverSide(kind), server) && (kind === "security" || type.clients.some((it) => fits(clientSide(kind), it)))
    );
  }

  /** When an event is one of those meant, if it is granted. The scene must still be as before the event. */
  matches(event: GoalEvent | undefined, type: EventType, scene: Scene): Bool {
    if (event === undefined || !this.concerns(event, type)) return false;
    const { symbols, cast } = this.#runs;
    const side = clientSide(type.kind);
    const clients = type.clients.filter(({ className }) => admits(event, side, className));
    const identities = event.parties.map(({ side: at, subject, excludes }) => {
      const sid = typeof subject === "number" ? this.sids[subject] : undefined;
      return sid === undefined || (excludes ? not(equal(symbols[at], sid)) : equal(symbols[at], sid));
    });
    return and(
      clients.length === type.clients.length || cast.has(scene.store, symbols[side], clients),
      ...identities,
      event.condition === undefined || this.holds(event.condition, scene, type),
    );
  }

  /** It is false where it fails, and while a process that it names does not exist. */
  holds({ expression, discarded, objects, variables, readsMessage }: Condition, scene: Scene, type?: EventType): Bool {
    const { symbols, symbolic, cast } = this.#runs;
    if (readsMessage && type?.method === undefined && type?.kind !== "execute") return false;
    const named: SymbolicModel = {
      expressions: { sid: (use) => ({ value: this.sids[literalAt(use, 0)] ?? constant(0), isDefined: true }) },
    };
    const evaluator = new Evaluator(scene, (name) => {
      const own = objects().get(name);
      return name === variablesObject ? named : own ? modelOf(own, []) : symbolic.model(name);
    });
    for (const operand of discarded) evaluator.evaluate(operand);
    const value = evaluator.bool(expression);
    const exist = variables.map((index) => {
      const [sid = cast.kernelSid, className = ""] = [this.sids[index], this.#variables[index]?.className];
      return or(
        cast.has(scene.store, sid, cast.ofClass(className)),
        type?.kind === "execute" && equal(symbols.dst, sid),
      );
    });
    return and(value, evaluator.succeeds, ...exist);
  }
}

function admits({ selectors, parties }: GoalEvent, side: "src" | "dst", className: string): boolean {
  const isExcluded = parties.some((it) => it.excludes && it.side === side && it.subject === className);
  return (selectors[side] ?? className) === className && !isExcluded;
}
