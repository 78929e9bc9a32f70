// What the configuration says of the tasks' life cycles and of the audit log.
import type { Reporter } from "../diagnostics/reporter.js";
import type { Span } from "../diagnostics/span.js";
import { closest } from "../diagnostics/suggest.js";
import { durationOf } from "../init/values.js";
import type { TaskLifeCycle } from "../kernel/options.js";
import { spellingsOf } from "../runtime/security/omissions.js";
import type { FieldShape, MessageTables } from "../runtime/security/tables.js";
import type { YamlDocument } from "../syntax/yaml.js";

export interface KernelConfig {
  /** By the task's name. */
  readonly lifeCycles: ReadonlyMap<string, TaskLifeCycle>;
  /** The parameters that no audit entry may hold. */
  readonly omissions: readonly { readonly name: string; readonly span: Span }[];
}

type When = "never" | "on-failure";

interface TaskEntry {
  readonly start?: "at-boot" | "on-demand";
  readonly restart?: When | { readonly when: When; readonly limit?: string; readonly delay?: string };
}

interface ConfigFile {
  readonly tasks?: Readonly<Record<string, TaskEntry | null>> | null;
  readonly audit?: { readonly omit?: readonly string[] | null } | null;
}

/** The document has passed its schema. Undefined when a fault was reported. */
export function readKernelConfig(document: YamlDocument, reporter: Reporter): KernelConfig | undefined {
  const { tasks, audit } = (document.value ?? {}) as ConfigFile;
  const earlierErrors = reporter.errorReports;

  function restartOf(task: string, given: TaskEntry["restart"] = "never"): TaskLifeCycle["restart"] {
    const { when, limit, delay } =
      typeof given === "string" ? { when: given, limit: undefined, delay: undefined } : given;
    const at = (key: string): Span => document.spanAt(["tasks", task, "restart", key]);
    if (limit !== undefined && !/^\d{1,9}$/.test(limit))
      reporter.report("yaml-schema", at("limit"), { problem: "expected a number of restarts, such as `5`" });
    const restart = {
      limit: limit === undefined ? undefined : Number(limit),
      delay: delay === undefined ? undefined : durationOf(delay, at("delay"), reporter),
    };
    return when === "never" ? undefined : restart;
  }

  const lifeCycles = new Map(
    Object.entries(tasks ?? {}).map(([name, entry]) => [
      name,
      { onDemand: entry?.start === "on-demand", restart: restartOf(name, entry?.restart) },
    ]),
  );
  const omissions = (audit?.omit ?? []).map((name, index) => ({
    name,
    span: document.spanAt(["audit", "omit", index]),
  }));
  return reporter.errorReports === earlierErrors ? { lifeCycles, omissions } : undefined;
}

/** The names of some fields, and of all the fields within them. */
function namesIn(fields: readonly FieldShape[], types: MessageTables["types"]): string[] {
  const names = fields.map(([name]) => name);
  const reached = new Set(fields.map(([, , type]) => type));
  for (const index of reached) {
    const type = types[index];
    if (type !== undefined && "element" in type) reached.add(type.element);
    for (const [name, , inner] of type !== undefined && "fields" in type ? type.fields : []) {
      names.push(name);
      reached.add(inner);
    }
  }
  return names;
}

/** Each spelling of each parameter and field. */
export function omissibleNames(tables: MessageTables): string[] {
  return tables.interfaces.flatMap(({ name: served, methods = [] }) =>
    methods.flatMap(([method, ...messages]) => {
      const fields = messages.flatMap((index) => tables.messages[index ?? -1]?.fields ?? []);
      return namesIn(fields, tables.types).flatMap((it) => spellingsOf(served, method, it));
    }),
  );
}

/** A misspelt name would leave a secret in the log, so one that matches nothing is an error. */
export function reportUnknownOmissions(
  { omissions }: KernelConfig,
  known: ReadonlySet<string>,
  reporter: Reporter,
): void {
  for (const { name, span } of omissions.filter((it) => !known.has(it.name))) {
    const problem = `\`${name}\` is not a parameter or field of any method of this solution`;
    reporter.report("yaml-schema", span, { problem, suggestion: closest(name, known) });
  }
}
