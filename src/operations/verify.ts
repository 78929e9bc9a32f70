import { mayLackChannels, partialDescriptions, unsetIn } from "../analysis/lints/uncertain.js";
import type { Trace } from "../analysis/proof/traces/replay.js";
import type { Link } from "../analysis/proof/verdicts/flows.js";
import type { Deployment, Judgement, Verdict } from "../analysis/proof/verdicts/prover.js";
import type { Location } from "../diagnostics/diagnostic.js";
import { locate, pathSpan } from "../diagnostics/span.js";
import type { Goal } from "../goals/model.js";
import { goalFilesOf, goalsOf, reportUnusedGoals, withPoliciesOfGoals } from "../solution/goals.js";
import { hiddenPolicies, reportHidden } from "../solution/hidden.js";
import { openProject } from "../solution/open.js";
import type { Options } from "../solution/options.js";
import type { Project } from "../solution/project.js";
import type { Outcome } from "../solution/session.js";
import { sideChannels } from "../solution/side-channels.js";
import { policyKeys, type Solution } from "../solution/solution.js";
import { kindOf } from "../source/file-kind.js";
import type { UnsetVariable } from "../source/source-file.js";

export interface VerifyOptions extends Options {
  /** Goals files for every solution, in place of those beside each policy. */
  readonly goals?: readonly string[] | undefined;
  /** Keep to the init description's tasks and channels. */
  readonly asDeployed?: boolean | undefined;
}

export interface GoalResult {
  readonly name: string;
  readonly solution: string;
  /** The path of the top-level policy file. */
  readonly policy: string;
  readonly location: Location;
  readonly verdict: Verdict;
  /** It shows a violation, or that a `possible` holds. */
  readonly trace: Trace | undefined;
  readonly chain: readonly Link[] | undefined;
  /** Why it is unknown, or why a violation has no trace. */
  readonly reason: string | undefined;
  /** What the verdict takes for granted of the SDK. */
  readonly assumptions: readonly string[];
}

/** `ok` speaks of the diagnostics alone. Finding no goal is an error. */
export interface VerifyResult extends Outcome {
  readonly goals: readonly GoalResult[];
  /** The files that were read. */
  readonly inputs: readonly string[];
}

/** Proves or refutes the security goals of each solution at or under the paths. */
export async function verify(paths: readonly string[], options: VerifyOptions = {}): Promise<VerifyResult> {
  const project = openWithHidden(withPoliciesOfGoals(paths), options);
  const work = gatherGoals(project, paths, options);
  // Under `strict` an opaque name is an error that comes last, and the verdicts still say what it costs.
  const sessions = [project.base, ...work.map(({ solution }) => solution.session)];
  const isSound =
    options.strict === true ? sessions.every(({ reporter }) => reporter.errorReports === 0) : project.isSound;
  const results: GoalResult[] = [];
  const judged = new Map<string, readonly GoalResult[]>();
  const keyOf = policyKeys();
  for (const { solution, files, goals } of isSound ? work : []) {
    const texts = files.map((path) => solution.session.workspace.sources.prepare(path).file?.text);
    const key = JSON.stringify([keyOf(solution), texts, options.asDeployed === true && solution.name]);
    const own = judged.get(key) ?? (await verifySolution(solution, goals, options));
    judged.set(key, own);
    results.push(...own.map((result) => ({ ...result, solution: solution.name })));
  }
  if (isSound && results.length === 0) project.reporter.report("no-goals", pathSpan(paths[0] ?? "."), {});
  return { ...project.finish(), goals: results, inputs: project.inputs };
}

function openWithHidden(paths: readonly string[], options: Options): Project {
  const project = openProject(paths, options, false);
  const hasFolder = project.found.some(({ isNamed }) => !isNamed);
  const hidden = hasFolder ? hiddenPolicies(project, project.allSolutions) : [];
  const certain = new Set(hidden.flatMap(({ path, isCertain }) => (isCertain ? path : [])));
  return certain.size === 0 ? project : openProject([...paths, ...certain], options, false);
}

