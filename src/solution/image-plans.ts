import { basename, relative } from "node:path";
import { groupBy } from "../source/group-by.js";
import { variableValue } from "../source/settings.js";
import { goalFilesBeside } from "./goal-files.js";
import { pairByName } from "./pairing.js";
import type { Plan, StatedImage } from "./plan.js";
import { expandTemplates, sessionFor } from "./reading.js";
import type { Session } from "./session.js";
import type { Survey } from "./survey.js";

interface Use extends Pick<Plan, "init" | "policy" | "doubt"> {
  readonly image: StatedImage;
}

/** A plan for each distinct set of files and values among the images. Folders in names count from `home`. */
export function imagePlans(survey: Survey, images: readonly StatedImage[], home: string): Plan[] {
  const uses = images.flatMap((image) => usesOf(survey, image));
  const byFiles = groupBy(uses, ({ init, policy }) => [init, policy].map((it) => it && survey.identify(it)).join("\0"));
  const groups = [...byFiles.values()].flatMap((same) => byValues(survey, same));
  const order = new Map(uses.map((use, index) => [use, index]));
  return groups
    .sort(([a], [b]) => (order.get(a) ?? 0) - (order.get(b) ?? 0))
    .map((group) => {
      const [{ init, policy, doubt }] = group;
      const origins = group.map(({ image: { target, folder, assumptions } }) => {
        return { target, folder: relative(survey.identify(home), survey.identify(folder)) || ".", assumptions };
      });
      return { init, policy, doubt, origins, images: group.map(({ image }) => image), branch: new Map() };
    });
}

/** An image of tests may have several policies. A file that the command does not give for sure is found by name. */
function usesOf(survey: Survey, image: StatedImage): Use[] {
  const { reporter, workspace } = survey.base;
  const existing = (path: string): string[] => {
    if (workspace.settings.host.stat(path)?.kind === "file") return [survey.spelt(path)];
    reporter.report("image-file-missing", image.span, { target: image.target, path });
    return [];
  };
  const [init] = image.init === undefined ? [] : existing(image.init);
  const policies = image.policies.flatMap(existing);
  if (policies.length > 0) return policies.map((policy) => ({ image, init, policy }));
  if (init === undefined) return [];
  if (image.policies.length > 0) return [{ image, init, policy: undefined }];
  const { policy, doubt } = pairByName(survey, init);
  const guess = policy === undefined ? undefined : ({ kind: "guessed", other: image.target } as const);
  return [{ image, init, policy, doubt: doubt ?? guess }];
}

/** Parts the uses of one pair of files by the values that those files take, and by the descriptions that they mean. */
function byValues(survey: Survey, uses: readonly Use[]): [Use, ...Use[]][] {
  const named = new Set(uses.flatMap(({ image }) => image.descriptions));
  const contested = new Set(
    [...groupBy(named, (path) => basename(path)).values()].filter((it) => it.length > 1).flat(),
  );
  const searches = new Set(uses.map(({ image }) => JSON.stringify(image.madePolicies)));
  const groups: { uses: [Use, ...Use[]]; key: string; values: ReadonlyMap<string, string | undefined> }[] = [];
  for (const use of uses) {
    const reading = { ...use, images: [use.image], branch: new Map<string, string>() };
    const session = sessionFor(survey.base, reading);
    const { settings } = session.workspace;
    const key = JSON.stringify([
      [...use.image.gingerDefinitions],
      use.image.hasUnknownDefinitions,
      use.image.includeFolders,
      searches.size > 1 && use.policy !== undefined && session.policies.textOf(use.policy).files,
      use.image.descriptions.filter((path) => contested.has(path)).sort(),
    ]);
    const agrees = ([name, value]: readonly [string, string | undefined]): boolean => {
      const own = variableValue(settings, name);
      return (typeof own === "string" ? own : undefined) === value;
    };
    const same = groups.find((group) => group.key === key && [...group.values].every(agrees));
    if (same !== undefined) same.uses.push(use);
    else groups.push({ uses: [use], key, values: valuesTaken(expandTemplates(survey.base, reading), use) });
  }
  return groups.map((group) => group.uses);
}

/** Those of the goals count too. */
function valuesTaken(expanded: Session, { policy }: Use): ReadonlyMap<string, string | undefined> {
  const { sources } = expanded.workspace;
  for (const path of goalFilesBeside(expanded, policy)) if (sources.isFilledIn(path)) sources.prepare(path);
  return sources.consulted;
}
