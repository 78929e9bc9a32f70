import type { Location } from "../diagnostics/diagnostic.js";
import { locate, pathSpan } from "../diagnostics/span.js";
import type { CheckedCase, Policy } from "../policy/ir.js";
import { requireTestsToFit } from "../policy/pal/sizes.js";
import { placedReason, placedSite } from "../policy/working-paths.js";
import type { DecisionRecord } from "../runtime/security/audit.js";
import { runCases, type TestFailure } from "../runtime/security/pal.js";
import { formatReason, formatSite } from "../runtime/security/reason.js";
import { openProject } from "../solution/open.js";
import type { Options } from "../solution/options.js";
import type { Outcome } from "../solution/session.js";
import { withDistinctPolicies } from "../solution/solution.js";
import { groupBy } from "../source/group-by.js";
import { instantiate } from "./instantiate.js";

export interface FailedCase {
  readonly location: Location;
  readonly title: string | undefined;
  readonly expected: "grant" | "deny" | "any";
  readonly actual: "grant" | "deny";
  /** The rules that decided, or that none matched. */
  readonly explanation: string;
}

/** The result of one `sequence`. */
export interface TestResult {
  /** The path of the top-level policy file. */
  readonly policy: string;
  /** Given where the policy is tested with several sets of values. */
  readonly solution?: string;
  readonly suite: string;
  readonly name: string;
  readonly location: Location;
  /** Undefined when the test passed. */
  readonly failure: FailedCase | undefined;
}

export interface TestOptions extends Options {
  /** Run only the tests whose `suite > name` holds this text. */
  readonly filter?: string | undefined;
}

/** `ok` speaks of the diagnostics alone. Finding no test is an error. */
export interface TestRun extends Outcome {
  readonly tests: readonly TestResult[];
}

/** Told of each policy before its tests run. It returns the listener for their decisions. */
export type Observer = (policy: Policy) => (record: DecisionRecord) => void;

/** Runs the PAL tests at or under each path against the compiled module of their policy. */
export function runTests(paths: readonly string[], options: TestOptions = {}): Promise<TestRun> {
  return runObservedTests(paths, options, undefined);
}

export async function runObservedTests(
  paths: readonly string[],
  options: TestOptions,
  observer: Observer | undefined,
): Promise<TestRun> {
  const project = openProject(paths, options, false);
  // A policy with no tests is not this command's business, unless a fault in it may be hiding some.
  const withTests = project.solutions().filter(({ text }) => {
    return text !== undefined && (text.isDamaged || text.declarations.some(({ node }) => node.kind === "suite"));
  });
  // Whoever names a policy gives its variables too: its tests may hold for those values alone.
  const named = new Set(project.found.flatMap(({ path, isNamed }) => (isNamed ? path : [])));
  const tested = [...groupBy(withTests, ({ plan }) => plan.policy)].flatMap(([path = "", branches]) =>
    named.has(path) ? project.usualBranch(branches) : branches,
  );
  for (const { session, plan } of tested) if (plan.policy !== undefined) session.policies.requireValues(plan.policy);
  const distinct = withDistinctPolicies(tested);
  for (const { session, policy } of distinct) if (policy) requireTestsToFit(policy.policy, session.reporter);
  const variants = groupBy(distinct, ({ plan }) => plan.policy);
  const tests: TestResult[] = [];
  for (const { name, plan, policy: loaded } of project.isSound ? distinct : []) {
    if (loaded === undefined) continue;
    project.base.progress(`testing ${loaded.policy.path}`);
    const label = variants.get(plan.policy)?.length === 1 ? {} : { solution: name };
    for (const result of await testPolicy(loaded.policy, options.filter, observer)) tests.push({ ...result, ...label });
  }
  if (project.isSound && tests.length === 0)
    project.reporter.report("no-tests", pathSpan(paths[0] ?? "."), { filter: options.filter });
  return { ...project.finish(), tests };
}

export async function testPolicy(policy: Policy, filter = "", observer?: Observer): Promise<TestResult[]> {
  const create = await instantiate(policy);
  const trace = observer?.(policy);
  return policy.suites.flatMap(({ name: suite, setup, tests }) =>
    tests
      .filter(({ name }) => `${suite} > ${name}`.includes(filter))
      .map(({ name, span, cases, cleanUp }) => {
        const all = [...setup, ...cases, ...cleanUp];
        const failed = runCases(create({ trace }), all);
        const grants = (): DecisionRecord | undefined =>
          lastRecord((listener) => runCases(create({ trace: listener }), all));
        return {
          policy: policy.path,
          suite,
          name,
          location: locate(span),
          failure: failed && describeFailure(policy, failed, grants),
        };
      }),
  );
}

/** Which rules granted is recorded only on request, so a test that fails on a grant is run again. */
function lastRecord(run: (listener: (record: DecisionRecord) => void) => unknown): DecisionRecord | undefined {
  const records: DecisionRecord[] = [];
  run((record) => (records[0] = record));
  return records[0];
}

function describeFailure(
  policy: Policy,
  { failed, granted, reason }: TestFailure<CheckedCase>,
  rerun: () => DecisionRecord | undefined,
): FailedCase {
  const rules = granted ? (rerun()?.calls.filter(({ result }) => result === "granted") ?? []) : [];
  const explanation = granted
    ? `granted by ${rules.map(({ site }) => formatSite(placedSite(policy, site))).join(", ")}`
    : formatReason(placedReason(policy, reason));
  return {
    location: locate(failed.span),
    title: failed.title,
    expected: failed.expected,
    actual: granted ? "grant" : "deny",
    explanation,
  };
}
