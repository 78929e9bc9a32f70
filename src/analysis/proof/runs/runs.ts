import type { Init } from "../../../init/model.js";
import type { TaskLifeCycle } from "../../../kernel/options.js";
import type { Policy } from "../../../policy/ir.js";
import { variantOf } from "../../../policy/message-type.js";
import { serverSide } from "../../../runtime/security/event.js";
import { mayGrant } from "../../access/outcomes.js";
import { Rulebook } from "../../access/rulebook.js";
import type { Move, System } from "../search/system.js";
import type { Scene } from "../symbolic/expressions.js";
import { SymbolicMessage } from "../symbolic/message.js";
import { type Pool, Store } from "../symbolic/store.js";
import { type Decision, SymbolicPolicy } from "../symbolic/symbolic-policy.js";
import { select } from "../terms/integers.js";
import { and, equal, is, not } from "../terms/logic.js";
import { Symbols } from "../terms/symbols.js";
import { type Bool, constant, type Leaf } from "../terms/term.js";
import { Cast, hasStarted } from "./cast.js";
import { clientSide, type EventType, eventTypesOf, sectionsOf } from "./event-types.js";

export interface EventMove extends Move {
  readonly kind: "event";
  readonly type: EventType;
  readonly message: SymbolicMessage;
  /** What the module must say when the event is replayed. */
  readonly expected: "grant" | "deny" | "any";
}

/** With `end`, the process or resource `dst` is gone. With `look`, nothing happens but that the state is noted. */
export type RunMove = EventMove | (Move & { readonly kind: "end" | "look" });

export interface RunsOptions {
  /** Keep to this init description's tasks and channels. */
  readonly init?: Init | undefined;
  /** Which of those tasks may start again, or are started by another. */
  readonly lifeCycles?: ReadonlyMap<string, TaskLifeCycle> | undefined;
  /** More selectors whose events must be told apart: those of goals, or of another policy. */
  readonly others?: readonly Rulebook[] | undefined;
  /** Those of another policy whose state the moves keep. */
  readonly pools?: readonly Pool[] | undefined;
}

/** The runs of one policy, as moves. Its constructor may throw `LimitReached`. */
export class Runs {
  readonly symbols = new Symbols();
  readonly rulebook: Rulebook;
  readonly symbolic: SymbolicPolicy;
  readonly cast: Cast;
  readonly end: RunMove;
  readonly #rulebooks: readonly Rulebook[];
  readonly #pools: readonly Pool[];
  #types: readonly EventType[] | undefined;
  #grantable: readonly EventType[] | undefined;
  #changes: ReadonlyMap<EventType, EventMove> | undefined;

  constructor(policy: Policy, { init, lifeCycles, others = [], pools = [] }: RunsOptions = {}) {
    this.rulebook = new Rulebook(policy);
    this.#rulebooks = [this.rulebook, ...others];
    this.symbolic = new SymbolicPolicy(policy);
    this.cast = new Cast(policy, this.symbols, init, lifeCycles);
    this.#pools = [...this.symbolic.pools, ...pools];
    this.end = this.#endMove();
  }

