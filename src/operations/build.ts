import { dirname, join } from "node:path";
import type { Init } from "../init/model.js";
import { openSolution } from "../solution/open.js";
import type { Options } from "../solution/options.js";
import { isBundled } from "../source/sources.js";
import { emitEinit } from "../emit/einit.js";
import { moduleOutputs } from "./generate-module.js";
import type { ImportExtension } from "../emit/generated-file.js";
import { generated, type GenerateResult } from "./generated.js";
import { emitTransport } from "../emit/transport/index.js";

export const builtNames = { module: "security.ts", audit: "audit.ts", einit: "einit.ts" } as const;

export interface BuildOptions extends Options {
  /** By default, the configuration's `output`, or else `generated` in the solution's folder. */
  readonly outDir?: string | undefined;
  readonly importExtension?: ImportExtension | undefined;
}

export interface BuildResult extends GenerateResult {
  readonly outDir: string;
}

export interface BuiltSolution extends BuildResult {
  readonly folder: string;
  readonly init: Init | undefined;
}

/** All three generators over the solution in a folder. A file picks one of several solutions. */
export function build(path: string, options: BuildOptions = {}): BuildResult {
  const { diagnostics, ok, outputs, inputs, outDir } = buildSolution(path, options, false);
  return { diagnostics, ok, outputs, inputs, outDir };
}

/** With `toRun`, the solution must have both a policy and an init description. */
export function buildSolution(path: string, options: BuildOptions, toRun: boolean): BuiltSolution {
  const project = openSolution(path, options, true);
  const { session } = project;
  const folder = session.workspace.settings.host.stat(path)?.kind === "file" ? dirname(path) : path;
  const outDir = options.outDir ?? session.config?.outDir ?? join(folder, "generated");
  const own = project.descriptions();
  const { init, policy: loaded } = project.onlySolution() ?? {};
  if (toRun && init === undefined) project.reportMissing("init description");
  if (toRun && loaded === undefined) project.reportMissing("security policy");

  const result = generated(session, () => {
    session.progress("generating code");
    const used = [...(loaded?.context.classes.descriptions ?? [])].filter((it) => !isBundled(it.path));
    const names = { outFile: join(outDir, builtNames.module), auditFile: join(outDir, builtNames.audit) };
    return [
      ...emitTransport([...own, ...used], { outDir, importExtension: options.importExtension }, session.reporter),
      ...(loaded ? moduleOutputs(loaded.policy, names) : []),
      ...(init ? [{ path: join(outDir, builtNames.einit), text: emitEinit(init).toString() }] : []),
    ];
  });
  return { ...result, outDir, folder, init };
}
