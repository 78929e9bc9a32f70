import { advise } from "../analysis/tighten/advice.js";
import { editsOf } from "../analysis/tighten/edits.js";
import { Events } from "../analysis/tighten/events.js";
import { rewrite, type Rewritten } from "../analysis/tighten/patch.js";
import { Plan } from "../analysis/tighten/plan.js";
import { type Recording, recordingOf, reportStrangers, startsAll, strangersIn } from "../analysis/tighten/records.js";
import { objectionTo } from "../analysis/tighten/safety.js";
import { Sheet } from "../analysis/tighten/sheet.js";
import { type Circle, openCircle } from "../analysis/tighten/solutions.js";
import { Subject } from "../analysis/tighten/subject.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { formatLocation, pathSpan, spanAt } from "../diagnostics/span.js";
import type { Policy } from "../policy/ir.js";
import { requireTestsToFit } from "../policy/pal/sizes.js";
import { isWithin } from "../solution/extent.js";
import { goalFilesOf, goalsOf } from "../solution/goals.js";
import type { Options } from "../solution/options.js";
import { isSystem } from "../solution/plan.js";
import type { Project } from "../solution/project.js";
import type { Outcome } from "../solution/session.js";
import type { Solution } from "../solution/solution.js";
import { decode } from "../source/decode.js";
import { withContents } from "../source/overlay-host.js";
import { instantiate } from "./instantiate.js";
import { testPolicy } from "./test.js";
import { type GoalResult, verifySolution } from "./verify.js";

export interface TightenOptions extends Options {
  /** Records of runs. What they hold is needed, in place of the channels of the init description. */
  readonly records?: readonly string[] | undefined;
}

export interface TightenedFile extends Rewritten {
  readonly path: string;
  /** The bytes that were rewritten. */
  readonly original: Uint8Array;
}

export interface TightenResult extends Outcome {
  /** The files that would change. Empty unless the change has passed every check. Nothing is written. */
  readonly files: readonly TightenedFile[];
  /** How many grants are narrowed or removed. */
  readonly grants: number;
}

export async function tighten(path: string, options: TightenOptions = {}): Promise<TightenResult> {
  const circle = openCircle(path, options);
  const { project, root, chosen, searched } = circle;
  const { reporter, base } = project;
  const { sources, settings } = base.workspace;
  const refused = (): TightenResult => ({ ...project.finish(), files: [], grants: 0 });
  const hasInit = chosen.filter(({ policy, init }) => policy && init).length > 0;
  const recordings = (options.records ?? []).flatMap((it) => {
    const file = sources.read(it);
    return file ? recordingOf(file, reporter) : [];
  });
  if (chosen.length === 0) project.reportMissing("policy");
  if (!hasInit && recordings.length === 0) project.reportMissing("init description to tell what is needed");
  if (searched.some(({ hasUnlisted }) => hasUnlisted))
    reporter.report("not-tightened", pathSpan(path), {
      problem: "not every solution could be listed, so fix some options with `-D`",
    });
  const recorded = project.isSound ? assign(recordings, chosen, reporter) : undefined;
  if (recorded === undefined || !project.isSound) return refused();

  const sheets = new Map<string, Sheet>();
  const sheetOf = (file: string): Sheet => {
    const real = sources.identify(file);
    const sheet = sheets.get(real) ?? new Sheet(file, sources.peek(file) ?? "", isWithin(real, root));
    sheets.set(real, sheet);
    return sheet;
  };
  const before = solutionsOf(circle);
  const subjects = before.flatMap((solution) => {
    const { policy: loaded, init, session } = solution;
    const events = recorded.get(solution)?.flatMap((it) => it.events);
    const hasUnfollowedBranch = searched.some(
      (it) => it.unfollowedBranchesIn(loaded?.context.text.files ?? []).length > 0,
    );
    const traits = {
      isChosen: chosen.includes(solution),
      isFaulty: !session.isSound,
      recorded: events,
      hasUnfollowedBranch,
    };
    const { config, workspace } = session;
    return loaded ? new Subject({ loaded, init, config, sources: workspace.sources, ...traits }, sheetOf) : [];
  });
  base.progress("tightening");
  const plan = new Plan(subjects);
  const edits = editsOf(plan);
  const files = [...edits].map(([{ path: file, text }, own]) => {
    const original = settings.host.readFile(file);
    if (decode(original).text !== text)
      reporter.report("not-tightened", pathSpan(file), { problem: "it has changed since it was read" });
    return { path: file, original, ...rewrite(original, text, own) };
  });
  if (files.length > 0 && reporter.errorReports === 0) {
    const host = withContents(settings.host, new Map(files.map((it) => [sources.identify(it.path), it.bytes])));
    const after = solutionsOf(openCircle(path, { ...options, host }));
    const tested = new Set<Policy>();
    for (const [at, subject] of subjects.entries()) {
      if (!subject.sheets.some((it) => edits.has(it))) continue;
      base.progress(`comparing ${subject.events.policy.path}`);
      const now = await accept(subject, after.length === subjects.length ? after[at] : undefined, plan, reporter);
      if (now && now.suites.length > 0 && !tested.has(now)) await retest(subject.events.policy, now, reporter);
      if (now) tested.add(now);
      if (now) await reprove(project, before[at], after[at], reporter);
    }
  }
  if (reporter.errorReports > 0) return refused();
  advise(plan, subjects, sheetOf, reporter);
  return { ...project.finish(), files, grants: plan.replacements.length };
}

