import type { Span } from "../diagnostics/span.js";
import type { SourceFile } from "../source/source-file.js";

/** A plain or dotted name. */
export interface NameNode {
  readonly text: string;
  readonly span: Span;
}

export interface IntegerNode {
  readonly kind: "integer";
  readonly value: bigint;
  readonly span: Span;
}

export interface Link<Operator extends string, Operand> {
  readonly operator: Operator;
  readonly operatorSpan: Span;
  readonly operand: Operand;
}

/** Operators of one precedence side by side. Kept flat, so that a long chain needs no deep recursion. */
export interface Chain<Operator extends string, Operand> {
  readonly kind: "chain";
  readonly first: Operand;
  readonly rest: readonly Link<Operator, Operand>[];
  readonly span: Span;
}

export interface SyntaxTree<Declaration> {
  readonly file: SourceFile;
  /** The declarations that parsed. */
  readonly declarations: readonly Declaration[];
  /** Some of the file was lost to a reported fault. */
  readonly damaged: boolean;
  /** The names in declarations that were dropped. Calling one of them unknown would repeat the fault. */
  readonly droppedNames: ReadonlySet<string>;
}
