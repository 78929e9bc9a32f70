import type { Settings } from "../settings.js";
import type { SourceFile } from "../source-file.js";
import { findInclude } from "./find-include.js";

const policyInclude = /\buse\s+([\w.]+)\._(?!\w)/g;
const templateInclude = /(?:\{%[-+]?\s*(?:include|extends)\s*|\binclude\s*\()["']([^"'\n]{1,1000})["']/g;

/**
 * What a template includes in any of its branches, taken or not, as far as its text tells: the names of policy
 * files, and the paths of other templates.
 */
export function mentionsOf(
  file: SourceFile,
  policyPath: string,
  settings: Settings,
): { names: string[]; paths: string[] } {
  const matches = (pattern: RegExp): string[] => [
    ...new Set(Array.from(file.text.matchAll(pattern), (it) => it[1] ?? "")),
  ];
  const found = matches(templateInclude).map((name) => findInclude(name, file.path, policyPath, settings));
  return { names: matches(policyInclude), paths: found.flatMap((it) => (typeof it === "object" ? it.path : [])) };
}
