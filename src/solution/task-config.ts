// The `tasks` key of the configuration.
import type { Reporter } from "../diagnostics/reporter.js";
import type { Span } from "../diagnostics/span.js";
import type { YamlDocument } from "../syntax/yaml.js";

export interface OpenedPath {
  /** Counts from the working folder. */
  readonly path: string;
  /** As the file has it. */
  readonly given: string;
  readonly span: Span;
}

export interface TaskConfig {
  /** The task's name in the file. */
  readonly span: Span;
  readonly read: readonly OpenedPath[];
  readonly write: readonly OpenedPath[];
  /** Where the network is opened, if it is. */
  readonly network: Span | undefined;
  /** In bytes. */
  readonly memory: number | undefined;
}

interface TaskEntry {
  readonly read?: readonly string[] | null;
  readonly write?: readonly string[] | null;
  readonly network?: string;
  readonly memory?: string;
}

/** Node itself takes about half of this. */
const leastMemory = 32 * 2 ** 20;

function bytesOf(text: string): number | undefined {
  const [, count, unit] = /^(\d{1,6}(?:\.\d+)?) ?([MG])(?:i?B)?$/i.exec(text) ?? [];
  const bytes = Math.floor(Number(count) * 2 ** (unit?.toUpperCase() === "G" ? 30 : 20));
  return bytes >= leastMemory ? bytes : undefined;
}

/** The document has passed its schema. Undefined when a fault was reported. */
export function readTasks(
  document: YamlDocument,
  resolve: (given: string) => string,
  reporter: Reporter,
): Map<string, TaskConfig> | undefined {
  const { tasks } = (document.value ?? {}) as { tasks?: Readonly<Record<string, TaskEntry | null>> | null };
  const earlierErrors = reporter.errorReports;
  const configs = new Map<string, TaskConfig>();
  for (const [name, given] of Object.entries(tasks ?? {})) {
    const entry = given ?? {};
    const at = (...steps: (string | number)[]): Span => document.spanAt(["tasks", name, ...steps]);
    const paths = (key: "read" | "write"): OpenedPath[] =>
      (entry[key] ?? []).map((path, index) => ({ path: resolve(path), given: path, span: at(key, index) }));
    const memory = entry.memory === undefined ? undefined : bytesOf(entry.memory);
    if (entry.memory !== undefined && memory === undefined) {
      const problem = `expected a size of at least \`${leastMemory / 2 ** 20}M\`, such as \`256M\` or \`2G\``;
      reporter.report("yaml-schema", at("memory"), { problem, suggestion: undefined });
    }
    configs.set(name, {
      span: document.spanAt(["tasks", name], "key"),
      read: paths("read"),
      write: paths("write"),
      network: entry.network === "true" ? at("network") : undefined,
      memory,
    });
  }
  return reporter.errorReports === earlierErrors ? configs : undefined;
}
