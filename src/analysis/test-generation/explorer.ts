// Walks forwards through the states of a small world, in which each class has one process. The solver proposes each
// event, and the generated module decides it.
import type { Scope } from "../access/scopes.js";
import type { Role } from "../proof/runs/cast.js";
import type { EventType } from "../proof/runs/event-types.js";
import type { Runs } from "../proof/runs/runs.js";
import type { Solver } from "../proof/solver/solver.js";
import type { Family } from "../proof/terms/term.js";
import { type Aim, cellsIn, Subject } from "./aims.js";
import { eventText, newParty, type Parties, sidesOf, type Values, valuesFor } from "./events.js";
import { Neighbours } from "./neighbours.js";
import type { Oracle } from "./oracle.js";
import { situationsOf } from "./situations.js";
import { rolesOf, typesToTest } from "./subjects.js";
import type { Case, Point } from "./suites.js";
import { World } from "./world.js";

interface Place extends Point {
  readonly world: World;
  readonly oracle: Oracle;
  readonly depth: number;
  /** By their events. */
  readonly tried: Map<string, Place | undefined>;
}

export const explorerLimits = { depth: 130, attempts: 40_000, clients: 6 };

export class Explorer {
  readonly setup: Case[] = [];
  readonly root: Point;
  /** The aims with state that no case has met. */
  readonly missed: readonly { readonly subject: Subject; readonly aim: Aim }[];
  readonly #runs: Runs;
  readonly #solver: Solver;
  readonly #neighbours: Neighbours;
  readonly #counters: ReadonlySet<Family>;
  readonly #places: Place[];
  readonly #met = new Set<string>();
  readonly #surrounded = [new Set<Scope>(), new Set<Scope>()];
  #attempts = 0;

