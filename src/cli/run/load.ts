import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Hosting, spawnOpen } from "../../kernel/hosting.js";
import type { RunOptions } from "../../kernel/options.js";
import type { AuditDecoder } from "../../runtime/security/audit-decoder.js";
import { withOmissions } from "../../runtime/security/omissions.js";
import { layout, type Manifest, type Settings } from "./manifest.js";

interface Generated extends Pick<RunOptions, "createSecurityModule" | "einit"> {
  readonly decodeAuditRecord: AuditDecoder;
}

export interface Prepared extends Generated, Settings, Pick<RunOptions, "findProgram" | "cwd"> {
  readonly taskNames: readonly string[];
  readonly manifest: Manifest;
  readonly hosting: Hosting;
}

/** `folder` holds the code, and both paths are real. Undefined when it has printed why the tasks cannot be confined. */
export async function load(manifest: Manifest, folder: string, cwd: string): Promise<Prepared | undefined> {
  const { tasks, isConfined, hasOwnRuntime, settings } = manifest;
  const spawn = isConfined ? await (await import("./confine.js")).confine(manifest, folder, cwd) : spawnOpen;
  if (spawn === undefined) return undefined;
  const programs = new Map(tasks.map(({ name, program }) => [name, program && join(folder, program)]));
  const generated = (await import(pathToFileURL(join(folder, layout.generated)).href)) as Generated;
  const omissions = new Set(settings.omissions);
  return {
    ...generated,
    decodeAuditRecord: (record) => withOmissions(generated.decodeAuditRecord(record), omissions),
    ...settings,
    findProgram: ({ name }) => programs.get(name),
    cwd,
    taskNames: [...programs.keys()],
    manifest,
    hosting: hasOwnRuntime ? { spawn, runtime: join(folder, layout.runtime) } : { spawn },
  };
}
