import { cover, type Span } from "../diagnostics/span.js";
import type { Chain, Link } from "./ast.js";

/** Groups a flat run of operands and operators by precedence. `levels` go from the loosest to the tightest. */
export function groupByPrecedence<Operator extends string, Operand extends { readonly span: Span }>(
  first: Operand,
  rest: readonly Link<Operator, Operand>[],
  levels: readonly (readonly Operator[])[],
  asOperand: (chain: Chain<Operator, Operand>) => Operand,
): Operand {
  const [only] = rest;
  if (only === undefined) return first;
  if (rest.length === 1)
    return asOperand({ kind: "chain", first, rest: [only], span: cover(first.span, only.operand.span) });

  function group(head: Operand, from: number, to: number, level: number): Operand {
    const operators = levels[level];
    if (from === to || operators === undefined) return head;
    const cuts: number[] = [];
    for (let index = from; index < to; index++) {
      const link = rest[index];
      if (link !== undefined && operators.includes(link.operator)) cuts.push(index);
    }
    const left = group(head, from, cuts[0] ?? to, level + 1);
    const links = cuts.flatMap((cut, index) => {
      const link = rest[cut];
      return link ? [{ ...link, operand: group(link.operand, cut + 1, cuts[index + 1] ?? to, level + 1) }] : [];
    });
    const last = links.at(-1);
    if (last === undefined) return left;
    return asOperand({ kind: "chain", first: left, rest: links, span: cover(left.span, last.operand.span) });
  }
  return group(first, 0, rest.length, 0);
}
