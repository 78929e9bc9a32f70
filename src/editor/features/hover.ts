import type { Hover } from "vscode-languageserver";
import { listOf } from "../../diagnostics/message.js";
import { showUnsetVariables } from "../../diagnostics/stand-in.js";
import { groupBy } from "../../source/group-by.js";
import { distinct, mentionsAt, type Spot } from "../lookup.js";
import type { Named } from "../names/named.js";
import { rangeOf } from "../places.js";
import { callersOf, type SolutionCallers } from "./callers.js";

const mostTargets = 5;

function callersText({ places, mayLackRules }: SolutionCallers): string {
  if (places === undefined) return "- not known while the policy has errors";
  const rows = places.map(({ place, always, sometimes }) => {
    const parts = [
      always.length > 0 ? `${listOf(always, "and", 20)} always` : [],
      sometimes.length > 0 ? `${listOf(sometimes, "and", 20)} on a condition` : [],
    ].flat();
    return `- \`${place}\`: ${parts.join("; ") || "no one"}`;
  });
  return [...rows, ...(mayLackRules ? ["- the SDK's own rules are missing, and may change this"] : [])].join("\n");
}

function describe({ analysis }: Spot, named: Named, isMarkdown: boolean): string {
  const { signature, doc, facts, method } = named;
  const code = signature && showUnsetVariables(signature);
  // A comment is the user's text, and stays text.
  const comment = isMarkdown ? doc?.replace(/[!-/:-@[-`{-~]/g, (it) => (/[,.;?'"]/.test(it) ? it : `\\${it}`)) : doc;
  const callers = [...groupBy(method ? callersOf(analysis, named) : [], callersText)];
  const access = callers.flatMap(([text, solutions]) => {
    const names = solutions.map(({ solution }) => solution.replaceAll("`", "'"));
    return [`Who may call it${analysis.policies.length > 1 ? `, in ${listOf(names, "and", 3)}` : ""}:`, text];
  });
  const fenced = isMarkdown && code ? `\`\`\`\n${code.replaceAll("`", "'")}\n\`\`\`` : code;
  return [fenced, comment, ...(facts?.() ?? []), ...access].filter(Boolean).join("\n\n");
}

export function hover(spot: Spot, isMarkdown: boolean): Hover | null {
  const mentions = mentionsAt(spot);
  const targets = distinct(mentions.flatMap((it) => it.targets())).slice(0, mostTargets);
  const texts = new Set(targets.map((named) => describe(spot, named, isMarkdown)).filter(Boolean));
  if (mentions[0] === undefined || texts.size === 0) return null;
  const value = [...texts].join("\n\n---\n\n");
  return { contents: { kind: isMarkdown ? "markdown" : "plaintext", value }, range: rangeOf(mentions[0].location) };
}
