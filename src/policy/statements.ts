import type { Span } from "../diagnostics/span.js";
import type { EventKind } from "../runtime/security/event.js";
import { textOf } from "../source/source-file.js";
import type { ArmNode, CallNode, ChoiceNode, StatementNode } from "../syntax/psl/ast.js";
import type { PolicyContext } from "./context.js";
import type { Site } from "./expression.js";
import { type EventScope, Expressions } from "./check-expression.js";
import type { Arm, Choice, Rule, Statement } from "./ir.js";
import type { Callee } from "./objects.js";
import { attempt, giveUp } from "./typer.js";
import type { Value } from "./values.js";

/** A section's `audit` line holds for all of it, wherever it stands. */
export function profileOf(
  { typer, audit }: PolicyContext,
  body: readonly StatementNode[],
  outer: string | undefined,
): string | undefined {
  const [first, second] = body.filter((statement) => statement.kind === "audit");
  if (second)
    typer.reporter.report("misplaced-statement", second.span, { what: "a second audit profile", where: "one section" });
  return first ? attempt(() => audit.find(first.profile)) : outer;
}

export function isPlainGrant(rule: Statement): boolean {
  return rule.kind === "check" && rule.condition.kind === "literal" && rule.condition.value && !rule.discarded[0];
}

/** Lowers the statements of one section. */
export class Statements implements EventScope {
  readonly hasDestination: boolean;
  readsMessage = false;
  readonly #context: PolicyContext;
  readonly #sites: Site[];
  readonly #messageOf: (span: Span) => Value;
  readonly #expressions: Expressions;
  #profile: string | undefined;
  #lacksMessage = false;

  constructor(context: PolicyContext, sites: Site[], event: EventKind, message: (span: Span) => Value) {
    this.hasDestination = event !== "security";
    this.#context = context;
    this.#sites = sites;
    this.#messageOf = message;
    this.#expressions = new Expressions(context.typer, context.objects, this);
  }

  message(span: Span): Value {
    this.readsMessage = true;
    // What is wrong with `message` is a fault of the selectors, however often it is read.
    if (this.#lacksMessage) giveUp();
    const message = attempt(() => this.#messageOf(span));
    this.#lacksMessage = message === undefined;
    return message ?? giveUp();
  }

  site({ object, name: method }: Callee, span: Span): Site {
    const site = { index: this.#sites.length, span, object, method, profile: this.#profile };
    this.#sites.push(site);
    return site;
  }

  lower(nodes: readonly StatementNode[], profile: string | undefined): Statement[] {
    const { typer } = this.#context;
    const statements: Statement[] = [];
    for (const node of nodes) {
      if (node.kind === "audit") continue;
      this.#profile = profile;
      const statement = attempt(() => {
        if (node.kind === "match")
          return typer.reject("misplaced-statement", node.span, { what: "`match`", where: "an arm of `choice`" });
        return node.kind === "call" ? this.#rule(node) : this.#choice(node, profile);
      });
      if (statement === undefined) typer.takeDiscarded();
      else statements.push(statement);
    }
    // An array that has grown has room for 17 items, and most sections have one.
    return statements.slice();
  }

  #rule(node: CallNode): Rule {
    const { typer, objects } = this.#context;
    const callee = objects.callee(node.callee);
    const { method } = callee;
    if (method.role !== "check" && method.role !== "rule") return this.#expressions.wrongRole(node, method, "rule");
    const use = this.#expressions.invoke(callee, node);
    if (method.role === "rule")
      return { kind: "rule", site: use.site(), call: method.lower(use), discarded: typer.takeDiscarded() };
    return { kind: "check", site: use.site(), condition: method.lower(use.argument), discarded: typer.takeDiscarded() };
  }

  #choice({ subject, arms: nodes }: ChoiceNode, profile: string | undefined): Choice {
    const { typer, objects } = this.#context;
    if (subject.kind !== "call") {
      return typer.reject("type-mismatch", subject.span, {
        expected: "a call of `select`, `query` or `query_level`",
        found: "another expression",
      });
    }
    const callee = objects.callee(subject.callee);
    const { method } = callee;
    if (method.role !== "choice") return this.#expressions.wrongRole(subject, method, "choice");
    const isDefault = ({ label }: ArmNode): boolean => label.kind === "name" && label.text === "_";
    const labels = nodes.filter((arm) => !isDefault(arm)).map(({ label }) => this.#expressions.valueOf(label));
    const defaultAt = nodes.some(isDefault) ? nodes.findIndex(isDefault) : nodes.length;
    const use = this.#expressions.invoke(callee, subject);
    // The labels after `_` are checked like the others, and then left out.
    if (labels.length > defaultAt) method.lower(use, labels);
    const call = method.lower(use, labels.slice(0, defaultAt));
    const discarded = typer.takeDiscarded();
    const arms = nodes.map(({ label, body }): Arm => {
      return {
        label: textOf(label.span),
        span: label.span,
        body: this.lower(body, profileOf(this.#context, body, profile)),
      };
    });
    return {
      kind: "choice",
      site: call.site,
      call,
      discarded,
      arms: arms.slice(0, defaultAt),
      otherwise: arms[defaultAt],
      unreachable: arms.slice(defaultAt + 1),
    };
  }
}
