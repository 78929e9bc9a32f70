import { closest } from "../diagnostics/suggest.js";
import { didYouMean } from "../diagnostics/message.js";
import { textOf } from "../source/source-file.js";
import { integers, integersByName, type IntegerType } from "../spec/integers.js";
import type { PslTypeNode } from "../syntax/psl/ast.js";
import type { Typer } from "./typer.js";

const integerTypes = new Map([...integersByName, ["Sid", integers.UInt32], ["Handle", integers.UInt32]]);

/** The integer type that a `type` parameter names. `expected` says what else would have done. */
export function integerTypeOf(typer: Typer, node: PslTypeNode, expected: string): IntegerType {
  const name = node.kind === "named" && node.parameters.length === 0 ? node.name : "";
  const hint = (): string | undefined => didYouMean({ suggestion: closest(name, integerTypes.keys()) });
  return (
    integerTypes.get(name) ??
    typer.reject("type-mismatch", node.span, { expected, found: `\`${textOf(node.span)}\``, hint: hint() })
  );
}
