import type { Span } from "../../diagnostics/span.js";
import type { EventKind } from "../../runtime/security/event.js";
import type { BindingNode, PslDeclaration, SelectorNode, StatementNode } from "./ast.js";

/** In characters, which make about 20,000 rules. */
export const hugeFile = 2 * 1024 * 1024;

/** Gives the declarations of one stretch of a file. */
type Stretch = () => readonly PslDeclaration[];

/** Its parts are parsed again when they are read, so two readings may give nodes that are equal but not the same. */
class DeferredBinding implements BindingNode {
  readonly kind = "binding";
  readonly event: EventKind;
  readonly span: Span;
  readonly #stretch: Stretch;
  readonly #index: number;

  constructor({ event, span }: BindingNode, stretch: Stretch, index: number) {
    this.event = event;
    this.span = span;
    this.#stretch = stretch;
    this.#index = index;
  }

  get selectors(): readonly SelectorNode[] {
    return this.#whole().selectors;
  }

  get body(): readonly StatementNode[] {
    return this.#whole().body;
  }

  #whole(): BindingNode {
    return this.#stretch()[this.#index] as BindingNode;
  }
}

/**
 * For the stretches of one huge file. The trees of its bindings would take 30 times the memory of their text, and are
 * read in order, so only those of the stretch that was read last are kept.
 */
export function deferringBindings(): (parsed: PslDeclaration[], parseAgain: Stretch) => PslDeclaration[] {
  let last: { of: Stretch; nodes: readonly PslDeclaration[] } | undefined;
  const remembering =
    (of: Stretch): Stretch =>
    () =>
      (last?.of === of ? last : (last = { of, nodes: of() })).nodes;
  return (parsed, parseAgain) => {
    const stretch = remembering(parseAgain);
    return parsed.map((node, index) => (node.kind === "binding" ? new DeferredBinding(node, stretch, index) : node));
  };
}
