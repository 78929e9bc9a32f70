import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Prepared } from "../cli/run/load.js";
import { prepare } from "../cli/run/prepare.js";
import { listOf } from "../diagnostics/message.js";
import { notStarted } from "../kernel/launcher.js";
import type { RunOptions, TaskFailure } from "../kernel/options.js";
import { runSolution } from "../kernel/run.js";
import type { AuditEntry } from "../runtime/security/audit-decoder.js";
import type { EventKind } from "../runtime/security/event.js";
import type { Options } from "../solution/options.js";
import { Cast } from "./cast.js";
import type { StandIn } from "./stand-in.js";

export interface StartOptions
  extends
    Pick<Options, "includeDirs" | "variables" | "externals" | "allow" | "solution">,
    Pick<RunOptions, "bootArgs" | "hangTimeout"> {
  /** The tasks that the test plays. They need no program, and theirs is not run. */
  readonly standIns?: readonly string[] | undefined;
}

/** An event that the policy or the kernel denied. */
export interface DeniedEvent {
  readonly event: EventKind;
  /** The names of the tasks. A security query has no destination. */
  readonly source: string;
  readonly destination: string | undefined;
  readonly endpoint: string | undefined;
  readonly method: string | undefined;
  readonly reason: string;
}

/** Its lists grow as it runs. A denial is in them before its call rejects. */
export interface RunningSolution {
  readonly denials: readonly DeniedEvent[];
  readonly audit: readonly AuditEntry[];
  /** Waits until the kernel has started one of the `standIns`. Rejects if it never will. */
  readonly task: (name: string) => Promise<StandIn>;
  /** What a task has printed so far, on both streams. */
  readonly output: (task: string) => string;
  /** Gives the failures once the run has ended, which it does by itself only when no stand-in is running. */
  readonly finished: Promise<readonly TaskFailure[]>;
  /** Ends the run as a signal would, and gives `finished`. */
  readonly stop: () => Promise<readonly TaskFailure[]>;
}

/** Builds a solution as `nk-ts run` does, and starts it under its policy with the kernel in this process. */
export async function startSolution(folder: string | URL, options: StartOptions = {}): Promise<RunningSolution> {
  const path = typeof folder === "string" ? folder : fileURLToPath(folder);
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "nk-ts-test-")));
  const cleanUp = (): void => rmSync(scratch, { recursive: true, force: true });
  try {
    const prepared = await prepare(path, options, scratch);
    if (prepared === undefined) throw new Error(`cannot start ${path}: its faults are on standard error`);
    const stranger = options.standIns?.find((name) => !prepared.taskNames.includes(name));
    if (stranger !== undefined)
      throw new Error(`\`standIns\` takes the tasks ${listOf(prepared.taskNames, "and")}, not \`${stranger}\``);
    return run(prepared, options, cleanUp);
  } catch (failure) {
    cleanUp();
    throw failure;
  }
}

function run(
  prepared: Prepared,
  { standIns = [], bootArgs, hangTimeout }: StartOptions,
  cleanUp: () => void,
): RunningSolution {
  const [denials, audit] = [new Array<DeniedEvent>(), new Array<AuditEntry>()];
  const printed = new Map<string, string>();
  const output = (task: string): string => printed.get(task) ?? "";
  const cast = new Cast(standIns);
  const ending = new AbortController();
  const finished = runSolution({
    ...prepared,
    bootArgs,
    hangTimeout,
    signal: ending.signal,
    findProgram: (task) => (cast.has(task.name) ? "" : prepared.findProgram(task)),
    standIn: (plan) => cast.start(plan),
    onOutput: (task, _stream, text) => printed.set(task, output(task) + text),
    onDenial: ({ event: { kind, endpoint, method }, ...rest }) =>
      denials.push({ event: kind, endpoint, method, ...rest }),
    onAudit: (record) => audit.push(prepared.decodeAuditRecord(record)),
    onFailure({ task, message }): void {
      if (prepared.lifeCycles?.[task]?.onDemand !== true) cast.dismiss(task, message);
    },
    onNotice(task, message): void {
      if (message === notStarted) cast.dismiss(task, message);
    },
  })
    .then(({ failures }) => failures)
    .finally(() => {
      for (const name of standIns) cast.dismiss(name, "is not running, and the run has ended");
      cleanUp();
    });
  const stop = (): Promise<readonly TaskFailure[]> => {
    ending.abort();
    return finished;
  };
  return { denials, audit, task: (name) => cast.get(name), output, finished, stop };
}
