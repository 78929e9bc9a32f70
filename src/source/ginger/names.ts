import { didYouMean } from "../../diagnostics/message.js";
import type { Span } from "../../diagnostics/span.js";
import { unknown } from "../../diagnostics/suggest.js";
import { builtIns } from "./built-ins/tables.js";
import type { Run } from "./run.js";
import { Scopes } from "./scopes.js";
import { type Callable, callOf, is, type Value } from "./values.js";

const replacements: Readonly<Record<string, string>> = {
  range: "write the list out",
  join: 'use a loop, with `{{ loop.last ? "" : "," }}`',
  count: "write `length`",
  string: "write `str`",
  safe: "write `raw`",
  items: "loop over the dictionary itself, with `for key, value in`",
  defined: "test the variable itself",
};

/** What a name means: what the template set, else a function of Ginger's, else a definition. */
export class Names {
  readonly scopes: Scopes;
  readonly #run: Run;
  readonly #definitions: ReadonlyMap<string, Value>;
  readonly #evaluate: Value;

  /** `evaluate` is the function `eval`. */
  constructor(run: Run, definitions: ReadonlyMap<string, Value>, evaluate: Value) {
    this.scopes = new Scopes(run);
    this.#run = run;
    this.#definitions = definitions;
    this.#evaluate = evaluate;
  }

  /** `mayBeFunction` in an argument or an assignment, where a template may well mean one of Ginger's. */
  variable(name: string, span: Span, mayBeFunction: boolean): Value {
    const run = this.#run;
    const set = this.scopes.find(name);
    if (set !== undefined) return set;
    const isOmitted = this.scopes.isOmitted(name);
    const missing: Value = { kind: "undefined", name, of: isOmitted ? "argument" : "variable", span };
    const defined = this.#definitions.get(name);
    const builtIn = this.#builtIn(name);
    if (builtIn !== undefined) {
      if (defined === undefined && !isOmitted && mayBeFunction) return builtIn;
      const problem = `\`${name}\` is one of Ginger's functions, and hides a variable that the template has not set`;
      return run.differ(builtIn, defined ?? missing, [problem, "give the variable another name"]);
    }
    if (defined === undefined) {
      run.open.consult(name, span);
      return missing;
    }
    if (!isOmitted) return defined;
    return run.differ(defined, missing, [
      `in Ginger, the omitted argument \`${name}\` has the value of the definition`,
    ]);
  }

  /** A function that the template or Ginger defines. */
  own(name: string): Callable | undefined {
    return callOf(this.scopes.find(name) ?? null) ?? callOf(this.#builtIn(name) ?? null);
  }

  /** For a call or a filter. */
  callee(name: string): Callable {
    const run = this.#run;
    const own = this.own(name);
    if (own !== undefined) {
      this.override(name);
      return own;
    }
    if (name === "escaped") run.fail("the function `escaped` is not supported", "a policy is not HTML");
    const { functions, ginger } = builtIns();
    const macros = (): string[] => [...this.scopes.entries()].flatMap(([key, it]) => (is(it, "function") ? key : []));
    const call =
      functions.get(name) ??
      this.#unknown("macro or filter", name, [...macros(), ...ginger.keys(), ...functions.keys()]);
    run.notGinger(`\`${name}\``, replacements[name]);
    return call;
  }

  /** For what follows `is`. */
  test(name: string): Callable {
    const own = this.own(`is_${name}`);
    if (own !== undefined) return own;
    const { tests, ginger } = builtIns();
    const call = tests.get(name) ?? this.#unknown("test", name, tests.keys());
    this.#run.notGinger(`\`is ${name}\``, ginger.has(name) ? `write \`a | ${name}\`` : replacements[name]);
    return call;
  }

  /** Gives the template's own function of this name. If it set the name to another value, Ginger can call nothing. */
  override(name: string): Callable | undefined {
    const set = this.scopes.find(name);
    if (set !== undefined && !is(set, "function")) {
      this.#run.notGinger(`this while a variable hides the function \`${name}\``, "give the variable another name");
    }
    return callOf(set ?? null);
  }

  #builtIn(name: string): Value | undefined {
    return name === "eval" ? this.#evaluate : builtIns().ginger.get(name);
  }

  #unknown(what: string, name: string, known: Iterable<string>): never {
    return this.#run.fail(`unknown ${what} \`${name}\``, didYouMean(unknown(name, known)));
  }
}
