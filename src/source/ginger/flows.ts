import { fixed } from "./decimal.js";
import type { Run } from "./run.js";
import type { Expression, Step } from "./syntax/ast.js";

/** Where a value may come from: a literal, or a name, perhaps with literal text joined before and after it. */
export type Origin = { readonly literal: string | boolean | null } | Named;

interface Named {
  readonly name: string;
  readonly before: string;
  readonly after: string;
}

/** Functions whose result may be, or may hold, one of their arguments, as near as matters. */
const transparent = new Set(
  "default d lower upper capitalize trim str string raw safe int num split sort dictsort reverse unique list keys first last".split(
    " ",
  ),
);

function named(name: string): Origin[] {
  return [{ name, before: "", after: "" }];
}

/** A list stands for its items, a dictionary for its keys, and the name `.f` for the field `f` of any dictionary. */
export function originsOf(run: Run, node: Expression | undefined): readonly Origin[] {
  const ofAll = (nodes: readonly (Expression | undefined)[]): Origin[] =>
    paid(
      run,
      nodes.flatMap((it) => originsOf(run, it)),
    );
  switch (node?.kind) {
    case "literal":
      return [{ literal: node.value }];
    case "number":
      return [{ literal: fixed(node.value, Math.max(0, -node.value.exponent)) }];
    case "variable":
      return named(node.name);
    case "list":
      return ofAll(node.items);
    case "dictionary":
      return ofAll(node.entries.map(([key]) => key));
    case "conditional":
      return ofAll([node.yes, node.no]);
    case "call":
      return transparent.has(node.name.text) ? ofAll(node.args.map(({ value }) => value)) : [];
    case "steps":
      return node.steps.reduce((origins, step) => afterStep(run, origins, step), originsOf(run, node.target));
    case "logic":
      return ofAll([node.first, ...node.rest.map(([, it]) => it)]).filter((it) => "name" in it);
    case "arithmetic":
      return ofChain(
        run,
        [node.first, ...node.rest.map(([, it]) => it)],
        node.rest.every(([{ text }]) => text === "~"),
      );
    default:
      return [];
  }
}

function ofChain(run: Run, operands: readonly Expression[], isJoined: boolean): readonly Origin[] {
  const all = paid(
    run,
    operands.flatMap((it) => originsOf(run, it)),
  );
  if (operands.some(({ kind }) => kind === "list")) return all;
  const names = all.filter((it) => "name" in it);
  const at = operands.findIndex(({ kind }) => kind !== "literal");
  if (!isJoined || operands.findLastIndex(({ kind }) => kind !== "literal") !== at) return names;
  const text = (nodes: readonly Expression[]): string =>
    nodes.map((it) => (it.kind === "literal" ? String(it.value) : "")).join("");
  const [before, after] = [text(operands.slice(0, at)), text(operands.slice(at + 1))];
  return at < 0
    ? [{ literal: after }]
    : names.map((it) => ({ ...it, before: before + it.before, after: it.after + after }));
}

/** The function that a filter, a method or a test calls. */
export function calleeOf(step: Step): string | undefined {
  return "name" in step
    ? step.name
    : step.kind === "filter" && step.callee.kind === "variable"
      ? step.callee.name
      : undefined;
}

export function afterStep(run: Run, origins: readonly Origin[], step: Step): readonly Origin[] {
  if (step.kind === "slice") return origins;
  if (step.kind === "index") return step.index.kind === "literal" ? named(`.${String(step.index.value)}`) : origins;
  const name = calleeOf(step) ?? "";
  if (step.kind === "test" || !transparent.has(name)) return [];
  return name === "default" || name === "d"
    ? paid(run, [...origins, ...step.args.flatMap(({ value }) => originsOf(run, value))])
    : origins;
}

function paid<T>(run: Run, items: T[]): T[] {
  run.step(items.length + 1);
  return items;
}

/** What each name is ever given, wherever in the templates and in whatever order. */
export class Flows {
  readonly #run: Run;
  readonly #given = new Map<string, (readonly Origin[])[]>();

  constructor(run: Run) {
    this.#run = run;
  }

  give(name: string, origins: readonly Origin[]): void {
    const known = this.#given.get(name);
    if (known) known.push(origins);
    else this.#given.set(name, [origins]);
  }

  /** These origins, and all that can flow into them. */
  traced(origins: readonly Origin[]): Origin[] {
    const found = [...origins];
    const seen = new Set<string>();
    for (const origin of found) {
      this.#run.step();
      if (!("name" in origin) || seen.has(origin.name)) continue;
      seen.add(origin.name);
      const { before, after } = origin;
      for (const it of paid(this.#run, this.#given.get(origin.name)?.flat() ?? [])) {
        this.#run.characters(before.length + after.length);
        if ("name" in it) found.push({ name: it.name, before: before + it.before, after: it.after + after });
        else found.push(typeof it.literal === "string" ? { literal: before + it.literal + after } : it);
      }
    }
    return found;
  }
}
