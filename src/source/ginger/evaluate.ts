import { invoke } from "./built-ins/define.js";
import { evaluateChain, type Operands } from "./chains.js";
import type { Names } from "./names.js";
import { calculate, numberValue } from "./numbers.js";
import { itemOf, lookUp, sliceOf } from "./parts.js";
import type { Run } from "./run.js";
import type { Argument, Body, Expression, Step } from "./syntax/ast.js";
import {
  type Callable,
  callable,
  callOf,
  type Given,
  isNothing,
  isTrue,
  list,
  mismatch,
  sortedBy,
  textOf,
  type Value,
} from "./values.js";

const falseToCMake = /^(?:0|off|no|false)$/i;

/** What is done with a value: only its truth is tested, or it is handed on and so may be a function. */
type Use = "tested" | "passed" | "other";

export interface Statements {
  /** Gives the value of the last statement. */
  execute(body: Body): Value;
  /** Whether any expression of the templates read so far can print, set or throw. */
  hasEffects(): boolean;
}

/** Gives the values of expressions. */
export class Evaluator implements Operands {
  readonly run: Run;
  readonly names: Names;
  readonly #statements: Statements;

  constructor(run: Run, names: Names, statements: Statements) {
    this.run = run;
    this.names = names;
    this.#statements = statements;
  }

  valueOf(node: Expression, use: Use = "other"): Value {
    const { run } = this;
    run.at = node.span;
    run.step();
    const value = run.nested(() => this.#evaluate(node, use));
    run.at = node.span;
    return value;
  }

  holds(node: Expression): boolean {
    return this.run.deciding(true, () => this.isTrue(this.valueOf(node, "tested"), node));
  }

  isTrue(value: Value, { span }: Expression): boolean {
    if (typeof value === "string" && falseToCMake.test(value)) this.run.warn("text-is-true", span, { text: value });
    return isTrue(this.run, value);
  }

  /** Ginger evaluates both sides of `and` and `or`, but lazily, so that a fault in an unused one does no harm. */
  skip(node: Expression): void {
    if (this.#statements.hasEffects()) this.run.deciding(true, () => this.valueOf(node));
  }

  #evaluate(node: Expression, use: Use): Value {
    const { run } = this;
    switch (node.kind) {
      case "literal":
        return run.differ(node.value, node.inJinja ?? node.value, [
          "Ginger drops the `\\` of an escape that it does not know",
          "write `\\\\`",
        ]);
      case "number":
        return numberValue(run, node.value);
      case "variable":
        return this.names.variable(node.name, node.span, use === "passed");
      case "list":
        return list(node.items.map((item) => this.valueOf(item, "passed")));
      case "dictionary":
        return this.#dictionary(node.entries);
      case "call":
        return this.#call(node.name, [], node.args, () => this.names.callee(node.name.text));
      case "not":
        return !this.holds(node.operand);
      case "negate":
        return calculate(run, "-", [0n, this.valueOf(node.operand)]);
      case "conditional": {
        const taken = this.holds(node.condition) ? node.yes : node.no;
        return taken === undefined ? null : this.valueOf(taken, use);
      }
      case "logic":
      case "comparison":
      case "arithmetic":
        return evaluateChain(this, node, use === "tested");
      case "steps":
        return node.steps.reduce((value, step) => this.#step(value, step), this.valueOf(node.target, "passed"));
      case "lambda":
        return this.#lambda(node.parameters, node.result);
      case "do":
        return run.deciding(false, () => this.#statements.execute(node.body));
    }
  }

  #dictionary(pairs: readonly (readonly [Expression, Expression])[]): Value {
    const { run } = this;
    const entries = new Map<string, Value>();
    for (const [keyNode, value] of pairs) {
      const key = run.key(textOf(run, this.valueOf(keyNode)));
      if (entries.has(key)) run.fail(`duplicate key \`${key}\``);
      entries.set(key, this.valueOf(value, "passed"));
    }
    const sorted = sortedBy(run, [...entries], ([key]) => key);
    return { kind: "dictionary", entries: new Map(sorted), written: [...entries.keys()] };
  }

  /** It sees the variables of its caller, not those of the place where it was written. */
  #lambda(parameters: readonly string[], result: Expression): Value {
    const { scopes } = this.names;
    return callable((_, args) =>
      scopes.within(() => {
        for (const [index, { value }] of args.slice(0, parameters.length).entries())
          scopes.set(parameters[index] ?? "", value);
        return this.valueOf(result, "passed");
      }),
    );
  }

  #step(value: Value, step: Step): Value {
    const { run, names } = this;
    const asFunction = (it: Value): Callable => callOf(it) ?? mismatch(run, it, "a function");
    run.step();
    switch (step.kind) {
      case "index":
        return itemOf(run, value, this.valueOf(step.index), step.span);
      case "slice": {
        const [from = null, to = null] = [step.from, step.to].map((bound) => bound && this.valueOf(bound));
        run.at = step.span;
        const slice = sliceOf(run, value, from, to, "length");
        if (isNothing(to)) return slice;
        const difference = [
          "in Ginger, `[a:b]` is a start and a length",
          "write `slice(list, start, length)`",
        ] as const;
        return run.differ(slice, sliceOf(run, value, from, to, "end"), difference);
      }
      case "call":
        return this.#call(step, [], step.args, () => asFunction(value));
      case "filter": {
        const { callee } = step;
        return this.#call(step, [value], step.args, () =>
          callee.kind === "variable" ? names.callee(callee.name) : asFunction(this.valueOf(callee, "passed")),
        );
      }
      case "method": {
        const field = callOf(lookUp(run, value, step.name) ?? null);
        if (field !== undefined) return this.#call(step, [], step.args, () => field);
        return this.#call(step, [value], step.args, () => {
          const call = names.callee(step.name);
          run.notGinger(`the method \`${step.name}\``, `write \`a | ${step.name}\``);
          return call;
        });
      }
      case "test": {
        const result = this.#call(step, [value], step.args, () => names.test(step.name));
        return step.negated ? !isTrue(run, result) : result;
      }
    }
  }

  #call(
    { span }: Pick<Step, "span">,
    leading: readonly Value[],
    args: readonly Argument[],
    find: () => Callable,
  ): Value {
    const given: Given[] = [
      ...leading.map((value) => ({ value })),
      ...args.map(({ name, value }) => ({ name: name?.text, value: this.valueOf(value, "passed") })),
    ];
    this.run.at = span;
    return invoke(this.run, find(), given);
  }
}
