import { limitBehind, LimitReached } from "../../proof/solver/budget.js";
import { Solver } from "../../proof/solver/solver.js";
import { Finder, type Finding } from "../../proof/traces/finder.js";
import type { Trace } from "../../proof/traces/replay.js";
import { endingIn } from "../../proof/verdicts/questions.js";
import type { Pair } from "./pairs.js";
import type { PairedMove, Product } from "./product.js";
import type { Replaying } from "./replay-both.js";

/** Whether the new version grants some event of a kind that the old one denies. */
export type Answer =
  | { readonly change: "wider"; readonly example: Trace; readonly why?: string }
  | { readonly change: "changed"; readonly why: string }
  | { readonly change: "no wider" };

/** Searches for one comparison, and those among them whose trace is made easy to read. */
const maxQuestions = 3000;
const maxTidied = 40;

const unconfirmed: Replaying = { replay: () => ({ steps: [], isTest: false }) };

/** Asks the prover about two policies. */
export class Examiner {
  readonly #product: Product;
  readonly #lacksRules: boolean;
  readonly #confirming: Finder;
  /** For what the modules cannot confirm, or need not. */
  readonly #guessing: Finder;
  #questions = 0;
  #shown = 0;

  /** With `lacksRules`, both policies have rules that are not in sight. */
  constructor(product: Product, replayer: Replaying, lacksRules: boolean) {
    const solver = new Solver();
    this.#product = product;
    this.#lacksRules = lacksRules;
    this.#confirming = new Finder(product.runs, solver, replayer);
    this.#guessing = new Finder(product.runs, solver, unconfirmed);
  }

  async isWider(pairs: readonly Pair[]): Promise<Answer> {
    const product = this.#product;
    const last = (): PairedMove[] => product.onlyNew(pairs, "seen", []);
    const direct = await this.#find(this.#confirming, last, () => product.background("seen"));
    if (direct.kind !== "unreachable") return answerOf(direct);

    // An event that was refused can be tried again with success. That is no widening, so its own refusals are left out.
    const isRetry = ({ pair: { type, label } }: PairedMove): boolean =>
      pairs.some((it) => it.label === label && it.type.kind === type.kind && it.type.server === type.server);
    const refusals = (): PairedMove[] => product.refusals.filter((move) => !isRetry(move));
    const afterRefusal = await this.#find(
      this.#confirming,
      () => (refusals().length > 0 ? product.onlyNew(pairs, "seen", refusals()) : []),
      () => [...product.background("seen"), ...refusals()],
    );
    if (afterRefusal.kind !== "unreachable")
      return answerOf(afterRefusal, "an event that is now denied would have closed it");
    if (!this.#lacksRules) return { change: "no wider" };

    const helped = await this.#find(
      this.#guessing,
      () => (["seen", "helped"] as const).flatMap((reading) => product.onlyNew(pairs, reading, refusals())),
      () => [...product.background("helped"), ...refusals()],
    );
    return helped.kind === "unreachable"
      ? { change: "no wider" }
      : { change: "changed", why: "rules that only the SDK has may let it through" };
  }

  /** False only if the old version grants none of these events that the new one denies. */
  async mayBeNarrower(pairs: readonly Pair[], { afterRefusals = false } = {}): Promise<boolean> {
    const product = this.#product;
    const last = (): PairedMove[] => pairs.map((pair) => product.onlyOld(pair));
    const before = (): PairedMove[] => [...product.background("seen"), ...(afterRefusals ? product.refusals : [])];
    const { kind } = await this.#find(this.#guessing, last, before);
    return kind !== "unreachable";
  }

  async #find(finder: Finder, last: () => PairedMove[], before: () => readonly PairedMove[]): Promise<Finding> {
    try {
      const possible = last().filter(({ guard }) => guard !== false);
      if (possible.length === 0) return { kind: "unreachable" };
      if (++this.#questions > maxQuestions) throw new LimitReached("too many accesses have changed to examine each");
      const isShown = finder === this.#confirming && this.#shown < maxTidied;
      const finding = await finder.find(endingIn(finder.runs, possible, before()), isShown);
      if (isShown && finding.kind === "found") this.#shown++;
      return finding;
    } catch (failure) {
      return { kind: "unknown", reason: limitBehind(failure).message };
    }
  }
}

function answerOf(finding: Exclude<Finding, { kind: "unreachable" }>, why?: string): Answer {
  if (finding.kind === "unknown") return { change: "changed", why: finding.reason };
  return { change: "wider", example: finding.trace, ...(why !== undefined && { why }) };
}
