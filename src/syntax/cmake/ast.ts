import type { Span } from "../../diagnostics/span.js";

export interface Argument {
  readonly kind: "unquoted" | "quoted" | "bracket";
  /** Without its quotes or brackets; escapes and references are as written. */
  readonly text: string;
}

export interface Command {
  /** In lower case. */
  readonly name: string;
  /** Inner parentheses are arguments too, as `if` needs them. */
  readonly args: readonly Argument[];
  /** Covers the name. */
  readonly span: Span;
  /** What a block holds, up to its end or its next arm. */
  body?: Command[];
  /** The `elseif` or `else` that follows. */
  otherwise?: Command;
}

export interface SyntaxFault {
  readonly problem: string;
  readonly span: Span;
}

/** CMake runs nothing of a file that has a fault, so there is no partial tree. */
export type Script = readonly Command[] | SyntaxFault;
