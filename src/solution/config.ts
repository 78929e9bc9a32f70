import { dirname, isAbsolute, join } from "node:path";
import { warningCodes } from "../diagnostics/catalogue.js";
import { closest } from "../diagnostics/suggest.js";
import type { Host } from "../source/host.js";
import type { Workspace } from "../source/workspace.js";
import { matchesSchema } from "../syntax/yaml-schema.js";
import { parseYaml } from "../syntax/yaml.js";
import { validate } from "./config-schema.generated.js";
import { type KernelConfig, readKernelConfig } from "./kernel-config.js";
import { readTasks, type TaskConfig } from "./task-config.js";

export const configName = "nk.config.yaml";
/** The other spelling is read too: passed over, its `confine` would be lost in silence. */
export const configNames = [configName, "nk.config.yml"];

/** With paths that count from the working folder. */
export interface Config extends KernelConfig {
  readonly path: string;
  readonly includeDirs: readonly string[];
  readonly variables: Readonly<Record<string, string>>;
  readonly externals: readonly string[];
  readonly allow: readonly string[];
  readonly outDir: string | undefined;
  readonly confine: boolean;
  /** By the task's name. */
  readonly tasks: ReadonlyMap<string, TaskConfig>;
}

interface ConfigFile {
  readonly include?: readonly string[] | null;
  readonly variables?: Readonly<Record<string, string | null>> | null;
  readonly externals?: readonly string[] | null;
  readonly allow?: readonly string[] | null;
  readonly output?: string | null;
  readonly confine?: string;
}

/** The nearest configuration at or above a path, looking no further than the top of its repository. */
export function findConfig(host: Host, path: string): string | undefined {
  let folder = host.stat(path)?.kind === "directory" ? path : dirname(path);
  for (;;) {
    const found = configNames.map((name) => join(folder, name)).find((it) => host.stat(it)?.kind === "file");
    if (found !== undefined) return found;
    const parent = join(folder, "..");
    if (host.stat(join(folder, ".git")) !== undefined || host.realPath(parent) === host.realPath(folder))
      return undefined;
    folder = parent;
  }
}

/** Undefined when a fault was reported. */
export function readConfig({ sources, reporter }: Workspace, path: string): Config | undefined {
  const file = sources.load(path);
  const document = file && parseYaml(file, reporter);
  if (document === undefined || !matchesSchema(document, validate, reporter)) return undefined;
  const { include, variables, externals, allow, output, confine } = (document.value ?? {}) as ConfigFile;
  allow?.forEach((code, index) => {
    if (warningCodes().includes(code)) return;
    const problem = `\`${code}\` is not the code of a warning`;
    reporter.report("yaml-schema", document.spanAt(["allow", index]), {
      problem,
      suggestion: closest(code, warningCodes()),
    });
  });
  const resolve = (given: string): string => (isAbsolute(given) ? given : join(dirname(path), given));
  const tasks = readTasks(document, resolve, reporter);
  const kernel = readKernelConfig(document, reporter);
  if (tasks === undefined || kernel === undefined) return undefined;
  return {
    ...kernel,
    path,
    includeDirs: (include ?? []).map(resolve),
    variables: Object.fromEntries(Object.entries(variables ?? {}).map(([name, value]) => [name, value ?? ""])),
    externals: externals ?? [],
    allow: allow ?? [],
    outDir: typeof output === "string" ? resolve(output) : undefined,
    confine: confine === "true",
    tasks,
  };
}
