import type { Span } from "../diagnostics/span.js";
import { type EventKind, kernelClass } from "../runtime/security/event.js";
import type { NameNode } from "../syntax/ast.js";
import type { BindingNode, SectionNode, StatementNode } from "../syntax/psl/ast.js";
import type { PolicyContext } from "./context.js";
import type { Site } from "./expression.js";
import type { Section, Statement } from "./ir.js";
import { messageOf } from "./message-type.js";
import { checkCombination, mergeSelectors, plainSelectors, type SelectorNodes } from "./selectors.js";
import { isPlainGrant, profileOf, Statements } from "./statements.js";
import type { Reach } from "./targets.js";
import { attempt } from "./typer.js";

/** What a section hands down to those inside it. */
interface Surroundings {
  readonly event: EventKind;
  readonly from: string;
  readonly selectors: SelectorNodes;
  readonly profile: string | undefined;
}

/** Flattens bindings and their `match` sections into sections, in source order. */
export class Bindings {
  readonly sections: Section[] = [];
  readonly sites: Site[] = [];
  readonly #context: PolicyContext;
  readonly #warned = new Set<Span>();
  readonly #names = new Map<string, string>();

  constructor(context: PolicyContext) {
    this.#context = context;
  }

  add(node: BindingNode, from: string): void {
    this.#addSection(node, { event: node.event, from, selectors: {}, profile: undefined });
  }

  #addSection(node: SectionNode, outer: Surroundings): void {
    const selectors = attempt(() => this.#selectorsOf(node, outer));
    if (selectors === undefined) return;
    const own = { ...outer, selectors, profile: profileOf(this.#context, node.body, outer.profile) };
    // The selectors of a section that only holds others need not be complete.
    const onlyNests =
      node.body.some(({ kind }) => kind === "match") &&
      node.body.every(({ kind }) => kind === "match" || kind === "audit");
    const reach = onlyNests ? undefined : attempt(() => this.#reachOf(own));
    if (!onlyNests && reach === undefined) return;

    // A `match` cuts the rules around it in two, so that all of them stay in source order.
    let start = 0;
    for (const [at, next] of [...node.body, undefined].entries()) {
      if (next !== undefined && next.kind !== "match") continue;
      if (reach !== undefined && at > start) this.#addRules(node, node.body.slice(start, at), own, reach);
      if (next !== undefined) this.#addSection(next, own);
      start = at + 1;
    }
  }

  #selectorsOf(node: SectionNode, outer: Surroundings): SelectorNodes | undefined {
    const context = this.#context;
    const merged = mergeSelectors(context.typer, outer.event, outer.selectors, node.selectors);
    const unknown = [merged.src, merged.dst].filter((name) => name && !attempt(() => context.classNamed(name)));
    return unknown.length === 0 ? merged : undefined;
  }

  #reachOf({ event, selectors, from }: Surroundings): Reach {
    const { typer, targets } = this.#context;
    checkCombination(typer, event, selectors);
    if (event === "security" && selectors.src?.text === kernelClass)
      typer.reporter.report("kernel-query", selectors.src.span, {});
    return targets.reach(event, targets.serverOf(event, selectors), selectors, from);
  }

  #addRules({ span }: SectionNode, nodes: readonly StatementNode[], own: Surroundings, reach: Reach): void {
    const { event, selectors, profile } = own;
    const statements = new Statements(this.#context, this.sites, event, (at) =>
      messageOf(this.#context.typer, event, selectors, reach, at),
    );
    const body = statements.lower(nodes, profile);
    const { readsMessage } = statements;
    if (body.length > 0)
      this.sections.push({ event, selectors: plainSelectors(selectors, this.#names), span, body, readsMessage });
    if (selectors.component && !body.every(alwaysGrants)) this.#checkNesting(selectors.component, selectors);
  }

  /** The manual can be read as if `component=` took in nested components, and a denial would then reach further. */
  #checkNesting({ text: name, span }: NameNode, selectors: SelectorNodes): void {
    const inner = this.#context.components.innerEndpoint(plainSelectors(selectors));
    if (inner === undefined || this.#warned.has(span)) return;
    this.#warned.add(span);
    this.#context.typer.reporter.report("nested-component", span, { name, inner });
  }
}

function alwaysGrants(rule: Statement): boolean {
  return isPlainGrant(rule) || (rule.kind === "rule" && rule.call.method === "setLevel");
}