  /** With those that are never granted. */
  get types(): readonly EventType[] {
    return (this.#types ??= eventTypesOf(this.rulebook, this.cast, this.#rulebooks.slice(1)));
  }

  get grantable(): readonly EventType[] {
    return (this.#grantable ??= this.types.filter(({ access }) => mayGrant(access.outcomes) && !access.needsMessage));
  }

  /** The granted events that may change the state. Others never help a run along. */
  get changes(): ReadonlyMap<EventType, EventMove> {
    const changes = ({ kind, access }: EventType): boolean =>
      kind === "execute" ||
      access.scopes.some(({ sections }) => sections.some((it) => this.symbolic.mayChangeState(it)));
    return (this.#changes ??= new Map(
      this.grantable
        .filter(changes)
        .map((type) => [type, this.move(type, (scene) => this.decide(type, scene).granted)]),
    ));
  }

  /** What depends on the state before the event must be read from the scene before this is called. */
  decide({ access }: EventType, scene: Scene): Decision {
    const decision = this.symbolic.decide(sectionsOf(access), scene);
    return access.needsMessage ? { ...decision, granted: false } : decision;
  }

  /** An event between processes that exist. `happen` writes its changes to the scene, and gives when it counts. */
  move(type: EventType, happen: (scene: Scene) => Bool, expected: EventMove["expected"] = "grant"): EventMove {
    const { symbols, cast } = this;
    const { kind, server, clients, method } = type;
    const [store, message] = [new Store(symbols), new SymbolicMessage(symbols, method?.[variantOf(kind)])];
    const isBirth = kind === "execute" && server !== cast.kernel;
    const exists = and(
      kind === "security" || cast.takesPart(store, symbols[clientSide(kind)], clients),
      isBirth
        ? and(not(equal(symbols.dst, cast.kernelSid)), is(store.read(cast.cells, [symbols.dst]), 0))
        : cast.takesPart(store, symbols[serverSide(kind)], [server]),
      kind !== "execute" || this.#isDue(type, store),
    );
    // A resource may have had the SID until now.
    if (isBirth) store.release(symbols.dst, this.#pools);
    const counts = happen({ store, message });
    if (isBirth) store.write(cast.cells, [symbols.dst], constant(server.number));
    if (kind === "execute" && server.started) store.write(server.started, [], constant(1));
    const guard = and(exists, counts, message.consistency());
    return { kind: "event", type, message, expected, guard, writes: store.writes, isFree: kind === "execute" };
  }

  /** Whether some selector gives this name. */
  mentions(name: string): boolean {
    return this.#rulebooks.some(({ scopes }) =>
      scopes.some(({ selectors }) => Object.values(selectors).includes(name)),
    );
  }

  /** The SID of the process that is named at this place in the list given to `system`. */
  sidOf(index: number, className: string): Leaf {
    return className === this.cast.kernel.className ? this.cast.kernelSid : this.symbols.entity(index + 1);
  }

  /** Adds the ends of processes and resources. `named` gives the class of each process that the moves single out. */
  system(moves: readonly RunMove[], named: readonly string[] = []): System<RunMove> {
    const { symbols, cast } = this;
    const keepToClass = (move: RunMove): RunMove => {
      if (move.kind !== "event" || move.type.kind !== "execute") return move;
      const others = named.flatMap((it, index) => (it === move.type.server.className ? [] : symbols.entity(index + 1)));
      return { ...move, guard: and(move.guard, ...others.map((sid) => not(equal(symbols.dst, sid)))) };
    };
    const values = new Set(cast.roles.map(({ number }) => BigInt(number)));
    return {
      symbols,
      moves: [...moves.map(keepToClass), this.end].filter(({ guard }) => guard !== false),
      named: [cast.kernelSid, ...named.map((_, index) => symbols.entity(index + 1))],
      pools: this.#pools,
      unique: cast.isDeployed ? { family: cast.cells, values } : undefined,
    };
  }

  /** As deployed, a task starts only while it has not, and Einit after the kernel if the policy lets that start. */
  #isDue({ server }: EventType, store: Store): Bool {
    const { kernel, einit } = this.cast;
    const waits =
      server === einit &&
      this.cast.isDeployed &&
      this.grantable.some((it) => it.kind === "execute" && it.server === kernel);
    return and(not(hasStarted(store, server)), !waits || hasStarted(store, kernel));
  }

  #endMove(): RunMove {
    const { symbols, cast } = this;
    const store = new Store(symbols);
    const role = store.read(cast.cells, [symbols.dst]);
    for (const { number, started, lifeCycle } of cast.roles) {
      const mayStartAgain = lifeCycle?.onDemand === true || lifeCycle?.restart !== undefined;
      if (started && mayStartAgain) store.write(started, [], undefined, is(role, number));
    }
    store.release(symbols.dst, this.#pools);
    store.write(cast.cells, [symbols.dst], select(is(role, 0), constant(0), constant(cast.ended)));
    const guard = not(equal(symbols.dst, cast.kernelSid));
    return { kind: "end", guard, writes: store.writes, isFree: true };
  }
}
