import { locate } from "../../diagnostics/span.js";
import type { Init } from "../../init/model.js";
import type { Policy, Statement } from "../../policy/ir.js";
import { portablePath } from "../../policy/tables.js";
import { groupBy } from "../../source/group-by.js";
import { armsOf } from "../statements/parts.js";
import { quote } from "../statements/quote.js";
import { type Machine, machinesOf } from "./machines.js";
import type { Matrix } from "./matrix.js";
import { formatPattern } from "./scopes.js";

export interface Channel {
  readonly id: string;
  /** Process classes. */
  readonly client: string;
  readonly server: string;
}

export interface ReportedGoal {
  readonly name: string;
  readonly place: string;
  readonly verdict: "proved" | "violated" | "unknown";
  /** Its trace, the reason for its verdict and what that assumes, as lines. */
  readonly details: readonly string[];
}

export interface Report extends Overview {
  readonly solution: string;
  readonly goals: readonly ReportedGoal[];
}

/** What a policy allows, as plain data. Paths count from the policy's folder, so it is the same on every machine. */
export interface Overview extends Matrix {
  readonly policy: string;
  readonly init: string | null;
  /** Rules that only the SDK has, or that a variable stands for, could change any cell. */
  readonly mayLackRules: boolean;
  readonly classes: readonly { readonly name: string; readonly opaque: boolean; readonly tasks: readonly string[] }[];
  readonly channels: readonly Channel[];
  readonly bindings: readonly {
    readonly place: string;
    readonly selectors: string;
    readonly rules: readonly string[];
  }[];
  readonly machines: readonly Machine[];
}

const maxQuote = 2000;

export function overviewOf(policy: Policy, init: Init | undefined, matrix: Matrix): Overview {
  const tasks = init?.tasks ?? [];
  const classOf = new Map(tasks.map(({ name, className }) => [name, className]));
  const byClass = groupBy(tasks, ({ className }) => className);
  return {
    policy: portablePath(policy, policy.path),
    init: init ? portablePath(policy, init.path) : null,
    mayLackRules: policy.mayLackRules,
    classes: [...policy.classes.values()].map(({ name, opaque }) => {
      return { name, opaque, tasks: byClass.get(name)?.map((task) => task.name) ?? [] };
    }),
    channels: tasks.flatMap(({ className: client, connections }) =>
      connections.map(({ id, target }) => ({ id, client, server: classOf.get(target) ?? target })),
    ),
    ...matrix,
    bindings: policy.sections.map((section) => {
      const { path, line } = locate(section.span);
      return {
        place: `${portablePath(policy, path)}:${line}`,
        selectors: formatPattern(section),
        rules: linesOf(section.body),
      };
    }),
    machines: machinesOf(policy),
  };
}

function linesOf(body: readonly Statement[]): string[] {
  return body.flatMap((statement) => {
    const arms = statement.kind === "choice" ? armsOf(statement) : [];
    const inArms = arms.flatMap(({ label, body: inner }) => {
      const lines = linesOf(inner);
      return lines.length === 1 ? `${label} : ${lines.join()}` : [`${label} :`, ...lines.map((line) => `  ${line}`)];
    });
    return [quote(statement, maxQuote), ...inArms.map((line) => `  ${line}`)];
  });
}
