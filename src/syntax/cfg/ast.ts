import type { Span } from "../../diagnostics/span.js";
import type { EventKind } from "../../runtime/security/event.js";
import type { NameNode } from "../ast.js";
import type { SelectorNode, TextNode } from "../psl/ast.js";

export interface MemberNode {
  readonly key: TextNode;
  readonly value: ConfigurationNode;
}

/** JSON in which quotes are optional. Every scalar serves as a name, so a word or an integer is kept as text. */
export type ConfigurationNode =
  | TextNode
  | { readonly kind: "list"; readonly items: readonly ConfigurationNode[]; readonly span: Span }
  | { readonly kind: "dictionary"; readonly entries: readonly MemberNode[]; readonly span: Span };

/** An alias, or `instance.policy`, with its configuration. */
export interface ConfiguredNode {
  readonly target: NameNode;
  readonly configuration: ConfigurationNode | undefined;
}

export interface PolicyCallNode extends ConfiguredNode {
  readonly kind: "call";
  readonly args: readonly NameNode[];
  readonly span: Span;
}

export interface PolicyCaseNode {
  /** Undefined for `_`. */
  readonly label: TextNode | undefined;
  readonly policies: readonly PolicyNode[];
  /** Of the label. */
  readonly span: Span;
}

export interface PolicyChoiceNode {
  readonly kind: "choice";
  readonly subject: PolicyCallNode;
  readonly cases: readonly PolicyCaseNode[];
  readonly span: Span;
}

export type PolicyNode = PolicyCallNode | PolicyChoiceNode;

export interface FileIncludeNode {
  readonly kind: "include";
  readonly path: NameNode;
  /** In quotes rather than angle brackets. */
  readonly isQuoted: boolean;
}

export interface InstanceNode {
  readonly kind: "instance";
  readonly name: NameNode;
  readonly family: NameNode;
  readonly configuration: ConfigurationNode | undefined;
}

export interface AliasNode extends ConfiguredNode {
  readonly kind: "alias";
  readonly name: NameNode;
}

export interface CfgBindingNode {
  readonly kind: "binding";
  readonly event: EventKind;
  readonly selectors: readonly SelectorNode[];
  readonly policies: readonly PolicyNode[];
  /** The keyword and the selectors. */
  readonly span: Span;
}

export type CfgDeclaration =
  | { readonly kind: "execute-interface"; readonly name: NameNode }
  | { readonly kind: "entity"; readonly name: NameNode }
  | FileIncludeNode
  | InstanceNode
  | AliasNode
  | CfgBindingNode;
