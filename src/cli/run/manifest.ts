// A folder of code that is ready to run: the temporary one of `nk-ts run`, or a bundle.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Hosting, spawnOpen } from "../../kernel/hosting.js";
import type { RunOptions } from "../../kernel/options.js";
import type { AuditDecoder } from "../../runtime/security/audit-decoder.js";

/** The folder's parts. */
export const layout = { programs: "programs", generated: "programs/generated.mjs" } as const;

export interface TaskEntry {
  readonly name: string;
  /** Counts from the folder. A task from the SDK may have none. */
  readonly program: string | undefined;
}

/** What the configuration tells the kernel and its listeners. */
export type Settings = Pick<RunOptions, "lifeCycles">;

/** All that is known of the solution beside its code. It is plain JSON. */
export interface Manifest {
  readonly tasks: readonly TaskEntry[];
  readonly settings: Settings;
}

interface Generated extends Pick<RunOptions, "createSecurityModule" | "einit"> {
  readonly decodeAuditRecord: AuditDecoder;
}

export interface Prepared extends Generated, Settings, Pick<RunOptions, "findProgram" | "cwd"> {
  readonly taskNames: readonly string[];
  readonly hosting: Hosting;
}

export async function load({ tasks, settings }: Manifest, folder: string, cwd: string): Promise<Prepared> {
  const programs = new Map(tasks.map(({ name, program }) => [name, program && join(folder, program)]));
  return {
    ...((await import(pathToFileURL(join(folder, layout.generated)).href)) as Generated),
    ...settings,
    findProgram: ({ name }) => programs.get(name),
    cwd,
    taskNames: [...programs.keys()],
    hosting: { spawn: spawnOpen },
  };
}
