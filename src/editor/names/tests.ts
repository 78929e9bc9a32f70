// The mentions in PAL tests and in goals: both have events between named processes.
import type { NameNode } from "../../syntax/ast.js";
import type { ClaimNode, EventNode, GoalNode } from "../../syntax/goals/ast.js";
import type { CaseNode, SuiteNode } from "../../syntax/psl/ast.js";
import { ExpressionIndexer } from "./expressions.js";
import type { Mentions, View } from "./named.js";
import { PolicyScope } from "./policy-scope.js";
import { type Process, Selection, type Surroundings } from "./selectors.js";

type Processes = ReadonlyMap<string, Process>;

function declareProcess(out: Mentions, name: NameNode, className: string | undefined): [string, Process] {
  const named = out.declare(name, { kind: "variable", signature: `${name.text} : ${className ?? "?"}` });
  return [name.text, { named, className }];
}

/** Returns the processes that are known after the cases. */
function indexCases(outer: Surroundings, cases: readonly CaseNode[]): Processes {
  let around = outer;
  for (const { event, selectors, message, variable } of cases) {
    const selection = new Selection(around, event).with(selectors);
    selection.index(selectors);
    if (message !== undefined) new ExpressionIndexer(around).add(message, selection.message);
    if (variable === undefined) continue;
    const declared = declareProcess(around.out, variable, selection.classOn("dst"));
    around = { ...around, processes: new Map([...around.processes, declared]) };
  }
  return around.processes;
}

export function indexSuite(around: Surroundings, { parts }: SuiteNode): void {
  const casesOf = (kind: string): CaseNode[] => parts.filter((it) => it.kind === kind).flatMap(({ cases }) => cases);
  const shared = indexCases(around, casesOf("setup"));
  const sequences = parts.filter(({ kind }) => kind === "sequence");
  const ends = sequences.map(({ cases }) => indexCases({ ...around, processes: shared }, cases));
  // `finally` runs after each sequence, and sees the variables of that one.
  for (const processes of new Set(ends.length > 0 ? ends : [shared]))
    indexCases({ ...around, processes }, casesOf("finally"));
}

export function indexGoals(out: Mentions, view: View, goals: readonly GoalNode[]): void {
  const scope = new PolicyScope(view, [], true);
  for (const { variables, claim } of goals) {
    for (const { className } of variables) out.refer(className, () => scope.classes);
    const processes = new Map(variables.map(({ name, className }) => declareProcess(out, name, className.text)));
    indexClaim({ out, view, scope, processes }, claim);
  }
}

function indexClaim(around: Surroundings, claim: ClaimNode): void {
  const packages = around.scope.descriptions.filter((it) => it.kind === "package");
  const indexEvent = ({ event, selectors, condition }: EventNode): void => {
    const selection = new Selection(around, event).with(selectors.filter(({ excludes }) => !excludes));
    selection.index(selectors);
    if (condition) new ExpressionIndexer(around, { selection, canCall: true, packages }).add(condition);
  };
  if (claim.kind === "state") new ExpressionIndexer(around, { canCall: true, packages }).add(claim.condition);
  else if (claim.kind === "event") indexEvent(claim.event);
  else if (claim.kind === "order") [claim.event, claim.after, claim.until ?? []].flat().forEach(indexEvent);
  else for (const name of [claim.from, claim.to, ...claim.through]) around.out.refer(name, () => around.scope.classes);
}
