// Faults of the configuration's `tasks`.
import type { Reporter } from "../../diagnostics/reporter.js";
import { closest } from "../../diagnostics/suggest.js";
import type { Config } from "../../solution/config.js";
import type { Project } from "../../solution/project.js";
import { sideChannels } from "../../solution/side-channels.js";
import type { Solution } from "../../solution/solution.js";
import { groupBy } from "../../source/group-by.js";
import type { Host } from "../../source/host.js";
import { realPlace } from "../../source/real-place.js";

export function reportUnknownTasks({ tasks }: Config, names: readonly string[], reporter: Reporter): void {
  for (const [task, { span }] of tasks) {
    if (!names.includes(task))
      reporter.report("unused-task-settings", span, { task, suggestion: closest(task, names) });
  }
}

/** One warning for each pair of tasks and each thing that they share. */
export function reportOpenings({ tasks }: Config, names: readonly string[], host: Host, reporter: Reporter): void {
  const pairs = groupBy(sideChannels(tasks, names, host), ({ from, to, path }) =>
    JSON.stringify([[from, to].sort(), path && realPlace(host, path)]),
  );
  for (const [{ from, to, path, span }] of pairs.values()) reporter.report("side-channel", span, { from, to, path });
}

/** What the configuration opens means nothing while it does not confine. */
export function lintDeployment({ config, reporter, base }: Project, solutions: readonly Solution[]): void {
  if (config?.confine !== true) return;
  for (const { init } of solutions)
    reportOpenings(config, init?.tasks.map(({ name }) => name) ?? [], base.workspace.settings.host, reporter);
}
