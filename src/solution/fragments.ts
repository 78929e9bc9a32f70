import { einitClass, kernelClass } from "../runtime/security/event.js";
import { kindOf, stemOf } from "../source/file-kind.js";
import { isBundled } from "../source/sources.js";
import type { Survey } from "./survey.js";

/**
 * Whether a top-level file that no solution uses is a part of a policy, which cannot be checked by itself.
 * Where CMake names the project's policies, less evidence is needed.
 */
export function isUnusedFragment(survey: Survey, path: string, hasImages: boolean): boolean {
  const session = survey.base.fork();
  const text = session.policies.textOf(path);
  const kinds = new Set(text.declarations.map(({ node }) => node.kind));
  const includesOthers = text.files.slice(1).some((file) => !isBundled(file));
  if (kindOf(path) === "cfg" || stemOf(path) === "security" || text.isDamaged || includesOthers) return false;
  if (kinds.has("suite") || kinds.has("execute-interface")) return false;

  const classes = new Set(text.declarations.flatMap(({ node }) => (node.kind === "class" ? node.name.text : [])));
  const isSound = (): boolean => session.policies.load(path).isSound;
  const hasModels = text.modelIncludes.size > 0 || text.files.length > 1;
  if (!hasImages) return (classes.size === 0 || !hasModels) && !isSound();
  const starts = text.declarations.some(({ node }) => node.kind === "binding" && node.event === "execute");
  const boots = starts && hasModels && classes.has(kernelClass) && classes.has(einitClass);
  return !boots && (!starts || !isSound());
}
