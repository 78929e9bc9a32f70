import { kindOf } from "../source/file-kind.js";
import type { Settings } from "../source/settings.js";
import { isWithin } from "./extent.js";
import type { Plan, StatedImage } from "./plan.js";
import type { Session } from "./session.js";

export type Reading = Pick<Plan, "init" | "policy" | "images" | "included" | "branch">;

/** The value of `@NAME@`, if all the images give it the same. */
export function commonValue(images: readonly StatedImage[], name: string): string | undefined {
  const [value, ...others] = images.map((image) => image.valueOf(name));
  return typeof value === "string" && others.every((it) => it === value) ? value : undefined;
}

/** A new session that reads as the plan's solution does. The flags and the configuration come before CMake. */
export function sessionFor(base: Session, { images, included = [], branch }: Reading): Session {
  const { settings, sources } = base.workspace;
  const [image] = images;
  const templateVariables = new Map([
    ...branch,
    ...(image?.gingerDefinitions ?? []),
    ...[...(settings.templateVariables ?? [])].filter(([name]) => image?.isDerived(name) !== true),
  ]);
  const project = (image ?? included[0])?.project;
  if (project === undefined) return base.fork({ templateVariables });

  // Included images may differ in their files, so those are not lent.
  const classes = [...images, ...included].flatMap(({ generatedClasses }) => generatedClasses);
  const opaque = classes.flatMap(({ kind, name, policies }) => (kind === "opaque" ? [name, ...policies] : []));
  const isIndexed = settings.indexedDirs.some((it) => isWithin(sources.identify(project), sources.identify(it)));
  const changes: Partial<Settings> = {
    templateVariables,
    externals: [...settings.externals, ...new Set(opaque)],
    indexedDirs: isIndexed ? settings.indexedDirs : [...settings.indexedDirs, project],
    stated: {
      valueOf: (name) => (image === undefined ? commonValue(included, name) : image.valueOf(name)),
      descriptions: [...new Set(images.flatMap(({ descriptions }) => descriptions))],
      otherTemplates: new Set(image?.otherTemplates.map((path) => sources.identify(path))),
      project,
      madePolicies: image?.madePolicies ?? [],
      includeFolders: image?.includeFolders ?? [],
      emptyClasses: new Map(classes.flatMap(({ kind, name, span }) => (kind === "empty" ? [[name, span]] : []))),
    },
  };
  return base.fork(changes);
}

/** A new session that has expanded the plan's templates, and so knows the variables on which they depend. */
export function expandTemplates(base: Session, plan: Reading): Session {
  const session = sessionFor(base, plan);
  const { sources } = session.workspace;
  if (plan.policy !== undefined) session.policies.textOf(plan.policy);
  if (plan.init !== undefined) sources.prepare(plan.init);
  for (const path of plan.images[0]?.descriptions ?? []) {
    if (sources.isFilledIn(path) && kindOf(path) !== undefined) sources.prepare(path);
  }
  return session;
}
