import type { Span } from "../../diagnostics/span.js";
import type { EventKind } from "../../runtime/security/event.js";
import type { NameNode } from "../ast.js";
import type { ExpressionNode, SelectorNode } from "../psl/ast.js";

export interface GoalSelectorNode extends SelectorNode {
  /** Written with `!=`. */
  readonly excludes: boolean;
}

/** Granted events of one type. */
export interface EventNode {
  readonly event: EventKind;
  readonly selectors: readonly GoalSelectorNode[];
  readonly condition: ExpressionNode | undefined;
  /** The keyword and the selectors. */
  readonly span: Span;
}

export type Quantifier = "never" | "possible";

export type ClaimNode =
  | { readonly kind: "event"; readonly quantifier: Quantifier; readonly event: EventNode }
  | { readonly kind: "state"; readonly quantifier: Quantifier; readonly condition: ExpressionNode }
  | {
      readonly kind: "order";
      readonly event: EventNode;
      readonly after: EventNode;
      readonly until: EventNode | undefined;
    }
  | { readonly kind: "flow"; readonly from: NameNode; readonly to: NameNode; readonly through: readonly NameNode[] };

/** `name : Class`, after `for`. */
export interface VariableNode {
  readonly name: NameNode;
  readonly className: NameNode;
}

export interface GoalNode {
  readonly kind: "goal";
  readonly title: string;
  readonly variables: readonly VariableNode[];
  readonly claim: ClaimNode;
  /** The keyword and the title. */
  readonly span: Span;
}
