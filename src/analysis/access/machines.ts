import type { ModelCall } from "../../policy/expression.js";
import type { Policy, Section, Statement } from "../../policy/ir.js";
import type { FlowConfig } from "../../runtime/security/models/flow.js";
import { enteredBy, machineOf, reachableStates } from "../statements/flow-machines.js";
import { sideOf, statementsIn } from "../statements/parts.js";
import { formatPattern } from "./scopes.js";

export interface Transition {
  /** Null for the way into the initial state. */
  readonly from: string | null;
  readonly to: string;
  /** The events that have a rule to take it. Another binding may still deny them. */
  readonly events: readonly string[];
}

export interface Machine {
  readonly name: string;
  readonly initial: string;
  /** A state is `reachable` unless the transitions, or the lack of a rule to enter it, rule that out. */
  readonly states: readonly { readonly name: string; readonly reachable: boolean; readonly next: readonly string[] }[];
  readonly transitions: readonly Transition[];
  /** The indexes of the policy's sections that use it. */
  readonly bindings: readonly number[];
}

export function machinesOf(policy: Policy): Machine[] {
  return [...policy.objects.values()].flatMap((object) => {
    const config = machineOf(object);
    if (config === undefined) return [];
    const { states, initial, transitions } = config;
    const moves = new Moves(object.name, config);
    for (const section of policy.sections) moves.add(section);
    const reached = reachableStates(config, (state) => policy.mayLackRules || moves.entered.has(state));
    const nameOf = (state: number): string => states[state] ?? "";
    const nextOf = (state: number): number[] => [...new Set(transitions[state])];
    return {
      name: object.name,
      initial: nameOf(initial),
      states: states.map((name, state) => ({ name, reachable: reached.has(state), next: nextOf(state).map(nameOf) })),
      transitions: [
        { from: null, to: nameOf(initial), events: moves.eventsOf(undefined, initial) },
        ...states.flatMap((from, state) =>
          nextOf(state).map((to) => ({ from, to: nameOf(to), events: moves.eventsOf(state, to) })),
        ),
      ],
      bindings: policy.sections.flatMap(({ body }, index) =>
        [...statementsIn(body)].some(({ site }) => site.object === object.name) ? index : [],
      ),
    };
  });
}

/** A request goes by its method alone. */
function eventNameOf(section: Section): string {
  const { event, selectors } = section;
  if (event === "execute" || selectors.method === undefined) return formatPattern(section);
  return event === "request" ? selectors.method : `${event} ${selectors.method}`;
}

/** The states in which the machines of the event's source and destination may be. */
type Known = Readonly<Record<"src" | "dst", readonly number[]>>;

/** Follows each section's rules on one object, so that `allow` and `choice` tell from where `enter` leads. */
class Moves {
  readonly entered = new Set<number>();
  readonly #object: string;
  readonly #config: FlowConfig;
  readonly #all: readonly number[];
  readonly #events = new Map<string, Set<string>>();

  constructor(object: string, config: FlowConfig) {
    [this.#object, this.#config, this.#all] = [object, config, [...config.states.keys()]];
  }

  eventsOf(from: number | undefined, to: number): string[] {
    return [...(this.#events.get([from, to].join()) ?? [])];
  }

  add(section: Section): void {
    const note = (from: number | undefined, to: number): void => {
      const key = [from, to].join();
      this.#events.set(key, (this.#events.get(key) ?? new Set<string>()).add(eventNameOf(section)));
    };
    this.#follow(section.body, { src: this.#all, dst: this.#all }, false, note);
  }

  /** Returns whether the state may have changed, after which a `choice`, which reads the earlier one, tells nothing. */
  #follow(
    body: readonly Statement[],
    start: Known,
    hasMoved: boolean,
    note: (from: number | undefined, to: number) => void,
  ): boolean {
    const unknown = { src: this.#all, dst: this.#all };
    let [known, isChanged] = [start, hasMoved];
    for (const statement of body) {
      if (statement.kind === "check") continue;
      const { call } = statement;
      const isOwn = call.site.object === this.#object;
      const side = isOwn ? sideOf(call.arguments[0]) : undefined;
      const before = known;
      const within = (test: (state: number) => boolean): Known =>
        side ? { ...before, [side]: before[side].filter(test) } : before;
      if (statement.kind === "choice") {
        const [labels, wasChanged] = [isOwn ? statesIn(call) : [], isChanged];
        for (const [at, arm] of [...statement.arms, statement.otherwise].entries()) {
          const isTaken = (state: number): boolean => labels.indexOf(state) === (arm === statement.otherwise ? -1 : at);
          if (!arm || !this.#follow(arm.body, wasChanged ? before : within(isTaken), wasChanged, note)) continue;
          [known, isChanged] = [unknown, true];
        }
      } else if (isOwn && call.method === "allow") known = within((state) => statesIn(call).includes(state));
      else if (isOwn) {
        const to = enteredBy(call);
        if (to !== undefined) for (const from of side ? before[side] : this.#all) note(from, to);
        else if (call.method !== "fini") note(undefined, this.#config.initial);
        if (to !== undefined) this.entered.add(to);
        // The source may be the destination, so nothing stays known of the other side.
        [known, isChanged] = [side && to !== undefined ? { ...unknown, [side]: [to] } : unknown, true];
      }
    }
    return isChanged;
  }
}

/** The states that `allow` takes, or the labels of a `query`. */
function statesIn({ arguments: given }: ModelCall): readonly number[] {
  const last = given.at(-1);
  return last?.type === "constant" ? (last.value as readonly number[]) : [];
}
