// An unset variable between declarations only hides rules, which `Facts` allows for. Elsewhere it can change the
// meaning of what we do see, so that any finding might be false.
import { hasUnsetVariable } from "../../diagnostics/stand-in.js";
import type { Init } from "../../init/model.js";
import type { LoadedPolicy } from "../../solution/policies.js";
import { kindOf } from "../../source/file-kind.js";
import type { UnsetVariable } from "../../source/source-file.js";
import type { Sources } from "../../source/sources.js";

export function unsetIn(path: string, sources: Sources): readonly UnsetVariable[] {
  return (sources.isFilledIn(path) ? sources.prepare(path).file?.traits.unsetVariables : undefined) ?? [];
}

/** A line is missing from the middle of a declaration or a task. */
export function hasGap(variables: readonly UnsetVariable[]): boolean {
  return variables.some(({ line }) => line === "inside");
}

/** The paths of the policy's descriptions that have an unset variable. */
export function partialDescriptions({ policy }: LoadedPolicy, sources: Sources): string[] {
  return policy.inputs.filter((path) => kindOf(path)?.endsWith("dl") && unsetIn(path, sources).length > 0);
}

/** The policy has such a gap, or the endpoints and methods of its classes are not all known. */
export function isUncertain(loaded: LoadedPolicy, sources: Sources): boolean {
  return hasGap(loaded.context.text.unsetVariables) || partialDescriptions(loaded, sources).length > 0;
}

/** An unset variable may stand for a task, a class or the target of a channel. */
export function mayLackChannels({ path, tasks }: Init, sources: Sources): boolean {
  const names = tasks.flatMap((it) => [it.className, ...it.connections.map(({ target }) => target)]);
  return sources.prepare(path).file?.mayLackLines === true || names.some(hasUnsetVariable);
}
