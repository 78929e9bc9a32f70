import type { ExplainResult } from "../../operations/explain.js";
import type { Explanation, MatchedBinding, NearBinding, RuleResult } from "../../analysis/explain/explanation.js";
import { paint, type RenderOptions } from "../../diagnostics/render.js";
import { printable } from "../../runtime/printable.js";

export function explanationAsText({ earlier, explained }: ExplainResult, style: RenderOptions): string[] {
  const setUp = earlier.map((it) => headline(it, style) + (it.granted ? "" : printable(` (${it.reason})`)));
  const blocks = [...(setUp.length > 0 ? [setUp] : []), ...explained.map((it) => inFull(it, style))];
  return blocks.flatMap((block, index) => (index === 0 ? block : ["", ...block]));
}

function headline({ granted, event }: Explanation, style: RenderOptions): string {
  return `${granted ? paint("granted:", "success", style) : paint("denied:", "error", style)} ${printable(event)}`;
}

function inFull(explanation: Explanation, style: RenderOptions): string[] {
  const { reason, bindings, nearest, notes } = explanation;
  return [
    headline(explanation, style),
    `  ${printable(reason)}`,
    ...(bindings.length > 0 ? ["matching bindings:"] : []),
    ...bindings.flatMap((binding) => matched(binding, style)),
    ...(nearest.length > 0 ? ["nearest bindings:"] : []),
    ...nearest.flatMap(near).map(printable),
    ...notes.map((note) => `${paint("note:", "frame", style)} ${printable(note)}`),
  ];
}

function matched({ place, selectors, certain, rules }: MatchedBinding, style: RenderOptions): string[] {
  const doubt = certain ? "" : " (may or may not match, so it can deny but not grant)";
  return [printable(`  ${place}: ${selectors}${doubt}`), ...rules.flatMap((rule) => ruleLines(rule, "    ", style))];
}

function ruleLines(
  { place, text, result, arm, rules = [] }: RuleResult,
  indent: string,
  style: RenderOptions,
): string[] {
  const word = arm === undefined ? result : arm === null ? "no arm matched" : printable(`took ${arm}`);
  const color = result === "granted" ? "success" : result === "denied" || result === "failed" ? "error" : "frame";
  const line = /(\d+):\d+$/.exec(place)?.[1] ?? "";
  return [
    `${indent}line ${line}: ${printable(text)} -> ${paint(word, color, style)}`,
    ...rules.flatMap((rule) => ruleLines(rule, `${indent}  `, style)),
  ];
}

function near({ place, selectors, mismatches }: NearBinding): string[] {
  return [
    `  ${place}: ${selectors}`,
    ...mismatches.map(({ selector, wanted, actual }) => {
      return `    wants ${selector}=${wanted}, but the event ${actual === null ? "gives none" : `has ${selector}=${actual}`}`;
    }),
  ];
}
