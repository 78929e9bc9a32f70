import type { Span } from "../../../diagnostics/span.js";
import type { SourceFile } from "../../source-file.js";
import type { Decimal } from "../decimal.js";

export interface Word {
  readonly text: string;
  readonly span: Span;
}

export interface Argument {
  readonly name: Word | undefined;
  readonly value: Expression;
}

/** What follows an operand. */
export type Step = { readonly span: Span } & (
  | { readonly kind: "index"; readonly index: Expression }
  | { readonly kind: "slice"; readonly from: Expression | undefined; readonly to: Expression | undefined }
  | { readonly kind: "call"; readonly args: readonly Argument[] }
  | { readonly kind: "filter"; readonly callee: Expression; readonly args: readonly Argument[] }
  | { readonly kind: "method"; readonly name: string; readonly args: readonly Argument[] }
  | { readonly kind: "test"; readonly name: string; readonly args: readonly Argument[]; readonly negated: boolean }
);

/** Operators of one level, from left to right. */
export interface Chain {
  readonly kind: "logic" | "comparison" | "arithmetic";
  readonly first: Expression;
  readonly rest: readonly (readonly [Word, Expression])[];
}

/** Chains and steps are flat, so that long ones need no deep recursion. */
export type Expression = { readonly span: Span } & (
  | { readonly kind: "literal"; readonly value: string | boolean | null; readonly inJinja?: string }
  | { readonly kind: "number"; readonly value: Decimal }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "list"; readonly items: readonly Expression[] }
  | { readonly kind: "dictionary"; readonly entries: readonly (readonly [Expression, Expression])[] }
  | { readonly kind: "call"; readonly name: Word; readonly args: readonly Argument[] }
  | { readonly kind: "not" | "negate"; readonly operand: Expression }
  | { readonly kind: "steps"; readonly target: Expression; readonly steps: readonly Step[] }
  | { readonly kind: "lambda"; readonly parameters: readonly string[]; readonly result: Expression }
  | { readonly kind: "do"; readonly body: Body }
  | Chain
  | {
      readonly kind: "conditional";
      readonly condition: Expression;
      readonly yes: Expression;
      readonly no: Expression | undefined;
    }
);

export interface Branch {
  /** Of a `case`, the value to compare with. Undefined for `else` and `default`. */
  readonly condition: Expression | undefined;
  readonly body: Body;
}

export interface LoopHead {
  /** The index or key, when the loop names two variables. */
  readonly key: string | undefined;
  readonly item: string;
  readonly source: Expression;
  readonly condition: Expression | undefined;
}

export interface Loop extends LoopHead {
  readonly kind: "for";
  readonly body: Body;
  readonly otherwise: Body;
}

export type Parameters = ReadonlyMap<string, Expression | undefined>;

export interface MacroDefinition {
  readonly kind: "macro";
  readonly name: string;
  readonly parameters: Parameters;
  readonly body: Body;
  /** The body names `varargs` or `kwargs`. */
  readonly takesMore: boolean;
}

export interface Catch {
  /** Undefined to catch everything. */
  readonly what: string | undefined;
  readonly name: string | undefined;
  readonly body: Body;
}

export interface Try {
  readonly kind: "try";
  readonly body: Body;
  readonly catches: readonly Catch[];
  readonly last: Body;
}

export interface Include {
  readonly kind: "include";
  readonly name: Expression;
  readonly file: SourceFile;
}

export type Statement = { readonly span: Span } & (
  | { readonly kind: "text"; readonly file: SourceFile }
  /** The line break after a tag, which Ginger drops and Jinja prints. The span is the end of the tag. */
  | { readonly kind: "break" }
  | { readonly kind: "print" | "evaluate"; readonly value: Expression }
  | { readonly kind: "if"; readonly branches: readonly Branch[] }
  | { readonly kind: "switch"; readonly value: Expression; readonly branches: readonly Branch[] }
  | { readonly kind: "set"; readonly name: string; readonly value: Expression }
  | { readonly kind: "capture"; readonly name: string; readonly body: Body }
  | { readonly kind: "scope" | "group"; readonly body: Body }
  | { readonly kind: "indent"; readonly value: Expression | undefined; readonly body: Body }
  | { readonly kind: "block"; readonly name: string }
  | Include
  | Loop
  | MacroDefinition
  | Try
);

export type Body = readonly Statement[];

export interface Template {
  readonly body: Body;
  /** What it `extends`. */
  readonly parent: Include | undefined;
  readonly blocks: ReadonlyMap<string, Body>;
  /** It has an expression that can print, set or throw. */
  readonly hasEffects: boolean;
}
