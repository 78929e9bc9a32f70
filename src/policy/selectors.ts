import { unknown } from "../diagnostics/suggest.js";
import { type EventKind, serverSide } from "../runtime/security/event.js";
import { type SelectorKey, selectorKeys } from "../runtime/security/selectors.js";
import type { NameNode } from "../syntax/ast.js";
import type { SelectorNode } from "../syntax/psl/ast.js";
import type { Selectors } from "./ir.js";
import type { Typer } from "./typer.js";

/** Selectors with the places where they were written. */
export type SelectorNodes = Readonly<Partial<Record<SelectorKey, NameNode>>>;

export const forbiddenSelectors: Readonly<Partial<Record<EventKind, readonly SelectorKey[]>>> = {
  execute: ["interface", "component", "endpoint"],
  security: ["dst", "component", "endpoint"],
};

/** Adds a section's own selectors to those of the sections around it. */
export function mergeSelectors(
  typer: Typer,
  event: EventKind,
  outer: SelectorNodes,
  nodes: readonly SelectorNode[],
): SelectorNodes {
  const merged = { ...outer };
  for (const { key, value } of nodes) {
    const selector =
      selectorKeys.find((known) => known === key.text) ??
      typer.reject("unknown-selector", key.span, unknown(key.text, selectorKeys));
    if (forbiddenSelectors[event]?.includes(selector))
      typer.reject("selector-not-allowed", key.span, { selector, event });
    const first = merged[selector]?.text ?? value.text;
    if (first !== value.text) typer.reject("selector-conflict", value.span, { selector, first, second: value.text });
    merged[selector] = value;
  }
  return merged;
}

/** The restrictions on which selectors need which others. They bind only once all the selectors are in. */
export function checkCombination(typer: Typer, event: EventKind, selectors: SelectorNodes): void {
  if (event === "execute" || event === "security") return;
  const { endpoint, method } = selectors;
  const server = serverSide(event);
  if (endpoint && !selectors[server])
    typer.reject("selector-needs", endpoint.span, { selector: "endpoint", needed: [server] });
  const needed = ["endpoint", "interface", "component"] as const;
  if (method && !needed.some((key) => selectors[key]))
    typer.reject("selector-needs", method.span, { selector: "method", needed });
}

/** With `known`, equal names become one string, where each mention would keep a copy. */
export function plainSelectors(nodes: SelectorNodes, known?: Map<string, string>): Selectors {
  const selectors: Partial<Record<SelectorKey, string>> = {};
  for (const key of selectorKeys) {
    const node = nodes[key];
    if (node === undefined) continue;
    if (known?.has(node.text) === false) known.set(node.text, node.text);
    selectors[key] = known?.get(node.text) ?? node.text;
  }
  return selectors;
}
