import type { Span } from "../../diagnostics/span.js";
import { hasUnsetVariable } from "../../diagnostics/stand-in.js";
import type { Automaton } from "../../runtime/security/models/regex.js";
import { limits } from "../../source/limits.js";
import { giveUp, type Typer } from "../typer.js";
import { buildAutomaton, TooLarge } from "./automaton.js";
import { type ParsedRegex, parseRegex, RegexFault } from "./parse.js";

interface Compiled extends Omit<ParsedRegex, "pattern"> {
  readonly automaton: Automaton;
}

/** Compiles the patterns of one policy, each once, out of one budget. */
export class Patterns {
  static readonly #ofPolicy = new WeakMap<Typer, Patterns>();
  readonly #typer: Typer;
  /** Undefined for one that was refused, which is one fault wherever it is used. */
  readonly #known = new Map<string, Compiled | undefined>();
  #budget: number = limits.regexWork;

  private constructor(typer: Typer) {
    this.#typer = typer;
  }

  /** A policy has one typer, however many Regex objects it has. */
  static of(typer: Typer): Patterns {
    const patterns = this.#ofPolicy.get(typer) ?? new Patterns(typer);
    this.#ofPolicy.set(typer, patterns);
    return patterns;
  }

  compile(source: string, span: Span): Automaton {
    if (!this.#known.has(source)) {
      this.#known.set(source, undefined);
      this.#known.set(source, this.#build(source, span));
    }
    const { automaton, anchor, habits } = this.#known.get(source) ?? giveUp();
    const { reporter } = this.#typer;
    if (anchor !== undefined) reporter.report("regex-anchor", span, { character: anchor });
    // What the rest of the pattern means depends on the variable's value.
    if (hasUnsetVariable(source)) return automaton;
    for (const habit of habits) reporter.report("regex-habit", span, habit);
    if (automaton.accepting.length === 0 && habits.length === 0) reporter.report("regex-empty", span, {});
    return automaton;
  }

  #build(source: string, span: Span): Compiled {
    const typer = this.#typer;
    if (source.length > limits.regexLength)
      typer.reject("limit-exceeded", span, { what: "the length of this pattern", limit: limits.regexLength });
    try {
      const { pattern, ...remarks } = parseRegex(source);
      // The policy is refused already.
      if (this.#budget < 0) giveUp();
      let free = Math.min(source.length, limits.regexFreeLength) * limits.regexFreeWork;
      const automaton = buildAutomaton(pattern, (work) => {
        if ((free -= work) >= 0) return;
        this.#budget += free;
        free = 0;
        if (this.#budget < 0) throw new TooLarge("the work of building this policy's patterns", limits.regexWork);
      });
      return { automaton, ...remarks };
    } catch (failure) {
      if (failure instanceof TooLarge)
        typer.reject("limit-exceeded", span, { what: failure.message, limit: failure.limit });
      if (failure instanceof RegexFault)
        typer.reject("bad-regex", span, { problem: failure.message, position: failure.offset + 1, hint: failure.hint });
      throw failure;
    }
  }
}
