import { placeOf } from "../../diagnostics/span.js";
import type { Choice, Statement } from "../../policy/ir.js";
import { mayGrant, outcomesOf } from "../access/outcomes.js";
import { armsOf } from "../statements/parts.js";
import { denialIn, type Facts } from "./facts.js";
import { type Finding, finding } from "./finding.js";

export function unreachableRules(facts: Facts): Finding[] {
  return facts.scopes.flatMap((scope) => {
    const denial = facts.denialOf(scope);
    return scope.sections.flatMap(({ body }) => inBody(body, denial));
  });
}

/** A body under a denial gets one warning, at its first rule that could have granted. */
function inBody(body: readonly Statement[], denial: Statement | undefined): Finding[] {
  const lost = denial && body.find((statement) => mayGrant(outcomesOf(statement)));
  if (denial && lost) {
    return [finding("unreachable-rule", lost.site.span, { cause: "denial", place: placeOf(denial.site.span) })];
  }
  return body.flatMap((statement) => (statement.kind === "choice" ? inChoice(statement) : []));
}

/** Equal for the arms that have the same label. */
export function labelsOf({ call }: Choice): readonly unknown[] {
  const last = call.arguments.at(-1);
  return last?.type === "constant" && Array.isArray(last.value) ? last.value : [];
}

function inChoice(choice: Choice): Finding[] {
  const { arms, otherwise, unreachable } = choice;
  const place = placeOf((otherwise ?? choice.site).span);
  const findings = unreachable.map(({ span }) => finding("unreachable-rule", span, { cause: "default", place }));

  const labels = labelsOf(choice);
  const firsts = new Map<unknown, string>();
  for (const [index, { span }] of labels.length === arms.length ? arms.entries() : []) {
    const first = firsts.get(labels[index]);
    if (first === undefined) firsts.set(labels[index], placeOf(span));
    else findings.push(finding("unreachable-rule", span, { cause: "label", place: first }));
  }
  return [...findings, ...armsOf(choice).flatMap(({ body }) => inBody(body, denialIn(body)))];
}