function solutionsOf({ chosen, others }: Circle): Solution[] {
  return [...chosen, ...others];
}

/** Where there are several solutions, a record goes to those whose run it could be. */
function assign(
  recordings: readonly Recording[],
  chosen: readonly Solution[],
  reporter: Reporter,
): Map<Solution, Recording[]> {
  const systems = chosen.filter(({ plan }) => isSystem(plan));
  const untested = chosen.filter(({ policy }) => policy?.policy.suites.length === 0);
  const candidates = ([systems, untested].find(({ length }) => length > 0) ?? chosen).flatMap((solution) =>
    solution.policy ? { solution, events: new Events(solution.policy.policy, false) } : [],
  );
  const assigned = new Map<Solution, Recording[]>();
  for (const recording of recordings) {
    const [only] = candidates.length === 1 ? candidates : [];
    if (only) reportStrangers(recording, only.events, reporter);
    const fitting = candidates.filter(
      ({ solution, events }) =>
        only ??
        (startsAll(recording, solution.init, solution.session.config) && strangersIn(recording, events).length === 0),
    );
    const names = candidates.map(({ solution }) => solution.name);
    if (fitting.length === 0)
      reporter.report("ambiguous-solution", pathSpan(recording.path), {
        problem: "this is not the record of a whole run of any one solution",
        names,
      });
    for (const { solution } of fitting) assigned.set(solution, [...(assigned.get(solution) ?? []), recording]);
  }
  return assigned;
}

/** The solution's new policy, unless an objection to it was reported. */
async function accept(
  subject: Subject,
  after: Solution | undefined,
  plan: Plan,
  reporter: Reporter,
): Promise<Policy | undefined> {
  const now = after?.policy;
  const error = now && after.session.reporter.diagnostics.find(({ severity }) => severity === "error");
  const problem =
    now === undefined || now.policy.path !== subject.events.policy.path
      ? "the files would make other solutions"
      : error
        ? `it would have an error at ${formatLocation(error.location)}: ${error.message}`
        : await objectionTo(subject.given.loaded, now, plan.needsOf(subject), instantiate);
  if (problem === undefined) return now?.policy;
  reporter.report("not-tightened", pathSpan(subject.events.policy.path), { problem });
  return undefined;
}

/** A test that failed before is no objection. */
async function retest(old: Policy, now: Policy, reporter: Reporter): Promise<void> {
  requireTestsToFit(old, reporter);
  if (old.oversizedTest !== undefined) return;
  const after = await testPolicy(now);
  const before = after.some(({ failure }) => failure) ? await testPolicy(old) : [];
  for (const [at, { suite, name, location, failure }] of before.entries()) {
    const { failure: failed } = after[at] ?? {};
    if (failed === undefined || failure !== undefined) continue;
    const problem = `the test \`${suite} > ${name}\` would fail at \`${failed.location.sourceLine.trim()}\``;
    reporter.report("not-tightened", spanAt(location), { problem });
  }
}

/** A narrower policy can break only a `possible` goal. One that was not proved before is no objection. */
async function reprove(
  project: Project,
  old: Solution | undefined,
  now: Solution | undefined,
  reporter: Reporter,
): Promise<void> {
  if (old === undefined || now === undefined) return;
  const files = goalFilesOf(project, old);
  const judge = (solution: Solution): Promise<GoalResult[]> => {
    const goals = goalsOf(solution, files).filter(
      ({ claim }) => "quantifier" in claim && claim.quantifier === "possible",
    );
    return verifySolution(solution, goals, {});
  };
  const after = await judge(now);
  const before = after.some(({ verdict }) => verdict !== "proved") ? await judge(old) : [];
  for (const [at, { name, location, verdict }] of before.entries())
    if (verdict === "proved" && after[at]?.verdict !== "proved")
      reporter.report("not-tightened", spanAt(location), { problem: `the goal "${name}" would not be proved` });
}
