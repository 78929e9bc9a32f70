import type { Span } from "../diagnostics/span.js";
import { unknown } from "../diagnostics/suggest.js";
import type { CheckedPolicy } from "../policy/check-policy.js";
import { integer, integerLiteral, type Site } from "../policy/expression.js";
import { type EventScope, Expressions } from "../policy/check-expression.js";
import type { Typer } from "../policy/typer.js";
import { scalar, type Value } from "../policy/values.js";
import { groupBy } from "../source/group-by.js";
import { integers } from "../spec/integers.js";
import { type Constant, withAllUsed } from "../spec/model.js";
import type { ExpressionNode } from "../syntax/psl/ast.js";
import { type Condition, type GoalVariable, variablesObject } from "./model.js";
import { GoalObjects } from "./objects.js";

/** What a condition on an event knows of it. One on a state has none. */
export type Occasion = Pick<EventScope, "hasDestination" | "message">;

const truths = ["true", "false"];
const eventNames = ["message", "src_sid", "dst_sid"];
export const reservedNames = [...truths, ...eventNames];

function siteOf(object: string, method: string, span: Span): Site {
  return { index: -1, span, object, method, profile: undefined };
}

/** Checks the conditions of goals against one policy. */
export class Conditions {
  readonly #typer: Typer;
  readonly #objects: GoalObjects;
  /** By their own names, and by those with their package's in front. */
  readonly #constants: ReadonlyMap<string, readonly [Constant, ...Constant[]]>;

  constructor(checked: CheckedPolicy) {
    this.#typer = checked.context.typer;
    this.#objects = new GoalObjects(checked);
    const all = withAllUsed([...checked.context.classes.descriptions])
      .flatMap((it) => (it.kind === "package" ? [...it.definitions.values()] : []))
      .filter((it) => it.kind === "constant");
    this.#constants = new Map([...groupBy(all, ({ name }) => name), ...groupBy(all, qualifiedName)]);
  }

  check(node: ExpressionNode, variables: readonly GoalVariable[], occasion: Occasion | undefined): Condition {
    const [typer, objects] = [this.#typer, this.#objects];
    const named = new Set<number>();
    let readsMessage = false;
    const scope: EventScope = {
      hasDestination: occasion?.hasDestination === true,
      message: (span) => ((readsMessage = true), occasion?.message(span) ?? this.#lacksEvent("message", span)),
      site: ({ object, name }, span) => siteOf(object, name, span),
    };
    const lookUp = (name: string, first: string, span: Span): Value | undefined => {
      if (occasion === undefined && eventNames.includes(first)) this.#lacksEvent(first, span);
      const index = variables.findIndex((variable) => variable.name === first);
      if (reservedNames.includes(first) || (index >= 0 && name !== first)) return undefined;
      if (index < 0)
        return this.#constant(name, span, [
          ...truths,
          ...(occasion ? eventNames : []),
          ...variables.map((it) => it.name),
        ]);
      named.add(index);
      const call = {
        site: siteOf(variablesObject, "sid", span),
        method: "sid",
        arguments: [integerLiteral(BigInt(index))],
      };
      return scalar(integer({ kind: "call", call }, integers.UInt32, integers.UInt32), span);
    };
    typer.takeDiscarded();
    const expression = typer.boolean(new GoalExpressions(typer, objects, scope, lookUp).valueOf(node));
    const discarded = typer.takeDiscarded();
    return { expression, discarded, objects: () => objects.finish(), variables: [...named], readsMessage };
  }

  #constant(name: string, span: Span, others: readonly string[]): Value {
    const found =
      this.#constants.get(name) ??
      this.#typer.reject("unknown-name", span, unknown(name, [...others, ...this.#constants.keys()]));
    const [{ value, type }] = found;
    if (found.some((other) => other.value !== value))
      this.#typer.reject("ambiguous-constant", span, { name, candidates: found.map(qualifiedName) });
    // It keeps its type, in whose width `~` works.
    return scalar(integer({ kind: "narrow", operand: integerLiteral(value) }, { min: value, max: value }, type), span);
  }

  #lacksEvent(name: string, span: Span): never {
    const hint = "name processes with `for`, as in `for c : app.Client`";
    return this.#typer.reject("bad-goal", span, { problem: `a state has no \`${name}\``, hint });
  }
}

function qualifiedName({ packageName, name }: Constant): string {
  return `${packageName}.${name}`;
}

type LookUp = (name: string, first: string, span: Span) => Value | undefined;

/** PSL's expressions, with more names. */
class GoalExpressions extends Expressions {
  readonly #lookUp: LookUp;

  constructor(typer: Typer, objects: GoalObjects, scope: EventScope, lookUp: LookUp) {
    super(typer, objects, scope);
    this.#lookUp = lookUp;
  }

  override valueOf(node: ExpressionNode): Value {
    const [head, steps] = node.kind === "access" ? [node.target, node.steps] : [node, []];
    const names = steps.flatMap((step) => (step.kind === "field" ? step.name.text : []));
    const isDotted = head.kind === "name" && names.length === steps.length;
    const found = isDotted ? this.#lookUp([head.text, ...names].join("."), head.text, node.span) : undefined;
    return found ?? super.valueOf(node);
  }
}
