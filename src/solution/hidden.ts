import { basename, dirname, join } from "node:path";
import { stemOf } from "../source/file-kind.js";
import { isBundled } from "../source/sources.js";
import { isSystem } from "./plan.js";
import type { Project } from "./project.js";
import type { Solution } from "./solution.js";

/**
 * The policies that are no solution only because a file of tests, or one for the bench, includes them. That file may add
 * rules, so it must never stand in for them.
 */
export function hiddenPolicies({ base }: Project, solutions: readonly Solution[]): string[] {
  const loose = solutions.filter(({ plan }) => !isSystem(plan));
  if (loose.length === 0) return [];
  const known = new Set([
    ...solutions.flatMap(({ plan }) => plan.policy ?? []),
    ...solutions.filter(({ plan }) => isSystem(plan)).flatMap(({ text }) => text?.files ?? []),
  ]);
  const hiddenBy = ({ text }: Solution): string[] => {
    if (text === undefined) return [];
    const parts = text.files.filter((path) => !known.has(path) && !isBundled(path));
    const byName = parts.filter((path) => stemOf(path) === "security");
    const isTests =
      /test/i.test(join(basename(dirname(text.path)), basename(text.path))) &&
      text.declarations.some(({ node }) => node.kind === "suite");
    if (byName.length > 0 || !isTests) return byName;
    const whole = parts.map((path) => base.fork().policies.load(path)).filter(({ isSound }) => isSound);
    return whole
      .filter((part) => !whole.some((it) => it !== part && it.context.text.files.includes(part.policy.path)))
      .map(({ policy }) => policy.path);
  };
  return [...new Set(loose.flatMap(hiddenBy))];
}
