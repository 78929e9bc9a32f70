import { dirname, relative, sep } from "node:path";
import type { Trace } from "../analysis/proof/traces/replay.js";
import { palText } from "../analysis/proof/traces/values.js";
import { stemOf } from "../source/file-kind.js";

export interface NamedTrace {
  readonly name: string;
  readonly trace: Trace;
}

export interface Include {
  readonly name: string;
  /** Without the policy's folder given as `-I`. */
  readonly isFound: boolean;
}

const heading = "// Written by `nk-ts verify`.";

export function isTraceFile(text: string): boolean {
  return text.startsWith(heading);
}

/** How a file at `path` includes a policy. */
export function includeOf(policy: string, path: string): Include | undefined {
  const isName = (part: string): boolean => /^[A-Za-z_]\w*$/.test(part);
  const folders = relative(dirname(path), dirname(policy)).split(sep).filter(Boolean);
  if (!/\.psl(?:\.in)?$/.test(policy) || !isName(stemOf(policy))) return undefined;
  const isFound = folders.every(isName);
  return { name: [...(isFound ? folders : []), stemOf(policy)].join("."), isFound };
}

/** A PAL file with a `sequence` for each trace. One that is no test is there as a comment. */
export function emitTraceTests(include: Include, traces: readonly NamedTrace[]): string {
  const sequences = traces.flatMap(({ name, trace: { steps, isTest } }) => {
    const lines = [`sequence ${palText(name)} {`, ...steps.map(({ text }) => `    ${text}`), "}"];
    return (isTest ? lines : ["PAL cannot say all of this trace.", ...lines].map((line) => `// ${line}`)).map(
      (line) => `    ${line}`,
    );
  });
  return [
    `${heading} Each sequence passes for as long as the policy allows its trace.`,
    ...(include.isFound ? [] : ["// To run it, give the policy's folder with `-I`."]),
    `use ${include.name}._`,
    "",
    'assert "traces of goals" {',
    ...sequences,
    "}",
    "",
  ].join("\n");
}
