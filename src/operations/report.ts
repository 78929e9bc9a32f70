import { buildMatrix, maxCells } from "../analysis/access/matrix.js";
import { overviewOf, type Report } from "../analysis/access/overview.js";
import { Rulebook } from "../analysis/access/rulebook.js";
import { pathSpan } from "../diagnostics/span.js";
import { onePolicy } from "../solution/one-policy.js";
import { openSolution } from "../solution/open.js";
import type { Options } from "../solution/options.js";
import type { Outcome } from "../solution/session.js";

export interface ReportResult extends Outcome {
  readonly report: Report | undefined;
  /** The files that were read. */
  readonly inputs: readonly string[];
}

export function report(path: string, options: Options = {}): ReportResult {
  const project = openSolution(path, options, false);
  const solution = onePolicy(project);
  const matrix = solution && buildMatrix(new Rulebook(solution.policy));
  if (solution && matrix === undefined) {
    const what = "the number of cells in the access matrix (classes times methods and starts)";
    project.reporter.report("limit-exceeded", pathSpan(solution.policy.path), { what, limit: maxCells });
  }
  const inputs = [...project.inputs, ...project.found.map((it) => it.path)];
  return {
    ...project.finish(),
    report: solution && matrix && overviewOf(solution.policy, solution.init, matrix),
    inputs,
  };
}
