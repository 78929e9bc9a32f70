import { didYouMean } from "../diagnostics/message.js";
import { closest } from "../diagnostics/suggest.js";
import { textOf } from "../source/source-file.js";
import { integers, integersByName, type IntegerType } from "../spec/integers.js";
import type { PslTypeNode } from "../syntax/psl/ast.js";
import { hullOf } from "./expression.js";
import type { Typer } from "./typer.js";

/** Each integer type holds 0, so a variant of them is one range. It is a plain type if one member holds the rest. */
function variantOf(name: string, members: readonly IntegerType[]): IntegerType {
  const { min, max } = hullOf(members);
  const widest = members.reduce((a, b) => (b.bits > a.bits ? b : a));
  return members.find((it) => it.min === min && it.max === max) ?? { ...widest, name, signed: true, min, max };
}

const integerTypes = new Map<string, IntegerType>([
  ...integersByName,
  ["Sid", integers.UInt32],
  ["Handle", integers.UInt32],
  ["Unsigned", integers.UInt64],
  ["Signed", integers.SInt64],
  ["Number", variantOf("Number", [integers.UInt64, integers.SInt64])],
]);

/** The integer type that a `type` parameter names. `expected` says what else would have done. */
export function integerTypeOf(typer: Typer, node: PslTypeNode, expected: string): IntegerType {
  if (node.kind === "variant") {
    const members = node.members.map((member) => integerTypeOf(typer, member, "an integer type in a variant"));
    return variantOf([...new Set(members.map(({ name }) => name))].join(" | "), members);
  }
  const name = plainName(node) ?? "";
  const hint = (): string | undefined => didYouMean({ suggestion: closest(name, [...integerTypes.keys(), "Boolean"]) });
  return (
    integerTypes.get(name) ??
    typer.reject("type-mismatch", node.span, { expected, found: `\`${textOf(node.span)}\``, hint: hint() })
  );
}

/** The name of a type that has no parameters. */
export function plainName(node: PslTypeNode): string | undefined {
  return node.kind === "named" && node.parameters.length === 0 ? node.name : undefined;
}

/** What `HandleDesc` stands for. Any other type is left as it is. */
export function withoutAlias(node: PslTypeNode): PslTypeNode {
  if (plainName(node) !== "HandleDesc") return node;
  const { span } = node;
  const type = { kind: "named", name: "UInt32", parameters: [], span } as const;
  return { kind: "dictionary", fields: ["handle", "rights"].map((text) => ({ name: { text, span }, type })), span };
}
