import { afterStep, calleeOf, Flows, type Origin, originsOf } from "./flows.js";
import type { OpenVariables } from "./open-variables.js";
import type { Run } from "./run.js";
import type { Argument, Expression, Template } from "./syntax/ast.js";
import { type Node, walk } from "./syntax/walk.js";

type Origins = readonly Origin[];

/** `<` also stands for `>=`, which has the same boundary, and `>` for `<=`. */
type Relation = "=" | "<" | ">";

const relations = new Map(
  Object.entries({
    "=": "== != in not equals eq equalto nequals ne contains startswith endswith divisibleby",
    "<": "< >= less lessthan lt is_lt greaterEquals ge",
    ">": "> <= greater greaterthan gt lessEquals le",
  }).flatMap(([relation, names]) => names.split(" ").map((name) => [name, relation as Relation])),
);
const truthTests = new Set("any all defined undefined none string number length count test match matches".split(" "));

/**
 * Finds the values that templates tell apart for each name, in all their branches, taken or not: a comparison may be
 * reached only once its own variable is set. It goes by names alone, so it may find a value too many.
 */
export class Survey {
  readonly #run: Run;
  readonly #flows: Flows;
  readonly #parameters = new Map<string, (readonly string[])[]>();
  readonly #calls: (readonly [string, readonly { name?: string | undefined; origins: Origins }[]])[] = [];
  readonly #tested: Origins[] = [];
  readonly #compared: (readonly [Origins, Relation, Origins])[] = [];

  constructor(run: Run) {
    this.#run = run;
    this.#flows = new Flows(run);
  }

  add({ body, blocks }: Template, visit: (node: Node) => void): void {
    walk([...body, ...[...blocks.values()].flat()], (node) => {
      this.#run.step();
      this.#visit(node);
      visit(node);
    });
  }

  tell(open: OpenVariables): void {
    const flows = this.#flows;
    for (const [callee, args] of this.#calls) {
      for (const parameters of this.#parameters.get(callee) ?? []) {
        this.#run.step(args.length + 1);
        for (const [index, { name = parameters[index], origins }] of args.entries())
          flows.give(name ?? "varargs", origins);
      }
    }
    for (const [a, relation, b] of this.#compared) {
      const [left, right] = [flows.traced(a), flows.traced(b)];
      this.#tellApart(open, left, relation, right);
      this.#tellApart(open, right, ({ "=": "=", "<": ">", ">": "<" } as const)[relation], left);
    }
    for (const it of flows.traced(this.#tested.flat())) if ("name" in it) open.tellApart(it.name, true);
  }

  #tellApart(open: OpenVariables, origins: Origins, relation: Relation, others: Origins): void {
    const literals = others.flatMap((it) => ("literal" in it ? [it.literal] : []));
    for (const origin of origins) {
      if (!("name" in origin) || !open.has(origin.name)) continue;
      const { name, before, after } = origin;
      this.#run.step(literals.length + 1);
      // Against a value that is not known, all that can be tried is to set it.
      if (literals.length === 0) open.tellApart(name, true);
      for (const literal of literals) {
        if (typeof literal !== "string" || literal === before + after || literal === "0") open.tellApart(name, true);
        if (typeof literal !== "string" || !literal.startsWith(before) || !literal.endsWith(after)) continue;
        this.#run.characters(literal.length);
        const text = literal.slice(before.length, literal.length - after.length);
        for (const value of relation === "=" ? [text] : around(text, relation)) open.tellApart(name, value);
      }
    }
  }

  #origins(node: Expression | undefined): Origins {
    return originsOf(this.#run, node);
  }

  #visit(node: Node): void {
    const of = (it: Expression | undefined): Origins => this.#origins(it);
    if (node.kind === "if") for (const { condition } of node.branches) this.#tested.push(of(condition));
    if (node.kind === "conditional" || node.kind === "for") this.#tested.push(of(node.condition));
    if (node.kind === "not") this.#tested.push(of(node.operand));
    if (node.kind === "logic") this.#tested.push(of(node));
    if (node.kind === "switch")
      this.#compared.push([of(node.value), "=", node.branches.flatMap((it) => of(it.condition))]);
    if (node.kind === "set") this.#flows.give(node.name, of(node.value));
    if (node.kind === "set" && node.value.kind === "lambda") this.#define(node.name, node.value.parameters);
    if (node.kind === "call") this.#call(node.name.text, [], node.args);
    if (node.kind === "for") {
      this.#flows.give(node.item, of(node.source));
      if (node.key !== undefined) this.#flows.give(node.key, of(node.source));
    } else if (node.kind === "macro") {
      this.#define(node.name, [...node.parameters.keys()]);
      for (const [name, preset] of node.parameters) this.#flows.give(name, of(preset));
    } else if (node.kind === "dictionary") {
      for (const [key, value] of node.entries)
        if (key.kind === "literal") this.#flows.give(`.${String(key.value)}`, of(value));
    } else if (node.kind === "comparison") {
      for (const [index, [{ text }, right]] of node.rest.entries()) {
        this.#compared.push([of(node.rest[index - 1]?.[1] ?? node.first), relations.get(text) ?? "=", of(right)]);
      }
    } else if (node.kind === "steps") {
      node.steps.reduce((origins, step) => {
        if (step.kind === "index" && step.index.kind !== "literal") this.#compared.push([of(step.index), "=", origins]);
        if ("args" in step) this.#call(calleeOf(step) ?? "", [origins], step.args);
        return afterStep(this.#run, origins, step);
      }, of(node.target));
    }
  }

  #define(name: string, parameters: readonly string[]): void {
    const known = this.#parameters.get(name) ?? [];
    this.#parameters.set(name, known);
    known.push(parameters);
  }

  #call(callee: string, leading: readonly Origins[], args: readonly Argument[]): void {
    const given = [
      ...leading.map((origins) => ({ origins })),
      ...args.map((it) => ({ name: it.name?.text, origins: this.#origins(it.value) })),
    ];
    const [first = [], ...rest] = given.map(({ origins }) => origins);
    const relation = relations.get(callee);
    if (relation !== undefined) this.#compared.push([first, relation, rest.flat()]);
    else if (callee === "even" || callee === "odd") this.#compared.push([first, ">", [{ literal: "1" }]]);
    else if (truthTests.has(callee)) this.#tested.push([first, ...rest].flat());
    this.#calls.push([callee, given]);
  }
}

/** The integers on both sides of the boundary. */
function around(text: string, relation: "<" | ">"): string[] {
  const [, whole, fraction] = /^(-?\d{1,20})(\.\d+)?$/.exec(text) ?? [];
  if (whole === undefined) return [];
  const isBelow = fraction === undefined ? relation === "<" : text.startsWith("-");
  const low = BigInt(whole) - (isBelow ? 1n : 0n);
  return [String(low), String(low + 1n)];
}
