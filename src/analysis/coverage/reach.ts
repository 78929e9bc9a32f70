import type { Section } from "../../policy/ir.js";
import { executeTarget } from "../../runtime/security/targets.js";
import { groupBy } from "../../source/group-by.js";
import { accessOf, routeOf } from "../access/access.js";
import { verdictOf } from "../access/outcomes.js";
import type { Role } from "../proof/runs/cast.js";
import { type EventType, sectionsOf } from "../proof/runs/event-types.js";
import type { EventMove, Runs } from "../proof/runs/runs.js";
import { LimitReached, withinLimits } from "../proof/solver/budget.js";
import type { Solver } from "../proof/solver/solver.js";
import type { Scene } from "../proof/symbolic/expressions.js";
import type { Decision } from "../proof/symbolic/symbolic-policy.js";
import { allLeavesOf } from "../proof/terms/rewrite.js";
import type { Bool } from "../proof/terms/term.js";
import { Finder, type Finding } from "../proof/traces/finder.js";
import type { Replayer } from "../proof/traces/replay.js";
import { endingIn } from "../proof/verdicts/questions.js";

/** Something that may hold of an event and of the state before it. */
export type Wanted = (decision: Decision) => Bool;

export const reachLimits = {
  /** Searches over states for one policy, and those of them that may end undecided. */
  searches: 200,
  undecided: 4,
  /** Kinds of event that one question is about. */
  types: 2000,
};

const unknown: Finding = { kind: "unknown", reason: "a limit was reached" };

/** An event that goes by name fails at the first section that reads its message. */
export function decisionOf(runs: Runs, type: EventType, scene: Scene): Decision {
  if (!type.access.needsMessage) return runs.decide(type, scene);
  const sections = sectionsOf(type.access);
  const reader = sections.findIndex(({ readsMessage }) => readsMessage);
  return { ...runs.symbolic.decide(sections.slice(0, reader), scene), granted: false };
}

/**
 * Whether some run comes to a point in a policy's rules. A class that the policy never starts has processes all the
 * same, as it has in a test: otherwise a policy with no `execute` binding would have no rule left to test.
 */
export class Reach {
  readonly runs: Runs;
  readonly #solver: Solver;
  readonly #finder: Finder;
  readonly #types: ReadonlyMap<Section, readonly { readonly type: EventType }[]>;
  readonly #started: readonly Role[];
  #moves: readonly EventMove[] | undefined;
  #searches = 0;
  #undecided = 0;

  /** `started` are roles that some run is known to start. Throws `LimitReached`. */
  constructor(runs: Runs, solver: Solver, replayer: Pick<Replayer, "replay">, started: readonly Role[] = []) {
    this.#started = started;
    this.runs = runs;
    this.#solver = solver;
    this.#finder = new Finder(runs, solver, replayer);
    const pairs = runs.types.flatMap((type) => sectionsOf(type.access).map((section) => ({ section, type })));
    this.#types = groupBy(pairs, ({ section }) => section);
  }

  /** The questions so far no longer count towards the limits. */
  renew(): void {
    this.#searches = this.#undecided = 0;
  }

  typesOf(section: Section): EventType[] {
    return this.#types.get(section)?.map(({ type }) => type) ?? [];
  }

  /** True only if that is proved. */
  async isImpossible(section: Section, wanted: Wanted): Promise<boolean> {
    const types = this.typesOf(section);
    const stateful: EventMove[] = [];
    for (const type of types.slice(0, reachLimits.types)) {
      let formula = false as Bool;
      const move = this.runs.move(type, (scene) => (formula = wanted(decisionOf(this.runs, type, scene))), "any");
      if (!(await this.#solver.withZ3(() => this.#solver.mayHold(move.guard)))) continue;
      if (![...allLeavesOf(formula)].some(({ kind }) => kind === "cell")) return false;
      stateful.push(move);
    }
    if (types.length > reachLimits.types) return false;
    return stateful.length === 0 || (await this.#find(stateful, false)).kind === "unreachable";
  }

  /** The lines of a test that ends in one of these moves. */
  async testOf(last: readonly EventMove[]): Promise<string[] | undefined> {
    let finding = await this.#find(last, false);
    if (finding.kind === "found" && !finding.trace.isTest) finding = await this.#find(last, true);
    return finding.kind === "found" && finding.trace.isTest ? finding.trace.steps.map(({ text }) => text) : undefined;
  }

  async #find(last: readonly EventMove[], isShown: boolean): Promise<Finding> {
    if (++this.#searches > reachLimits.searches || this.#undecided >= reachLimits.undecided) return unknown;
    const before = (this.#moves ??= [...this.runs.changes.values(), ...(await this.#strays())]);
    const question = withinLimits(() => endingIn(this.runs, last, before));
    const finding = question instanceof LimitReached ? unknown : await this.#finder.find(question, isShown);
    if (finding.kind === "unknown") this.#undecided++;
    return finding;
  }

  /** A denied start, which in a test still gives a process, for each class that has no other. */
  async #strays(): Promise<EventMove[]> {
    const { runs } = this;
    const { kernel, roles } = runs.cast;
    const starts = groupBy(
      [...runs.changes.values()].filter(({ type }) => type.kind === "execute"),
      ({ type }) => type.server,
    );
    const started = new Set([kernel, ...this.#started]);
    const isPlain = ({ type: { access, clients } }: EventMove): boolean =>
      verdictOf(access.outcomes) === "always" && clients.some((it) => started.has(it));
    for (const role of [runs.cast.einit, ...roles]) {
      const own = starts.get(role) ?? [];
      if (started.has(role) || own.length === 0) continue;
      if (own.some(isPlain) || (await this.#finder.find(endingIn(runs, own), false)).kind === "found")
        started.add(role);
    }
    return roles
      .filter((role) => !started.has(role))
      .map((server) => {
        const access = accessOf(runs.rulebook, routeOf("execute", kernel.className, server.className, executeTarget));
        const type = {
          kind: "execute",
          server,
          clients: [kernel],
          target: executeTarget,
          method: undefined,
          access,
        } as const;
        return runs.move(type, () => true, "deny");
      });
  }
}
