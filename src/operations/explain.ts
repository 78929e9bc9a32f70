import type { CheckedCase } from "../policy/ir.js";
import { checkCases } from "../policy/pal/cases.js";
import { Processes } from "../policy/pal/processes.js";
import type { DecisionRecord } from "../runtime/security/audit.js";
import { decideCase } from "../runtime/security/pal.js";
import { openSolution } from "../solution/open.js";
import type { Options } from "../solution/options.js";
import type { LoadedPolicy } from "../solution/policies.js";
import type { Outcome, Session } from "../solution/session.js";
import { SourceFile } from "../source/source-file.js";
import { parseCases } from "../syntax/psl/parser.js";
import { type Explanation, explainDecision } from "../analysis/explain/explanation.js";
import { onePolicy } from "../solution/one-policy.js";
import { Rulebook } from "../analysis/access/rulebook.js";
import { instantiate } from "./instantiate.js";

export interface ExplainResult extends Outcome {
  /** The cases that set up the state. */
  readonly earlier: readonly Explanation[];
  /** The last case. One that expects a denial may stand for several events. */
  readonly explained: readonly Explanation[];
}

/** Runs PAL cases, in order, against a fresh module of the solution's policy. */
export async function explain(path: string, text: string, options: Options = {}): Promise<ExplainResult> {
  const project = openSolution(path, options, false);
  const loaded = onePolicy(project);
  loaded?.solution.session.policies.requireValues(loaded.policy.path);
  const cases = loaded && project.isSound ? compileCases(loaded.solution.session, loaded, text) : [];
  if (loaded === undefined || !project.isSound) return { ...project.finish(), earlier: [], explained: [] };

  const rulebook = new Rulebook(loaded.policy);
  const records: DecisionRecord[] = [];
  const module = (await instantiate(loaded.policy))({ trace: (record) => records.push(record) });
  for (const step of cases) decideCase(module, step);
  const started = new Set<number>();
  const all = records.map((record) => {
    const { kind, dst } = record.event;
    const explanation = explainDecision(
      rulebook,
      record,
      (sid) => started.has(sid) || (kind === "execute" && sid === dst?.sid),
    );
    if (kind === "execute" && dst) started.add(dst.sid);
    return explanation;
  });
  const last = cases.findIndex(({ span }) => span === cases.at(-1)?.span);
  const { diagnostics, ok } = project.finish();
  // The init description only helps to pick the policy.
  const relevant = diagnostics.filter(({ location }) => location.path !== loaded.init?.path);
  return { diagnostics: relevant, ok, earlier: all.slice(0, last), explained: all.slice(last) };
}

function compileCases({ reporter }: Session, { policy, context }: LoadedPolicy, text: string): CheckedCase[] {
  const file = new SourceFile("<event>", text.replace(/\r\n?/g, "\n"));
  const { declarations: nodes, damaged } = parseCases(file, reporter);
  if (damaged) return [];
  if (nodes.length === 0) {
    const hint = "write it as in a PAL test, such as `Client ~> Server : endpoint.Method {}`";
    reporter.report("bad-test-case", file.span(0, 0), { problem: "there is no event to explain", hint });
  }
  return checkCases(context, Processes.forCases(context, nodes), nodes, policy.path);
}
