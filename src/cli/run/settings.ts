// Whether the configuration that was read is the one that the solution is meant to run under.
import { dirname } from "node:path";
import { reportUnknownTasks } from "../../analysis/lints/deployment.js";
import type { Reporter } from "../../diagnostics/reporter.js";
import { pathSpan } from "../../diagnostics/span.js";
import type { Policy } from "../../policy/ir.js";
import { classTables } from "../../policy/tables.js";
import { type Config, findConfig } from "../../solution/config.js";
import { omissibleNames, reportUnknownOmissions } from "../../solution/kernel-config.js";
import { openProject } from "../../solution/open.js";
import type { Options } from "../../solution/options.js";
import { nodeHost } from "../../source/node-host.js";

/** A name may be meant for another of the solutions that share the file. Those are read only if there is such a name. */
export function reportUnknownNames(
  config: Config,
  tasks: readonly string[],
  policy: Policy,
  options: Options,
  reporter: Reporter,
): void {
  const omissibleIn = (it: Policy | undefined): string[] => (it ? omissibleNames(classTables(it)) : []);
  const parameters = new Set(config.omissions.length > 0 ? omissibleIn(policy) : []);
  const lacksTask = [...config.tasks.keys()].some((name) => !tasks.includes(name));
  const lacksParameter = config.omissions.some(({ name }) => !parameters.has(name));
  if (!lacksTask && !lacksParameter) return;
  const all = openProject([dirname(config.path)], options, true).allSolutions;
  if (lacksTask) {
    const others = all.flatMap(({ init }) => init?.tasks.map(({ name }) => name) ?? []);
    reportUnknownTasks(config, [...tasks, ...others], reporter);
  }
  if (lacksParameter) {
    const others = all.flatMap((it) => omissibleIn(it.policy?.policy));
    reportUnknownOmissions(config, new Set([...parameters, ...others]), reporter);
  }
}

/** What another configuration protects and this run would not. One with a fault may have meant to confine. */
function lostFrom(other: Config | undefined, config: Config | undefined, isConfined: boolean): string | undefined {
  if (other?.confine !== false && !isConfined) return "confine";
  const isShown = ({ name }: { name: string }): boolean => !config?.omissions.some((it) => it.name === name);
  return other?.omissions.some(isShown) ? "audit.omit" : undefined;
}

/**
 * The configuration is found from the command's path, which may be a folder above the solution or a link to it. What
 * the one nearest to the solution's own `places` asks for must not be lost that way.
 */
export function reportOverlookedConfig(
  places: readonly string[],
  config: Config | undefined,
  isConfined: boolean,
  reporter: Reporter,
): void {
  for (const path of new Set(places.flatMap((place) => findConfig(nodeHost, nodeHost.realPath(place)) ?? []))) {
    if (config !== undefined && nodeHost.realPath(config.path) === nodeHost.realPath(path)) continue;
    const key = lostFrom(openProject([dirname(path)], {}, false).config, config, isConfined);
    if (key !== undefined) reporter.report("overlooked-config", pathSpan(path), { key });
  }
}
