// The process that runs tests or goals for the language server, one order at a time.
import { Reporter } from "../../diagnostics/reporter.js";
import { formatLocation, locate } from "../../diagnostics/span.js";
import { testPolicy } from "../../operations/test.js";
import { type GoalResult, verifySolution } from "../../operations/verify.js";
import { requireTestsToFit } from "../../policy/pal/sizes.js";
import { printable } from "../../runtime/printable.js";
import { goalFilesOf, goalsOf } from "../../solution/goals.js";
import { openProject } from "../../solution/open.js";
import type { LoadedPolicy } from "../../solution/policies.js";
import type { Project } from "../../solution/project.js";
import { type Solution, withDistinctPolicies } from "../../solution/solution.js";
import { groupBy } from "../../source/group-by.js";
import { reasonOf } from "../../source/host.js";
import { Files } from "../files.js";
import type { Answer, Note, Order } from "./protocol.js";

/** Of a trace, the last so many events fit beside a goal. */
const mostSteps = 3;

interface Result extends Note {
  readonly solution: string;
}

/** Why a policy cannot be run, if it cannot. Unlike the commands, this minds no fault in the project's other solutions. */
function obstacleTo({ base }: Project, { isSound, context }: LoadedPolicy): string | undefined {
  const [unset] = context.text.unsetVariables;
  if (unset !== undefined) return `${unset.text} has no value`;
  return !isSound ? "the policy has errors" : base.isSound ? undefined : "the project has errors";
}

async function testNotes(project: Project, { policy: loaded }: Solution): Promise<Note[]> {
  if (loaded === undefined || loaded.policy.suites.length === 0) return [];
  const limits = new Reporter();
  requireTestsToFit(loaded.policy, limits);
  const obstacle = obstacleTo(project, loaded) ?? limits.diagnostics[0]?.message;
  if (obstacle !== undefined) {
    const tests = loaded.policy.suites.flatMap((suite) => suite.tests);
    return tests.map(({ span }) => ({ location: locate(span), text: `not run: ${obstacle}` }));
  }
  return (await testPolicy(loaded.policy)).flatMap(({ location, failure }) => {
    if (failure === undefined) return { location, text: "passed" };
    const { expected, actual, explanation } = failure;
    return [
      { location, text: `failed at line ${failure.location.line}` },
      { location: failure.location, text: `expected ${expected}, got ${actual}: ${explanation}` },
    ];
  });
}

function verdictText({ verdict, trace, chain, reason, assumptions }: GoalResult): string {
  const path = chain && [chain[0]?.from, ...chain.map(({ to }) => to)].join(" -> ");
  const steps = trace?.steps.map(({ text }) => text) ?? [];
  const ending = [...(steps.length > mostSteps ? ["..."] : []), ...steps.slice(-mostSteps)].join("; ");
  const detail = reason ?? path ?? ending;
  return `${verdict}${detail && `: ${detail}`}${assumptions.map((it) => `, assuming that ${it}`).join("")}`;
}

async function goalNotes(project: Project, solution: Solution): Promise<Note[]> {
  const { policy: loaded, session } = solution;
  const errors = session.reporter.errorReports;
  const goals = goalsOf(solution, goalFilesOf(project, solution));
  const isFaulty = session.reporter.errorReports > errors;
  const obstacle = loaded && (obstacleTo(project, loaded) ?? (isFaulty ? "the goals have errors" : undefined));
  if (obstacle !== undefined)
    return goals.map(({ span }) => ({ location: locate(span), text: `not verified: ${obstacle}` }));
  const results = await verifySolution(solution, goals, {});
  const doubts = session.reporter.diagnostics.filter(({ code }) => code === "empty-goal");
  return results.map((result) => {
    const doubt = doubts.find(({ location }) => formatLocation(location) === formatLocation(result.location));
    return { location: result.location, text: verdictText(result) + (doubt ? ` (${doubt.message})` : "") };
  });
}

/** Where solutions agree, they get one note. Where they do not, each note names its own. */
function merged(results: readonly Result[]): Note[] {
  return [...groupBy(results, ({ location }) => formatLocation(location)).values()].flatMap((here) => {
    const byText = [...groupBy(here, ({ text }) => text).values()];
    return byText.map(([{ location, text, solution }, ...others]) => {
      const names = others.length === 0 ? solution : `${solution} and ${others.length} more`;
      return { location, text: printable(byText.length === 1 ? text : `${text} (${names})`) };
    });
  });
}

async function answer({ job, root, texts }: Order): Promise<Answer> {
  try {
    const project = openProject([root], { host: new Files(texts) }, false);
    const results: Result[] = [];
    for (const solution of withDistinctPolicies(project.solutions())) {
      const notes = await (job === "tests" ? testNotes : goalNotes)(project, solution);
      for (const note of notes) results.push({ ...note, solution: solution.name });
    }
    return { notes: merged(results) };
  } catch (failure) {
    return { failure: reasonOf(failure) };
  }
}

process.on("message", (order: Order) => void answer(order).then((it) => process.send?.(it)));
process.on("disconnect", () => process.exit());
