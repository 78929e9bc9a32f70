import type { Expression, Statement, Step } from "./ast.js";

export type Node = Statement | Expression;

function partsOfStep(step: Step): (Expression | undefined)[] {
  if (step.kind === "index") return [step.index];
  if (step.kind === "slice") return [step.from, step.to];
  return [step.kind === "filter" ? step.callee : undefined, ...step.args.map(({ value }) => value)];
}

function partsOf(node: Node): readonly (Node | undefined)[] {
  switch (node.kind) {
    case "literal":
    case "number":
    case "variable":
    case "text":
    case "break":
    case "block":
      return [];
    case "list":
      return node.items;
    case "dictionary":
      return node.entries.flat();
    case "call":
      return node.args.map(({ value }) => value);
    case "not":
    case "negate":
      return [node.operand];
    case "steps":
      return [node.target, ...node.steps.flatMap(partsOfStep)];
    case "lambda":
      return [node.result];
    case "logic":
    case "comparison":
    case "arithmetic":
      return [node.first, ...node.rest.map(([, operand]) => operand)];
    case "conditional":
      return [node.condition, node.yes, node.no];
    case "print":
    case "evaluate":
    case "set":
      return [node.value];
    case "if":
    case "switch":
      return ["value" in node ? node.value : undefined, ...node.branches.flatMap((it) => [it.condition, ...it.body])];
    case "do":
    case "capture":
    case "scope":
    case "group":
      return node.body;
    case "indent":
      return [node.value, ...node.body];
    case "include":
      return [node.name];
    case "for":
      return [node.source, node.condition, ...node.body, ...node.otherwise];
    case "macro":
      return [...node.parameters.values(), ...node.body];
    case "try":
      return [...node.body, ...node.catches.flatMap(({ body }) => body), ...node.last];
  }
}

/** Visits every statement and expression, in the order written. The bodies of blocks are the template's to give. */
export function walk(nodes: readonly (Node | undefined)[], visit: (node: Node) => void): void {
  for (const node of nodes) {
    if (node === undefined) continue;
    visit(node);
    walk(partsOf(node), visit);
  }
}
