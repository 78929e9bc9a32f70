import { didYouMean } from "../../diagnostics/message.js";
import { unknown } from "../../diagnostics/suggest.js";
import type { Argument, Body, Expression, Step, Word } from "./ast.js";
import { type BuiltIn, functions, tests } from "./functions.js";
import { itemOf, operate, sliceOf } from "./operators.js";
import type { Run } from "./run.js";
import { is, isTrue, keyOf, list, type Scope, type Value } from "./values.js";

const falseToCMake = /^(?:0|off|no|false)$/i;

export function innerScope(outer: Scope): Scope {
  return { names: new Map(), outer };
}

/** Gives the values of expressions. */
export class Evaluator {
  readonly #run: Run;
  readonly #capture: (body: Body, scope: Scope) => Value;
  readonly #warned = new Set<Expression>();

  /** `capture` gives what the body of a macro prints. */
  constructor(run: Run, capture: (body: Body, scope: Scope) => Value) {
    this.#run = run;
    this.#capture = capture;
  }

  valueOf(node: Expression, scope: Scope): Value {
    const run = this.#run;
    run.at = node.span;
    run.step();
    const value = run.nested(() => this.#evaluate(node, scope));
    run.at = node.span;
    return value;
  }

  holds(node: Expression, scope: Scope): boolean {
    return this.#isTrue(this.valueOf(node, scope), node);
  }

  #isTrue(value: Value, node: Expression): boolean {
    if (typeof value === "string" && falseToCMake.test(value) && !this.#warned.has(node)) {
      this.#warned.add(node);
      this.#run.reporter.report("text-is-true", node.span, { text: value });
    }
    return isTrue(this.#run, value);
  }

  #evaluate(node: Expression, scope: Scope): Value {
    const run = this.#run;
    switch (node.kind) {
      case "literal":
        return node.value;
      case "variable": {
        const value = this.#find(node.name, scope);
        if (value === undefined) run.open.consult(node.name, node.span);
        return value === undefined ? { kind: "undefined", name: node.name, isVariable: true, span: node.span } : value;
      }
      case "list":
        return list(node.items.map((item) => this.valueOf(item, scope)));
      case "dictionary": {
        const entries = new Map<string, Value>();
        for (const [keyNode, value] of node.entries) {
          const key = keyOf(run, this.valueOf(keyNode, scope));
          if (entries.has(key)) run.fail(`duplicate key \`${key}\``);
          entries.set(key, this.valueOf(value, scope));
        }
        return { kind: "dictionary", entries };
      }
      case "call":
        return this.#call(node.name, [], node.args, scope);
      case "not":
        return !this.holds(node.operand, scope);
      case "negate":
        return operate(run, "-", 0n, this.valueOf(node.operand, scope));
      case "conditional": {
        const taken = this.holds(node.condition, scope) ? node.yes : node.no;
        return taken === undefined ? null : this.valueOf(taken, scope);
      }
      case "chain":
        return this.#chain(node, scope);
      case "steps":
        return node.steps.reduce((value, step) => this.#step(value, step, scope), this.valueOf(node.target, scope));
    }
  }

  #find(name: string, innermost: Scope): Value | undefined {
    for (let scope: Scope | undefined = innermost; scope !== undefined; scope = scope.outer) {
      this.#run.characters(name.length);
      const value = scope.names.get(name);
      if (value !== undefined) return value;
    }
    return undefined;
  }

  #chain({ first, rest }: Extract<Expression, { kind: "chain" }>, scope: Scope): Value {
    let value = this.valueOf(first, scope);
    let last = first;
    for (const [{ text: operator, span }, operand] of rest) {
      const isOr = operator === "or" || operator === "||";
      const isLogic = isOr || operator === "and" || operator === "&&";
      if (isLogic && this.#isTrue(value, last) === isOr) return value;
      const right = this.valueOf((last = operand), scope);
      this.#run.at = span;
      value = isLogic ? right : operate(this.#run, operator, value, right);
    }
    return value;
  }

  #step(value: Value, step: Step, scope: Scope): Value {
    const run = this.#run;
    run.step();
    switch (step.kind) {
      case "index":
        return itemOf(run, value, this.valueOf(step.index, scope), step.span);
      case "slice": {
        const [from = null, to = null] = [step.from, step.to].map((bound) => bound && this.valueOf(bound, scope));
        return sliceOf(run, value, from, to);
      }
      case "filter":
        return this.#call(step.name, [value], step.args, scope);
      case "test": {
        const test = tests.get(step.name.text) ?? this.#unknown("test", step.name, tests.keys());
        return this.#apply(test, step.name, [value], step.args, scope) !== step.negated;
      }
    }
  }

  #call(name: Word, leading: readonly Value[], args: readonly Argument[], scope: Scope): Value {
    const macro = this.#find(name.text, scope) ?? null;
    if (!is(macro, "macro")) {
      const builtIn = functions.get(name.text) ?? this.#unknown("macro or filter", name, callableNames(scope));
      return this.#apply(builtIn, name, leading, args, scope);
    }
    const { parameters, body } = macro.definition;
    const inner = { names: this.#bind(name, [...parameters.keys()], leading, args, scope), outer: macro.scope };
    for (const [parameter, preset] of parameters) {
      if (inner.names.has(parameter)) continue;
      const missing = { kind: "undefined", name: parameter, isVariable: false, span: name.span } as const;
      inner.names.set(parameter, preset === undefined ? missing : this.valueOf(preset, inner));
    }
    return this.#capture(body, inner);
  }

  #apply(builtIn: BuiltIn, name: Word, leading: readonly Value[], args: readonly Argument[], scope: Scope): Value {
    const names = builtIn.parameters.map((parameter) => parameter.replace("?", ""));
    const given = this.#bind(name, names, leading, args, scope);
    const missing = builtIn.parameters.find((parameter) => !parameter.endsWith("?") && !given.has(parameter));
    if (missing !== undefined) this.#run.fail(`\`${name.text}\` needs the argument \`${missing}\``);
    return builtIn.apply(this.#run, ...names.map((parameter) => given.get(parameter) ?? null));
  }

  #bind(
    callee: Word,
    parameters: readonly string[],
    leading: readonly Value[],
    args: readonly Argument[],
    scope: Scope,
  ): Map<string, Value> {
    const run = this.#run;
    run.step(parameters.length + 1);
    const given = [
      ...leading.map((value) => ({ name: undefined, value })),
      ...args.map(({ name, value }) => ({ name, value: this.valueOf(value, scope) })),
    ];
    run.at = callee.span;
    const bound = new Map<string, Value>();
    for (const [index, { name, value }] of given.entries()) {
      if (name !== undefined) run.step(parameters.length);
      if (name !== undefined && !parameters.includes(name.text)) this.#unknown("parameter", name, parameters);
      const parameter = name?.text ?? parameters[index] ?? run.fail(`too many arguments for \`${callee.text}\``);
      if (bound.has(parameter)) run.fail(`the argument \`${parameter}\` is given twice`);
      bound.set(parameter, value);
    }
    return bound;
  }

  #unknown(what: string, { text, span }: Word, known: Iterable<string>): never {
    const hint = didYouMean(unknown(text, known));
    return this.#run.stop("template-error", span, { problem: `unknown ${what} \`${text}\``, hint });
  }
}

function* callableNames(innermost: Scope): Iterable<string> {
  for (let scope: Scope | undefined = innermost; scope !== undefined; scope = scope.outer) {
    for (const [name, value] of scope.names) if (is(value, "macro")) yield name;
  }
  yield* functions.keys();
}
