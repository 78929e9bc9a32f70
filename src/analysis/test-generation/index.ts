// Writes tests that pin down what a policy does.
import { Reporter } from "../../diagnostics/reporter.js";
import type { CheckedPolicy } from "../../policy/check-policy.js";
import { Suites } from "../../policy/pal/suites.js";
import type { DecisionRecord } from "../../runtime/security/audit.js";
import { decideCase } from "../../runtime/security/pal.js";
import { SourceFile } from "../../source/source-file.js";
import { parsePsl } from "../../syntax/psl/parser.js";
import { Coverage } from "../coverage/coverage.js";
import { gapsOf, leaveOutImpossible } from "../coverage/impossible.js";
import { decisionOf, Reach } from "../coverage/reach.js";
import type { EventMove } from "../proof/runs/runs.js";
import { Runs } from "../proof/runs/runs.js";
import { Solver } from "../proof/solver/solver.js";
import { and } from "../proof/terms/logic.js";
import { Replayer } from "../proof/traces/replay.js";
import { briefly, titleOf } from "./aims.js";
import { Explorer } from "./explorer.js";
import { type CreateModule, Oracle } from "./oracle.js";
import { printSuite, type Sequence, sequencesOf, type Suite } from "./suites.js";

export interface GeneratedTests {
  /** Suites, not yet formatted. */
  readonly text: string;
  readonly tests: number;
  readonly cases: number;
  /** What they reach by themselves. */
  readonly coverage: Coverage;
}

/** Searches for the aims that the walk has missed. The rest of a policy's searches are for its coverage. */
const maxMissed = 50;
const maxLastMoves = 50;

/** Throws `LimitReached`. */
export async function writeTests(checked: CheckedPolicy, create: CreateModule): Promise<GeneratedTests> {
  const [runs, solver] = [new Runs(checked.policy), new Solver()];
  const replayer = new Replayer(checked, create);
  const { setup, root, missed } = await solver.withZ3(() => new Explorer(runs, solver, new Oracle(checked, create)));
  const coverage = new Coverage();
  const trace = coverage.observe(checked.policy);
  const suites: { text: string; suite: Suite }[] = [];
  const add = (suite: Suite): void => {
    if (suite.sequences.length > 0) suites.push({ suite, text: pinned(checked, suite, create, trace) });
  };
  const sequences = sequencesOf(root);
  add({
    name: "present behaviour",
    setup,
    sequences: sequences.length > 0 ? sequences : [{ name: "starts", cases: [] }],
  });

  const found = new Map<string, Sequence>();
  const started = setup.flatMap(({ type }) => type?.server ?? []);
  const reach = new Reach(runs, solver, replayer, started);
  const search = async (name: string, last: readonly EventMove[]): Promise<boolean> => {
    const events = (await reach.testOf(last))?.map((line) => line.replace(/^(?:any|deny) /, ""));
    if (events) found.set(events.join(), { name, cases: events.map((event) => ({ event, title: undefined })) });
    return events !== undefined;
  };
  const done = new Set<string | undefined>();
  for (const { subject, aim } of missed.slice(0, maxMissed)) {
    const { move, type } = subject;
    const last = { ...move, guard: and(move.guard, aim.formula, move.message.consistency()) };
    if (aim.id !== undefined && done.has(aim.id)) continue;
    if (await search(aim.title ?? `${type.kind} ${type.target.names.method ?? ""}`, [last])) done.add(aim.id);
  }
  add({ name: "present behaviour, after longer runs", setup: [], sequences: [...found.values()] });

  found.clear();
  reach.renew();
  await leaveOutImpossible(coverage, reach);
  reach.renew();
  for (const { statement, item, questions } of gapsOf(coverage)) {
    for (const { section, wanted } of statement.impossible.has(item) ? [] : questions) {
      const types = reach.typesOf(section).slice(0, maxLastMoves);
      const last = types.map((type) => runs.move(type, (scene) => wanted(decisionOf(runs, type, scene)), "any"));
      await search(titleOf(briefly(statement.text)), last);
    }
  }
  add({ name: "present behaviour, in corners", setup: [], sequences: [...found.values()] });

  const all = suites.flatMap(({ suite }) => suite.sequences);
  const cases = all.reduce((sum, it) => sum + it.cases.length, setup.length);
  return { text: suites.map(({ text }) => text).join("\n\n"), tests: all.length, cases, coverage };
}

/** Each expectation is what the module says when the suite is run as `nk-ts test` runs it. */
function pinned(
  { context, policy }: CheckedPolicy,
  suite: Suite,
  create: CreateModule,
  trace: (record: DecisionRecord) => void,
): string {
  const [node] = parsePsl(
    new SourceFile(
      "<tests>",
      printSuite(suite, () => undefined),
    ),
    new Reporter(),
  ).declarations;
  const checked =
    node?.kind === "suite"
      ? context.typer.reporter.trial(() => new Suites(context).check(node, policy.path))
      : undefined;
  if (checked === undefined) throw new Error("the generated tests do not compile");
  const decisions = checked.tests.map(({ cases }) => {
    const module = create({ trace });
    return [...checked.setup, ...cases].map((step) => decideCase(module, step)).slice(checked.setup.length);
  });
  return printSuite(suite, (sequence, at) => decisions[sequence]?.[at]);
}
