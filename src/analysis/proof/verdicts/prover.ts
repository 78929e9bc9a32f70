import { eventsOf, type Goal } from "../../../goals/model.js";
import type { Init } from "../../../init/model.js";
import type { Policy, Section } from "../../../policy/ir.js";
import type { SideChannel } from "../../../solution/side-channels.js";
import { Rulebook } from "../../access/rulebook.js";
import { Runs, type RunsOptions } from "../runs/runs.js";
import { limitBehind, LimitReached, withinLimits } from "../solver/budget.js";
import { Solver } from "../solver/solver.js";
import { Finder } from "../traces/finder.js";
import type { Replayer, Trace } from "../traces/replay.js";
import { Flows, type Link } from "./flows.js";
import { endingIn, questionOf } from "./questions.js";

export type Verdict = "proved" | "violated" | "unknown";

export interface Judgement {
  readonly verdict: Verdict;
  readonly trace?: Trace | undefined;
  readonly chain?: readonly Link[];
  /** Why it is unknown, or why a violation has no trace. */
  readonly reason?: string;
  /** What never happens, if it is proved for that alone. */
  readonly emptiness?: string | undefined;
}

/** What `--as-deployed` narrows runs to. */
export interface Deployment {
  readonly init: Init;
  readonly lifeCycles: RunsOptions["lifeCycles"];
  readonly sideChannels: readonly SideChannel[];
}

/** Judges the goals of one solution. */
export class Prover {
  readonly #create: () => Finder;
  #finder: Finder | LimitReached | undefined;
  readonly #sideChannels: readonly SideChannel[];
  readonly #startable = new Map<string, boolean>();
  #flows: Flows | undefined;

  constructor(policy: Policy, goals: readonly Goal[], replayer: Replayer, deployment?: Deployment) {
    const sections = goals
      .flatMap(({ claim }) => eventsOf(claim))
      .map(({ event, selectors, span }): Section => ({ event, selectors, span, body: [], readsMessage: false }));
    const options = { ...deployment, others: [new Rulebook({ ...policy, sections })] };
    this.#create = () => new Finder(new Runs(policy, options), new Solver(), replayer);
    this.#sideChannels = deployment?.sideChannels ?? [];
  }

  async judge(goal: Goal, onProgress?: Finder["onProgress"]): Promise<Judgement> {
    const finder = (this.#finder ??= withinLimits(this.#create));
    if (finder instanceof LimitReached) return { verdict: "unknown", reason: finder.message };
    finder.onProgress = onProgress;
    const judgement = await this.#judgeWith(finder, goal).catch((failure: unknown): Judgement => {
      return { verdict: "unknown", reason: limitBehind(failure).message };
    });
    // A search that ran to its limit leaves many terms behind, which only go with their table.
    if (judgement.verdict === "unknown") this.#finder = this.#flows = undefined;
    return judgement;
  }

  async #judgeWith(finder: Finder, goal: Goal): Promise<Judgement> {
    const { claim, variables } = goal;
    const finding = await (claim.kind === "flow"
      ? (this.#flows ??= new Flows(finder, this.#sideChannels)).find(claim)
      : finder.find(questionOf(finder.runs, variables, claim)));
    const isWanted = "quantifier" in claim && claim.quantifier === "possible";
    if (finding.kind === "unknown") return { verdict: "unknown", reason: finding.reason };
    if (finding.kind === "found")
      return {
        verdict: isWanted ? "proved" : "violated",
        trace: finding.trace,
        ...("chain" in finding && { chain: finding.chain }),
      };
    const absent = await this.#absentClass(finder, goal);
    if (isWanted)
      return {
        verdict: "violated",
        reason: absent ?? `no run has such ${claim.kind === "state" ? "a state" : "an event"}`,
      };
    if (absent !== undefined || claim.kind !== "order") return { verdict: "proved", emptiness: absent };
    const { kind } = await finder.find(
      questionOf(finder.runs, variables, { kind: "event", quantifier: "possible", event: claim.event }),
      false,
    );
    return { verdict: "proved", emptiness: kind === "unreachable" ? "its first event is never granted" : undefined };
  }

  /** A class that the goal takes for granted, and of which there is never a process. */
  async #absentClass(finder: Finder, { claim, variables }: Goal): Promise<string | undefined> {
    const { runs } = finder;
    const [event] = eventsOf(claim);
    const sides = event?.event === "execute" ? [event.selectors.src] : [event?.selectors.src, event?.selectors.dst];
    const classes = [
      ...variables.map(({ className }) => className),
      ...(claim.kind === "flow" ? [claim.from, claim.to] : sides),
    ];
    for (const name of classes) {
      if (name === undefined || name === runs.cast.kernel.className) continue;
      if (!this.#startable.has(name)) {
        const starts = [...runs.changes.values()].filter(
          ({ type }) => type.kind === "execute" && type.server.className === name,
        );
        this.#startable.set(name, (await finder.find(endingIn(runs, starts), false)).kind !== "unreachable");
      }
      if (this.#startable.get(name) === false) return `\`${name}\` is never started`;
    }
    return undefined;
  }
}