  constructor(runs: Runs, solver: Solver, oracle: Oracle) {
    this.#runs = runs;
    this.#solver = solver;
    this.#neighbours = new Neighbours(runs, rolesOf(runs));
    this.#counters = new Set(runs.symbolic.pools.map(({ taken }) => taken));
    const subjects = typesToTest(runs).map((type, id) => new Subject(runs, solver, type, id));
    const root = this.#startAll(subjects, oracle);
    this.root = root;
    this.#places = [root];
    const all = subjects.flatMap((subject) => subject.aims.map((aim) => ({ subject, aim })));
    const stateful = all.filter(({ aim }) => cellsIn([aim.formula]).length + aim.cells.length > 0);
    for (const place of this.#places) {
      for (const { subject, aim } of place === root ? all : stateful) this.#pursue(place, subject, aim);
      if (this.#attempts > explorerLimits.attempts) break;
    }
    this.missed = stateful.filter(({ subject, aim }) => !this.#met.has(idOf(subject, aim)));
    for (const { subject, aim } of this.missed) this.#pursue(root, subject, { ...aim, formula: aim.weaker });
  }

  /** Starts a process of each class that can be started: the kernel, Einit, and then the others. */
  #startAll(subjects: readonly Subject[], first: Oracle): Place {
    const { cast, symbols } = this.#runs;
    const rank = ({ type: { server, clients } }: Subject): number =>
      server === cast.kernel ? 0 : server === cast.einit ? 1 : clients.includes(cast.einit) ? 2 : 3;
    const starts = subjects.filter(({ type }) => type.kind === "execute").sort((a, b) => rank(a) - rank(b));
    let [world, oracle] = [new World(symbols), first];
    for (let count = -1; count < this.setup.length;) {
      count = this.setup.length;
      for (const subject of starts) {
        const { type, aims } = subject;
        const parent = type.clients.find((it) => it === cast.kernel || world.has(it));
        const whole = aims.at(-1);
        if (world.has(type.server) || parent === undefined || whole === undefined) continue;
        const parties = { client: world.partyOf(parent), server: newParty(this.#runs, world, type) };
        const values = valuesFor(this.#solver, world, subject, parties, whole, true);
        const event = eventText(this.#runs, type, parties, "", true);
        const answer = values && oracle.ask(event, true);
        if (values === undefined || answer?.granted !== true) continue;
        [world, oracle] = [world.after(values.changes, [type.server, parties.server]), answer.next];
        this.setup.push({ event, title: undefined, type });
      }
    }
    return { world, oracle, depth: 0, tried: new Map(), step: undefined, isKept: true, cases: [], next: [] };
  }

  #pursue(place: Place, subject: Subject, aim: Aim): void {
    const { world } = place;
    const { type } = subject;
    const server = type.kind === "execute" ? newParty(this.#runs, world, type) : world.partyOf(type.server);
    const roles = type.clients.slice(0, aim.id === undefined ? 2 : explorerLimits.clients);
    const options = roles.map((role) => ({ role, parties: { client: world.partyOf(role), server } }));
    const [first] = options;
    // A process that no event has started has no state.
    if (first && place.depth === 0 && aim.cells.length > 0) {
      options.push({ ...first, parties: { server, client: World.stray(first.role) } });
      if (type.kind !== "execute")
        options.push({ ...first, parties: { ...first.parties, server: World.stray(type.server) } });
    }
    for (const [at, { role, parties }] of options.entries()) {
      const id = idOf(subject, aim, at);
      const rewriter = world.rewriter(...sidesOf(type, parties));
      for (const { demanded, exact, rough } of situationsOf(world, aim, rewriter, this.#counters)) {
        if (this.#met.has(`${id} in ${exact}`)) continue;
        this.#attempts++;
        const values = valuesFor(this.#solver, world, subject, parties, aim, demanded);
        const isNew = (granted: boolean): boolean => this.#note(`${id} ${granted} in ${rough}`);
        const outcome = values && this.#try(place, { subject, aim, parties, values }, isNew);
        if (values === undefined || outcome === undefined) continue;
        this.#met.add(id).add(`${id} in ${exact}`);
        this.#surround(place, { subject, aim, parties, values }, role, outcome);
      }
    }
  }

  #note(key: string): boolean {
    return this.#met.size < this.#met.add(key).size;
  }

  /** Gives whether the event is granted. One that changes the state leads to a new place. */
  #try(
    place: Place,
    { subject, aim, parties, values }: Attempt,
    isNew: (granted: boolean) => boolean,
  ): boolean | undefined {
    const { type } = subject;
    const mayChange = values.changes.length > 0;
    const plain = eventText(this.#runs, type, parties, values.message);
    const event = eventText(this.#runs, type, parties, values.message, mayChange);
    const answer = place.oracle.ask(event, subject.writes.length > 0);
    if (answer === undefined) return undefined;
    const isKept = isNew(answer.granted);
    if (!answer.granted || !mayChange) {
      const isStray = [parties.client, parties.server].some((it) => place.world.standsIn(it));
      if (isKept)
        this.#keep(place, { event: plain, title: isStray ? `${aim.title ?? ""}, with no state` : aim.title, type });
      return answer.granted;
    }
    let next = place.tried.get(event);
    if (next === undefined) {
      const world = place.world.after(
        values.changes,
        type.kind === "execute" ? [type.server, parties.server] : undefined,
      );
      const step = { event, title: aim.title, type };
      next = {
        world,
        oracle: answer.next,
        depth: place.depth + 1,
        tried: new Map(),
        step,
        isKept,
        cases: [],
        next: [],
      };
      place.tried.set(event, next);
      place.next.push(next);
      if (next.depth <= explorerLimits.depth) this.#places.push(next);
    }
    next.isKept ||= isKept;
    return true;
  }

  #keep(place: Place, found: Case): void {
    if (!place.tried.has(found.event)) place.cases.push(found);
    place.tried.set(found.event, place.tried.get(found.event));
  }

  /** Adds the nearest events that a scope does not match, for its first grant and its first denial. */
  #surround(place: Place, { subject: { type }, aim, values }: Attempt, client: Role, granted: boolean): void {
    const done = this.#surrounded[Number(granted)];
    for (const scope of type.access.scopes) {
      if (done?.has(scope) !== false || !(granted || scope.sections.some((it) => it === aim.section))) continue;
      done.add(scope);
      for (const { type: near, key } of this.#neighbours.of(scope, type, client, granted)) {
        const event = this.#textOf(
          place.world,
          near,
          near.method === type.method && near.kind === type.kind ? values.message : "{}",
        );
        const title = `${near.access.scopes.length === 0 ? "no rule for " : ""}${key === "event" ? "its error" : `another ${key}`}`;
        if (place.oracle.ask(event, false) !== undefined) this.#keep(place, { event, title, type });
      }
    }
  }

  #textOf(world: World, type: EventType, message: string): string {
    const parties = { client: world.partyOf(type.clients[0] ?? type.server), server: world.partyOf(type.server) };
    return eventText(this.#runs, type, parties, message);
  }
}

interface Attempt {
  readonly subject: Subject;
  readonly aim: Aim;
  readonly parties: Parties;
  readonly values: Values;
}

/** An event as a whole is shown with more than one of its clients. */
function idOf(subject: Subject, { id }: Aim, client = 0): string {
  return id ?? `event ${subject.id} ${client}`;
}
