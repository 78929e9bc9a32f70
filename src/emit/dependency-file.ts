import { sep } from "node:path";
import type { Severity } from "../diagnostics/diagnostic.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { pathSpan } from "../diagnostics/span.js";
import type { Output } from "./generated-file.js";

/**
 * What Make takes for a command, an assignment, a pattern, a home folder, an archive's member or a setting of its own,
 * and has no escape that ninja and CMake read too.
 */
const unsafe = /[\p{Cc};|=%\\]|\[(?=.+\])|(?<=^(?:\.\/+)*)(?:~|\.[A-Z_]+$)|[ :&)]$/u;

/** Reports each path that a dependency file cannot hold, and says whether there is one. */
export function reportUnsafe(paths: readonly string[], reporter: Reporter, severity: Severity): boolean {
  const found = paths.flatMap((path) => (unsafe.exec(path.replaceAll(sep, "/")) ?? []).map((part) => ({ path, part })));
  for (const { path, part } of found) reporter.report("unsafe-dependency-path", pathSpan(path), { part }, severity);
  return found.length > 0;
}

/**
 * A rule for the outputs, and an empty one for each input so that deleting an input does not break the build.
 * It has no comment, not even the mark of a generated file, since ninja and CMake would read the words as targets.
 */
export function dependencyFile(
  path: string,
  outputs: readonly string[],
  inputs: readonly string[],
  reporter: Reporter,
): Output {
  reportUnsafe([...outputs, ...inputs], reporter, "error");
  const escaped = (given: string): string => {
    const name = given.replaceAll(sep, "/");
    const drive = sep === "\\" ? (/^[a-z]:/i.exec(name)?.[0] ?? "") : "";
    return drive + name.slice(drive.length).replace(/[ #:]/g, "\\$&").replaceAll("$", "$$$$");
  };
  const prerequisites = [...new Set(inputs)].map(escaped);
  const rule = [`${outputs.map(escaped).join(" ")}:`, ...prerequisites].join(" \\\n  ");
  return { path, text: [rule, "", ...prerequisites.map((input) => `${input}:`), ""].join("\n") };
}