function gatherGoals(
  project: Project,
  paths: readonly string[],
  { goals: given = [], asDeployed, solution: name }: VerifyOptions,
): { solution: Solution; files: string[]; goals: Goal[] }[] {
  const identify = (path: string): string => project.base.workspace.sources.identify(path);
  const named = paths.every((path) => kindOf(path) === "goals") ? paths.map(identify) : undefined;
  const everywhere = [...new Map(given.map((path) => [identify(path), path])).values()];
  const filesOf = (solution: Solution): string[] =>
    given.length > 0
      ? everywhere
      : goalFilesOf(project, solution).filter((path) => named?.includes(identify(path)) !== false);
  let work = project
    .solutions()
    .filter(({ plan }) => plan.policy !== undefined)
    .map((solution) => ({ solution, files: filesOf(solution) }));
  work = work.filter(({ files }) => files.length > 0);
  work = work.filter(({ solution }) => !work.some((other) => onlyTests(solution, other.solution)));
  // Goals are not judged on what may be a mere part, since it may lack their classes and objects.
  const hidden = hiddenPolicies(project, project.allSolutions);
  reportHidden(
    project,
    hidden.filter(({ by }) => work.some(({ solution }) => solution === by)),
  );
  if (given.length === 0) reportUnusedGoals(project, named === undefined && name === undefined);
  else if (work.length === 0) project.reportMissing("policy");
  if (asDeployed === true) {
    // A policy that only holds tests is not deployed, but each file must be held to something that is.
    const all = work.flatMap(({ files }) => files);
    work = work.filter(({ solution }) => solution.plan.init !== undefined);
    for (const path of new Set(all.filter((it) => !work.some(({ files }) => files.includes(it))))) {
      const problem = "`--as-deployed` needs an init description, and no solution with these goals has one";
      project.reporter.report("ambiguous-solution", pathSpan(path), { problem, names: [] });
    }
  }
  // What was not looked at cannot be vouched for.
  if (work.length > 0) project.requireAllSolutions();
  if (name === undefined) project.requireAllBranchesIn(work.flatMap(({ solution }) => solution.text?.files ?? []));
  return work.map(({ solution, files }) => {
    if (solution.plan.policy !== undefined) solution.session.policies.requireValues(solution.plan.policy);
    if (asDeployed === true) deploymentOf(solution);
    for (const variable of hidingVariablesOf(solution, asDeployed === true))
      solution.session.reporter.report("unset-variable", variable.span, variable, "error");
    return { solution, files, goals: goalsOf(solution, files) };
  });
}

/** The variables with no value that may hide an endpoint or a method and, as deployed, a task or a channel. */
export function hidingVariablesOf(solution: Solution, isDeployed: boolean): UnsetVariable[] {
  const { sources } = solution.session.workspace;
  const descriptions = solution.policy ? partialDescriptions(solution.policy, sources) : [];
  const init = isDeployed ? solution.init : undefined;
  const paths = [...descriptions, ...(init && mayLackChannels(init, sources) ? [init.path] : [])];
  return paths.flatMap((path) => unsetIn(path, sources));
}

/** A file that includes another solution's policy, and adds only tests to it, would repeat that one's verdicts. */
function onlyTests({ plan, text }: Solution, other: Solution): boolean {
  const path = other.plan.policy;
  if (plan.init !== undefined || text === undefined || path === undefined || path === plan.policy) return false;
  const files = other.text?.files ?? [];
  return (
    text.files.includes(path) &&
    text.declarations.every(
      ({ node, from }) => node.kind === "suite" || node.kind === "include" || files.includes(from),
    )
  );
}

function deploymentOf({ init, session: { config, workspace } }: Solution): Deployment | undefined {
  const names = init?.tasks.map(({ name }) => name) ?? [];
  return (
    init && {
      init,
      lifeCycles: config?.lifeCycles,
      sideChannels: sideChannels(config?.tasks ?? new Map(), names, workspace.settings.host),
    }
  );
}

/** Rules that are missing could take away a run that was found, and add one where none was. */
function assumptionsOf({ policy, session }: Solution, deployment: Deployment | undefined, hasRun: boolean): string[] {
  const template = deployment && session.workspace.sources.peek(deployment.init.path);
  return [
    ...(policy?.policy.mayLackRules === true
      ? [`the SDK's rules, which are missing, ${hasRun ? "deny" : "grant"} none of the events concerned`]
      : []),
    ...(/@INIT_(?:EXTERNAL_ENTITIES|\w+_CONNECTIONS)\+?@/.test(template ?? "")
      ? ["the init description's `@INIT_...@` macros add no task or channel that matters"]
      : []),
  ];
}

/** Judges goals that were checked against this solution, which must have no faults. */
export async function verifySolution(
  solution: Solution,
  goals: readonly Goal[],
  { asDeployed, strict }: VerifyOptions,
): Promise<GoalResult[]> {
  const { policy: loaded, session } = solution;
  if (loaded === undefined || goals.length === 0) return [];
  const [{ Prover }, { Replayer }, { instantiate }] = await Promise.all([
    import("../analysis/proof/verdicts/prover.js"),
    import("../analysis/proof/traces/replay.js"),
    import("./instantiate.js"),
  ]);
  const deployment = asDeployed === true ? deploymentOf(solution) : undefined;
  const assumed = assumptionsOf(solution, deployment, false);
  const refusal: Judgement | undefined =
    strict === true && assumed.length > 0
      ? { verdict: "unknown", reason: `\`--strict\` does not assume that ${assumed.join(", or that ")}` }
      : undefined;
  const prover = new Prover(loaded.policy, goals, new Replayer(loaded, await instantiate(loaded.policy)), deployment);
  const results: GoalResult[] = [];
  for (const goal of goals) {
    const { name, span } = goal;
    session.progress(`verifying "${name}"`);
    const onProgress = (length: number, cubes: number): void =>
      session.progress(`${length} events deep, ${cubes} sets of states, for "${name}"`);
    const { verdict, trace, chain, reason, emptiness } = refusal ?? (await prover.judge(goal, onProgress));
    if (emptiness !== undefined) session.reporter.report("empty-goal", span, { why: emptiness });
    const place = { solution: solution.name, policy: loaded.policy.path, location: locate(span) };
    const assumptions = refusal ? [] : assumptionsOf(solution, deployment, (trace ?? chain) !== undefined);
    results.push({ name, ...place, verdict, trace, chain, reason, assumptions });
  }
  return results;
}
