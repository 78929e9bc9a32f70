import { dirname, join } from "node:path";
import { pathSpan } from "../diagnostics/span.js";
import type { Init } from "../init/model.js";
import type { Config } from "../solution/config.js";
import type { Policy } from "../policy/ir.js";
import { checkDescriptions, descriptionsOf } from "../solution/descriptions.js";
import { hiddenPolicies, reportHidden } from "../solution/hidden.js";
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
  readonly initPath: string | undefined;
  readonly policy: Policy | undefined;
  readonly config: Config | undefined;
}

/** All three generators over the solution in a folder. A file, or `solution`, picks one of several. */
export function build(path: string, options: BuildOptions = {}): BuildResult {
  const { diagnostics, ok, outputs, inputs, outDir } = buildSolution(path, options, false);
  return { diagnostics, ok, outputs, inputs, outDir };
}

/** With `toRun`, the solution must have both a policy and an init description. */
export function buildSolution(path: string, options: BuildOptions, toRun: boolean): BuiltSolution {
  const project = openSolution(path, options, true);
  const folder = project.base.workspace.settings.host.stat(path)?.kind === "file" ? dirname(path) : path;
  const outDir = options.outDir ?? project.config?.outDir ?? join(folder, "generated");
  const solution = project.onlySolution();
  if (solution !== undefined) reportHidden(project, hiddenPolicies(project, [solution]));
  const own = solution ? descriptionsOf(project, solution) : project.isSound ? checkDescriptions(project) : [];
  const [loaded, init] = [solution?.policy, solution?.init];
  if (toRun && init === undefined) project.reportMissing("init description");
  if (toRun && loaded === undefined) project.reportMissing("security policy");

  const result = generated(project, () => {
    project.base.progress("generating code");
    if (loaded === undefined) project.reporter.report("no-module", pathSpan(path), {});
    const job = { outDir, importExtension: options.importExtension, leavesOutUnknown: true };
    const used = [...(loaded?.context.classes.descriptions ?? [])].filter((it) => !isBundled(it.path));
    const names = { outFile: join(outDir, builtNames.module), auditFile: join(outDir, builtNames.audit) };
    return [
      ...emitTransport([...own, ...used], job, project.reporter),
      ...(loaded ? moduleOutputs(loaded.policy, names) : []),
      ...(init ? [{ path: join(outDir, builtNames.einit), text: emitEinit(init).toString() }] : []),
    ];
  });
  return {
    ...result,
    outDir,
    folder,
    init,
    initPath: solution?.plan.init,
    policy: loaded?.policy,
    config: project.config,
  };
}
