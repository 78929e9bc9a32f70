import type { Span } from "../../diagnostics/span.js";
import type { EventKind } from "../../runtime/security/event.js";
import type { Chain, IntegerNode, NameNode } from "../ast.js";

export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=";
export type PslOperator = "==>" | "||" | "&&" | Comparison | "|" | "&" | "+" | "-" | "*";

export interface TextNode {
  readonly kind: "text";
  readonly value: string;
  readonly span: Span;
}

export interface EntryNode {
  readonly key: ExpressionNode;
  readonly value: ExpressionNode;
}

export interface DictionaryNode {
  readonly kind: "dictionary";
  readonly entries: readonly EntryNode[];
  readonly span: Span;
}

/** `object.method argument`, or `method argument`. */
export interface CallNode {
  readonly kind: "call";
  readonly callee: NameNode;
  readonly argument: ExpressionNode;
  readonly span: Span;
}

export type AccessStep =
  { readonly kind: "field"; readonly name: NameNode } | { readonly kind: "index"; readonly index: ExpressionNode };

export type ExpressionNode =
  | IntegerNode
  | TextNode
  | DictionaryNode
  | CallNode
  | Chain<PslOperator, ExpressionNode>
  | { readonly kind: "unit"; readonly span: Span }
  | { readonly kind: "name"; readonly text: string; readonly span: Span }
  | { readonly kind: "list"; readonly items: readonly ExpressionNode[]; readonly span: Span }
  | {
      readonly kind: "unary";
      readonly operator: "!" | "~" | "-";
      readonly operand: ExpressionNode;
      readonly span: Span;
    }
  | {
      readonly kind: "access";
      readonly target: ExpressionNode;
      readonly steps: readonly AccessStep[];
      readonly span: Span;
    };

export type PslTypeNode =
  | IntegerNode
  | TextNode
  | { readonly kind: "named"; readonly name: string; readonly parameters: readonly PslTypeNode[]; readonly span: Span }
  | { readonly kind: "tuple" | "variant"; readonly members: readonly PslTypeNode[]; readonly span: Span }
  | { readonly kind: "dictionary"; readonly fields: readonly TypeFieldNode[]; readonly span: Span };

export interface TypeFieldNode {
  readonly name: NameNode;
  readonly type: PslTypeNode;
}

export interface SelectorNode {
  readonly key: NameNode;
  readonly value: NameNode;
}

/** A binding, or a `match` section inside one. */
export interface SectionNode {
  readonly selectors: readonly SelectorNode[];
  readonly body: readonly StatementNode[];
  /** The keyword and the selectors. */
  readonly span: Span;
}

export interface ArmNode {
  readonly label: ExpressionNode;
  readonly body: readonly StatementNode[];
}

export interface ChoiceNode {
  readonly kind: "choice";
  readonly subject: ExpressionNode;
  readonly arms: readonly ArmNode[];
  readonly span: Span;
}

export type StatementNode =
  | CallNode
  | ChoiceNode
  | (SectionNode & { readonly kind: "match" })
  | { readonly kind: "audit"; readonly profile: NameNode; readonly span: Span };

export interface BindingNode extends SectionNode {
  readonly kind: "binding";
  readonly event: EventKind;
}

export type ObjectParameterNode =
  | { readonly kind: "type"; readonly name: NameNode; readonly type: PslTypeNode }
  | { readonly kind: "config"; readonly name: NameNode; readonly value: ExpressionNode };

export interface ObjectNode {
  readonly kind: "object";
  readonly name: NameNode;
  readonly model: NameNode;
  readonly parameters: readonly ObjectParameterNode[];
}

export type Expectation = "grant" | "deny" | "any";

/** A PAL test case. The short forms are spelt out as selectors. */
export interface CaseNode {
  readonly expectation: Expectation;
  readonly title: string | undefined;
  readonly variable: NameNode | undefined;
  readonly event: EventKind;
  readonly selectors: readonly SelectorNode[];
  readonly message: DictionaryNode | undefined;
  readonly span: Span;
}

export interface TestPartNode {
  readonly kind: "setup" | "sequence" | "finally";
  readonly title: string | undefined;
  readonly cases: readonly CaseNode[];
  readonly span: Span;
}

export interface SuiteNode {
  readonly kind: "suite";
  readonly title: string | undefined;
  readonly parts: readonly TestPartNode[];
  readonly span: Span;
}

/** `use EDL name`, `task class name : link` or `task class name`. */
export interface ClassNode {
  readonly kind: "class";
  readonly name: NameNode;
  /** The EDL file. Without one, the class has no endpoints. */
  readonly link: NameNode | undefined;
  /** The name in the EDL file does not count. */
  readonly renames: boolean;
}

export interface AuditProfileNode {
  readonly kind: "audit-profile";
  readonly name: NameNode;
  readonly levels: DictionaryNode;
}

export interface AuditDefaultNode {
  readonly kind: "audit-default";
  readonly profile: NameNode;
  readonly level: IntegerNode;
  readonly span: Span;
}

export type PslDeclaration =
  | { readonly kind: "include"; readonly name: NameNode }
  | { readonly kind: "execute-interface"; readonly name: NameNode }
  | ClassNode
  | ObjectNode
  | BindingNode
  | AuditProfileNode
  | AuditDefaultNode
  | SuiteNode;
