import type { Span } from "../../diagnostics/span.js";
import type { SourceFile } from "../source-file.js";

export interface Word {
  readonly text: string;
  readonly span: Span;
}

export interface Argument {
  readonly name: Word | undefined;
  readonly value: Expression;
}

/** What follows an operand. A filter and a method call are the same step. */
export type Step = { readonly span: Span } & (
  | { readonly kind: "index"; readonly index: Expression }
  | { readonly kind: "slice"; readonly from: Expression | undefined; readonly to: Expression | undefined }
  | { readonly kind: "filter"; readonly name: Word; readonly args: readonly Argument[] }
  | { readonly kind: "test"; readonly name: Word; readonly args: readonly Argument[]; readonly negated: boolean }
);

/** Chains and steps are flat, so that long ones need no deep recursion. */
export type Expression = { readonly span: Span } & (
  | { readonly kind: "literal"; readonly value: string | bigint | boolean | null }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "list"; readonly items: readonly Expression[] }
  | { readonly kind: "dictionary"; readonly entries: readonly (readonly [Expression, Expression])[] }
  | { readonly kind: "call"; readonly name: Word; readonly args: readonly Argument[] }
  | { readonly kind: "not" | "negate"; readonly operand: Expression }
  | { readonly kind: "chain"; readonly first: Expression; readonly rest: readonly (readonly [Word, Expression])[] }
  | { readonly kind: "steps"; readonly target: Expression; readonly steps: readonly Step[] }
  | {
      readonly kind: "conditional";
      readonly condition: Expression;
      readonly yes: Expression;
      readonly no: Expression | undefined;
    }
);

export interface Branch {
  /** Undefined for `else`. */
  readonly condition: Expression | undefined;
  readonly body: Body;
}

export interface Loop {
  readonly kind: "for";
  /** The index or key, when the loop names two variables. */
  readonly key: string | undefined;
  readonly item: string;
  readonly source: Expression;
  readonly condition: Expression | undefined;
  readonly body: Body;
  readonly otherwise: Body;
}

export interface MacroDefinition {
  readonly kind: "macro";
  readonly name: string;
  readonly parameters: ReadonlyMap<string, Expression | undefined>;
  readonly body: Body;
}

export type Statement = { readonly span: Span } & (
  | { readonly kind: "text"; readonly file: SourceFile }
  | { readonly kind: "print"; readonly value: Expression }
  | { readonly kind: "if"; readonly branches: readonly Branch[] }
  | { readonly kind: "set"; readonly name: string; readonly value: Expression }
  | { readonly kind: "capture"; readonly name: string; readonly body: Body }
  | { readonly kind: "include"; readonly name: Expression; readonly file: SourceFile }
  | Loop
  | MacroDefinition
);

export type Body = readonly Statement[];
