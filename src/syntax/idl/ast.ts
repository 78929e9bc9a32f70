import type { Span } from "../../diagnostics/span.js";
import type { Chain, IntegerNode, NameNode } from "../ast.js";

export type IdlOperator = "+" | "-" | "*" | "/" | "%" | "**" | "<<" | ">>";

export type IdlExpression =
  | IntegerNode
  | { readonly kind: "constant"; readonly name: NameNode; readonly span: Span }
  | { readonly kind: "unary"; readonly operator: "-" | "~"; readonly operand: IdlExpression; readonly span: Span }
  | Chain<IdlOperator, IdlExpression>;

export type TypeNode =
  | { readonly kind: "named"; readonly name: NameNode; readonly span: Span }
  | { readonly kind: "string" | "bytes"; readonly bound: IdlExpression; readonly span: Span }
  | {
      readonly kind: "array" | "sequence";
      readonly element: TypeNode;
      readonly bound: IdlExpression;
      readonly span: Span;
    };

export interface Documented {
  readonly name: NameNode;
  readonly doc: string | undefined;
}

export interface FieldNode extends Documented {
  readonly type: TypeNode;
}

export type Direction = "in" | "out" | "error";

export interface ParameterNode extends FieldNode {
  readonly direction: Direction;
}

export interface MethodNode extends Documented {
  readonly parameters: readonly ParameterNode[];
}

export interface ConstantNode extends FieldNode {
  readonly kind: "const";
  readonly value: IdlExpression;
}

export interface TypedefNode extends FieldNode {
  readonly kind: "typedef";
}

export interface CompositeNode extends Documented {
  readonly kind: "struct" | "union";
  readonly fields: readonly FieldNode[];
}

export interface InterfaceNode extends Documented {
  readonly kind: "interface";
  readonly methods: readonly MethodNode[];
}

export type DefinitionNode = ConstantNode | TypedefNode | CompositeNode;

export type IdlDeclaration =
  | (Documented & { readonly kind: "package" })
  | (Documented & { readonly kind: "import" })
  | DefinitionNode
  | InterfaceNode;
