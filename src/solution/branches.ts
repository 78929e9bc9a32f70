import { identityOf } from "../diagnostics/reporter.js";
import { pathSpan } from "../diagnostics/span.js";
import type { OpenVariable } from "../source/ginger/open-variables.js";
import type { Assumption } from "./cmake/facts.js";
import type { Origin, Plan } from "./plan.js";
import { expandTemplates } from "./reading.js";
import type { Session } from "./session.js";

type Branch = Plan["branch"];

/** Distinct texts of one policy, and expansions tried in the search for them. */
const maxBranches = 64;
const maxTries = 256;

/**
 * A plan for each text that the policy's Ginger templates can give. The one with no variable set comes first, then
 * those with one, so that every single branch is seen before a limit stops the combinations.
 */
export function branchesOf(base: Session, plan: Plan): Plan[] {
  if (plan.policy === undefined) return [plan];
  const byText = new Map<string, { branch: Branch; origins: Origin[] }>();
  const queue = new Map<string, Branch>([[keyOf(plan.branch), plan.branch]]);
  const options = new Set<string>();
  let tried = 0;
  for (const branch of queue.values()) {
    if (byText.size >= maxBranches || tried++ >= maxTries) {
      base.reporter.report("too-many-solutions", pathSpan(plan.policy), { options: [...options] });
      break;
    }
    const { sources, reporter } = expandTemplates(base, { ...plan, branch }).workspace;
    const open = sources.openVariables.filter(({ name }) => plan.images[0]?.isWithheld(name) !== true);
    if (open.length === 0 && branch.size === 0) return [plan];
    const texts = sources.expansions.map((file) => `${file.path}\0${file.text}`);
    const key = [...texts, ...reporter.diagnostics.map(identityOf)].join("\0");
    const same = byText.get(key) ?? { branch, origins: [] };
    byText.set(key, same);
    const assumed = assumptionsOf(branch, open);
    for (const it of plan.origins) same.origins.push(assuming(it, assumed));
    for (const { name, span, values } of open) {
      options.add(name);
      for (const value of values) {
        const next = new Map([...branch, [name, value]]);
        if (queue.size > maxTries || queue.has(keyOf(next))) continue;
        if (value === true && isPrinted(base, { ...plan, branch }, name))
          base.reporter.report("unset-variable", span, { text: name, name });
        else queue.set(keyOf(next), next);
      }
    }
  }
  return [...byText.values()].map((it) => ({ ...plan, ...it }));
}

/** Whether setting a variable puts its value into the text, which then cannot be known. */
function isPrinted(base: Session, plan: Plan, name: string): boolean {
  const probe = "3141592653";
  const { sources } = expandTemplates(base, { ...plan, branch: new Map([...plan.branch, [name, probe]]) }).workspace;
  return sources.expansions.some(({ text }) => text.includes(probe));
}

function keyOf(branch: Branch): string {
  return JSON.stringify([...branch].sort(([a], [b]) => (a < b ? -1 : 1)));
}

function assumptionsOf(branch: Branch, open: readonly OpenVariable[]): Assumption[] {
  return [
    ...[...branch].map(([name, value]) => ({ name, value: value === true ? "ON" : value, isDefault: false })),
    ...open.map(({ name, values }) => ({ name, value: values.includes(true) ? "" : undefined, isDefault: true })),
  ];
}

/** A Ginger variable is not the CMake option of its name, which the image does not hand on. */
function assuming(origin: Origin, assumed: readonly Assumption[]): Origin {
  const options = new Set(origin.assumptions.map(({ name }) => name));
  const apart = assumed.map((it) => (options.has(it.name) ? { ...it, name: `ginger.${it.name}` } : it));
  return { ...origin, assumptions: [...origin.assumptions, ...apart] };
}
