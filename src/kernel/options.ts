import type { DecisionRecord } from "../runtime/security/audit.js";
import type { SecurityEvent } from "../runtime/security/event.js";
import type { ModuleOptions, SecurityModule } from "../runtime/security/module.js";
import type { EinitProgram, TaskSpec } from "./einit.js";
import type { Hosting } from "./hosting.js";
import type { ProcessPlan, TaskProcess } from "./process.js";

/** An event that did not take place, because the policy or the rights of a handle forbid it. */
export interface Denial {
  readonly event: SecurityEvent;
  /** The names of the tasks. A security query has no destination. */
  readonly source: string;
  readonly destination: string | undefined;
  readonly reason: string;
}

export interface TaskFailure {
  readonly task: string;
  readonly kind: "failed" | "hung" | "denied" | "cut-off";
  /** What happened, in words that follow the task's name. */
  readonly message: string;
}

/** Texts may hold whatever a task sent: escape them before they go to a log. */
export interface RunListeners {
  /** A piece of what a task printed. It need not end at the end of a line. */
  readonly onOutput?: (task: string, stream: "stdout" | "stderr", text: string) => void;
  readonly onDenial?: (denial: Denial) => void;
  /** If it throws, the event is denied. */
  readonly onAudit?: (record: DecisionRecord) => void;
  readonly onFailure?: (failure: TaskFailure) => void;
  /** Something worth knowing that is no failure, in words that follow the task's name. */
  readonly onNotice?: (task: string, message: string) => void;
}

export interface TaskLifeCycle {
  /** The initializing program leaves the task for a program to start. */
  readonly onDemand?: boolean | undefined;
  /** The task is started again after a failure, up to `limit` times in a row. The `delay`, in milliseconds, doubles each time. */
  readonly restart?: { readonly limit?: number | undefined; readonly delay?: number | undefined } | undefined;
}

export interface RunOptions extends RunListeners {
  readonly createSecurityModule: (options: ModuleOptions) => SecurityModule;
  readonly einit: EinitProgram;
  /** The JavaScript file that a task runs, if there is one. A `path` under a mount point comes as `image/rest`. */
  readonly findProgram: (task: TaskSpec) => string | undefined;
  readonly bootArgs?: Readonly<Record<string, string>> | undefined;
  /** The tasks' working directory. */
  readonly cwd?: string | undefined;
  /** Whether a task shares this process's standard input. By default none does. */
  readonly hasStdin?: ((task: string) => boolean) | undefined;
  /** For how many milliseconds a task may block its event loop. The default is 5,000, and 0 is no limit. */
  readonly hangTimeout?: number | undefined;
  /** By the task's name. */
  readonly lifeCycles?: Readonly<Record<string, TaskLifeCycle>> | undefined;
  /** Ends the run. Its tasks get SIGTERM, or SIGINT if that text is the signal's reason, and are killed after 3 s. */
  readonly signal?: AbortSignal | undefined;
  /** Ends the run and kills its tasks at once. */
  readonly kill?: AbortSignal | undefined;
  /** @internal Gives what plays a task in place of a process, if anything does. */
  readonly standIn?: ((plan: ProcessPlan) => TaskProcess | undefined) | undefined;
  /** @internal */
  readonly hosting?: Hosting | undefined;
}

export interface RunResult {
  /** No task failed, and the run ended by itself. */
  readonly ok: boolean;
  readonly failures: readonly TaskFailure[];
  /** The tasks that were not idle when the signal ended the run. */
  readonly interrupted: readonly string[];
}
