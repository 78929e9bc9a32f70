import { and } from "../terms/logic.js";
import { Valuation } from "../terms/rewrite.js";
import type { Bool, Formula, Leaf } from "../terms/term.js";
import { LimitReached, withinLimits } from "./budget.js";
import { type Answer, RangeStage, type Values } from "./range-stage.js";
import { componentsOf, propagate } from "./simplify.js";
import { Texts } from "./texts.js";
import type { Z3Stage } from "./z3.js";

/** Values for the leaves of a formula under which it holds. Each cell counts as a leaf of its own. */
export class Witness extends Valuation {
  readonly values: Values;
  /** By name. One that is not listed may be any string. */
  readonly texts: ReadonlyMap<string, Uint8Array>;

  constructor(values: Values, texts: ReadonlyMap<string, Uint8Array>) {
    super(values);
    this.values = values;
    this.texts = texts;
  }
}

/** Rounds in which one question may learn that some strings do not exist. */
const maxLemmas = 500;
/** Questions that z3 may fail on before it is asked no more: each costs its whole resource limit. */
const maxZ3Failures = 2;
const needsZ3 = new Error("z3 is not loaded yet");

/**
 * Says whether a formula can hold, and with which values. By itself it is synchronous, and leaves undecided what ranges
 * and automata do not settle. Inside `withZ3` that goes to z3.
 */
export class Solver {
  /** Grows with each answer that was `undecided`. */
  undecided = 0;
  readonly #ranges = new RangeStage();
  readonly #texts = new Texts();
  readonly #answers = new Map<Formula, Answer<Witness>>();
  #z3: Z3Stage | undefined;
  #mayUseZ3 = false;
  #z3Failures = 0;

  /** Runs some work, and starts it over if z3 has to be loaded for it. It must do no harm when cut short. */
  async withZ3<T>(work: () => T): Promise<T> {
    this.#z3Failures = 0;
    for (;;) {
      this.#mayUseZ3 = true;
      try {
        return work();
      } catch (failure) {
        if (failure !== needsZ3) throw failure;
      } finally {
        this.#mayUseZ3 = false;
      }
      this.#z3 = await (await import("./z3.js")).loadZ3();
    }
  }

  solve(given: Bool): Answer<Witness> {
    const formula = propagate(given);
    const [values, texts] = [new Map<Leaf, bigint>(), new Map<string, Uint8Array>()];
    let isDecided = true;
    for (const component of typeof formula === "boolean" ? [formula] : componentsOf(formula)) {
      if (component === true) continue;
      const answer = component === false ? "impossible" : this.#solveOnce(component);
      if (answer === "impossible") return answer;
      if (answer === "undecided") isDecided = false;
      else {
        for (const [leaf, value] of answer.values) values.set(leaf, value);
        for (const [name, text] of answer.texts) texts.set(name, text);
      }
    }
    if (!isDecided) this.undecided++;
    return isDecided ? new Witness(values, texts) : "undecided";
  }

  /** False only if it certainly cannot. */
  mayHold(formula: Bool): boolean {
    return this.solve(formula) !== "impossible";
  }

  #solveOnce(formula: Formula): Answer<Witness> {
    const found = this.#answers.get(formula) ?? withinLimits(() => this.#solveWithTexts(formula));
    const answer = found instanceof LimitReached ? "undecided" : found;
    if (answer !== "undecided" || this.#mayUseZ3) this.#answers.set(formula, answer);
    return answer;
  }

  #solveWithTexts(formula: Formula): Answer<Witness> {
    let lemmas: Bool = true;
    for (let round = 0; round < maxLemmas; round++) {
      const values = this.#solveIntegers(and(formula, lemmas));
      if (typeof values === "string") return values;
      const spelling = this.#texts.spell(formula, new Valuation(values));
      if ("texts" in spelling) return new Witness(values, spelling.texts);
      lemmas = and(lemmas, spelling.lemma);
    }
    return "undecided";
  }

  #solveIntegers(formula: Bool): Answer<Values> {
    const quick = this.#ranges.solve(formula);
    if (quick !== "undecided" || !this.#mayUseZ3 || this.#z3Failures >= maxZ3Failures) return quick;
    if (this.#z3 === undefined) throw needsZ3;
    const answer = this.#z3(formula);
    if (answer === "undecided") this.#z3Failures++;
    return answer;
  }
}
