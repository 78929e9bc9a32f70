import { placeOf, type Span } from "../diagnostics/span.js";
import type { CheckedPolicy } from "../policy/check-policy.js";
import { attempt, giveUp } from "../policy/typer.js";
import { kernelClass } from "../runtime/security/event.js";
import type { SyntaxTree } from "../syntax/ast.js";
import type { ClaimNode, GoalNode, VariableNode } from "../syntax/goals/ast.js";
import { Conditions, reservedNames } from "./conditions.js";
import { classNamed, Events } from "./events.js";
import type { Claim, FlowClaim, Goal, GoalVariable } from "./model.js";

/** Checks the goals of some files against a policy that has no faults. A faulty goal is reported and left out. */
export function checkGoals(checked: CheckedPolicy, trees: readonly SyntaxTree<GoalNode>[]): Goal[] {
  const { typer } = checked.context;
  const conditions = new Conditions(checked);
  const names = new Map<string, Span>();
  return trees.flatMap(({ file, declarations }) =>
    declarations.flatMap(({ title: name, span, variables: nodes, claim: node }) => {
      const first = names.get(name);
      if (first) typer.reporter.report("duplicate-name", span, { what: "goal", name, first: placeOf(first) });
      else names.set(name, span);
      const goal = attempt((): Goal => {
        const variables = checkVariables(checked, nodes);
        if (node.kind === "flow") return { name, span, variables, claim: checkFlow(checked, node, variables) };
        if (node.kind === "state") {
          const condition = conditions.check(node.condition, variables, undefined);
          return { name, span, variables, claim: { ...node, condition } };
        }
        return {
          name,
          span,
          variables,
          claim: checkEvents(new Events(checked, conditions, variables, file.path), node),
        };
      });
      return goal ?? [];
    }),
  );
}

function checkVariables(checked: CheckedPolicy, nodes: readonly VariableNode[]): GoalVariable[] {
  const { typer } = checked.context;
  const variables: GoalVariable[] = [];
  for (const {
    name: { text: name, span },
    className: written,
  } of nodes) {
    const first = variables.find((it) => it.name === name);
    if (first) typer.reject("duplicate-name", span, { what: "variable", name, first: placeOf(first.span) });
    if (reservedNames.includes(name) || checked.policy.classes.has(name))
      typer.reject("bad-goal", span, {
        problem: `\`${name}\` already has a meaning`,
        hint: "give the variable another name",
      });
    const className = classNamed(checked, written).name;
    if (className === kernelClass && variables.some((it) => it.className === className))
      typer.reject("bad-goal", written.span, { problem: "variables are distinct processes, and there is one kernel" });
    variables.push({ name, className, span });
  }
  return variables;
}

function checkEvents(events: Events, node: Extract<ClaimNode, { kind: "event" | "order" }>): Claim {
  if (node.kind === "event") return { ...node, event: events.check(node.event) };
  // Each event's fault is its own.
  const [event, after, until] = [node.event, node.after, node.until].map((it) => it && attempt(() => events.check(it)));
  return event && after && (until || !node.until) ? { kind: "order", event, after, until } : giveUp();
}

function checkFlow(
  checked: CheckedPolicy,
  node: Extract<ClaimNode, { kind: "flow" }>,
  [variable]: readonly GoalVariable[],
): FlowClaim {
  const { typer } = checked.context;
  if (variable)
    typer.reject("bad-goal", variable.span, { problem: "`no flow` is about classes, and takes no variables" });
  const [from, to] = [classNamed(checked, node.from).name, classNamed(checked, node.to).name];
  const through = node.through.map((name) => {
    if (name.text === from || name.text === to)
      typer.reject("bad-goal", name.span, { problem: `every such flow starts or ends at \`${name.text}\`` });
    return classNamed(checked, name).name;
  });
  return { kind: "flow", from, to, through };
}
