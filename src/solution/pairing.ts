import { dirname } from "node:path";
import { kindOf, stemOf } from "../source/file-kind.js";
import type { Doubt } from "./plan.js";
import type { Survey } from "./survey.js";

export interface Pairing {
  readonly policy: string | undefined;
  readonly doubt: Doubt | undefined;
}

/**
 * The policy of an init description that CMake says nothing of: the one beside it with the same base name, or with
 * `security` in place of `init`, or else the only top-level one there. The names count first even for a file that
 * another includes: a file of tests may add grants of its own.
 */
export function pairByName(survey: Survey, init: string): Pairing {
  const beside = survey.policiesBeside(init);
  const skipped = survey.base.workspace.finder.list(dirname(init)).skipped.filter((path) => {
    return survey.identify(dirname(path)) === survey.identify(dirname(init)) && isPolicy(path);
  });
  for (const stem of policyStemsOf(init)) {
    const matches = beside.filter(({ path }) => stemOf(path) === stem);
    const policy = (matches.find(({ kind }) => kind === "psl") ?? matches[0])?.path;
    if (policy !== undefined) return { policy, doubt: fragmentDoubt(survey, policy) };
    const other = skipped.find((path) => stemOf(path) === stem);
    if (other !== undefined) return { policy: undefined, doubt: { kind: "skipped", other } };
  }
  const other = skipped.find((path) => stemOf(path) === "security");
  if (other !== undefined) return { policy: undefined, doubt: { kind: "skipped", other } };
  const topLevel = beside.map(({ path }) => path).filter((path) => survey.includersOf(path).length === 0);
  return onlyOf(survey, topLevel);
}

/** The base names that mark a policy as an init description's own. */
export function policyStemsOf(init: string): string[] {
  return [stemOf(init), stemOf(init).replace("init", "security")];
}

export function onlyOf(survey: Survey, policies: readonly string[]): Pairing {
  const policy = policies.length === 1 ? policies[0] : undefined;
  return { policy, doubt: policy === undefined ? undefined : testsDoubt(survey, policy) };
}

function isPolicy(path: string): boolean {
  return kindOf(path) === "psl" || (kindOf(path) === "cfg" && stemOf(path) === "security");
}

/** A file of tests includes the whole policy, so only another kind of file makes a fragment of it. */
export function fragmentDoubt(survey: Survey, policy: string): Doubt | undefined {
  const other = survey.includersOf(policy).find((path) => path !== policy && !survey.hasTests(path));
  return other === undefined ? undefined : { kind: "fragment", other };
}

/** Tests that add rules to a policy that they include. */
function testsDoubt(survey: Survey, policy: string): Doubt | undefined {
  const { declarations } = survey.scratch.policies.textOf(policy);
  const bindings = declarations.filter(({ node }) => node.kind === "binding");
  const other = bindings.find(({ from }) => from !== policy)?.from;
  const addsRules = bindings.some(({ from }) => from === policy);
  return other !== undefined && addsRules && /test/i.test(stemOf(policy)) && survey.hasTests(policy)
    ? { kind: "tests", other }
    : undefined;
}
