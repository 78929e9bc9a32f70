import { ResultCode } from "../runtime/ipc/errors.js";
import { einitClass, kernelClass } from "../runtime/security/event.js";
import { Kernel } from "./kernel.js";
import { Launcher } from "./launcher.js";
import { Monitor } from "./monitor.js";
import type { RunOptions, RunResult } from "./options.js";
import { Refusal } from "./refusal.js";
import { Report } from "./report.js";
import { Shutdown } from "./shutdown.js";
import { Supervisor, tick } from "./supervisor.js";
import { type Actor, type Task, unstarted } from "./task.js";

const defaultHangTimeout = 5000;

/** Starts the kernel itself, which has no parent, or the initializing program. */
function boot(monitor: Monitor, report: Report, parent: Actor | undefined, name: string): Actor | undefined {
  const subject = monitor.createSubject(name);
  const self = { name, subject: typeof subject === "string" ? unstarted(name) : subject };
  const start = { kind: "execute", src: parent ?? self, dst: self } as const;
  const refusal =
    typeof subject === "string"
      ? monitor.refuse(start, new Refusal(ResultCode.denied, subject))
      : monitor.decide([start]);
  if (refusal === undefined) return self;
  report.failure({ task: name, kind: "denied", message: `was denied its start: ${refusal.detail}` });
  return undefined;
}

/** Resolves once every process has ended, with the tasks that were busy if the run had to be ended by force. */
function supervise(kernel: Kernel, launcher: Launcher, options: RunOptions): Promise<string[] | undefined> {
  const supervisor = new Supervisor(kernel, launcher, options.hangTimeout ?? defaultHangTimeout);
  let interrupted: string[] | undefined;
  let shutdown: Shutdown | undefined;
  return new Promise((resolve) => {
    const timer = setInterval(() => {
      const mustKill = options.kill?.aborted === true || kernel.report.crashed !== undefined;
      if (interrupted === undefined && (mustKill || options.signal?.aborted === true)) {
        const tasks = [...kernel.tasks.values()];
        const isBusy = (task: Task): boolean => !task.isIdle || task.incoming.size > 0;
        interrupted = tasks.filter((task) => task.state === "running" && isBusy(task)).map(({ name }) => name);
        launcher.isDone = kernel.lifeCycle.isEnding = true;
        shutdown = new Shutdown(kernel.lifeCycle, tasks, options.signal?.reason === "SIGINT" ? "SIGINT" : "SIGTERM");
      }
      if (mustKill) for (const task of kernel.tasks.values()) kernel.remove(task);
      else shutdown?.round();
      if (!supervisor.round()) return;
      clearInterval(timer);
      resolve(interrupted);
    }, tick);
  });
}

/**
 * Runs a solution until only idle servers remain, and stops those. No process is left when it settles.
 * A task's failure is part of the result; it rejects only with what a listener threw.
 */
export async function runSolution(options: RunOptions): Promise<RunResult> {
  const report = new Report(options);
  const monitor = new Monitor(options.createSecurityModule({ audit: options.onAudit }), report);
  const self = boot(monitor, report, undefined, kernelClass);
  const einit = self && boot(monitor, report, self, einitClass);
  let interrupted =
    options.signal?.aborted === true || options.kill?.aborted === true ? new Array<string>() : undefined;
  if (self !== undefined && einit !== undefined && interrupted === undefined) {
    const kernel = new Kernel(self, monitor, report, options);
    const launcher = new Launcher(einit, kernel, options.lifeCycles);
    void launcher.run(options.einit);
    interrupted = await supervise(kernel, launcher, options);
    kernel.dispose();
  }
  if (report.crashed) throw report.crashed.failure;
  const { failures } = report;
  return { ok: failures.length === 0 && interrupted === undefined, failures, interrupted: interrupted ?? [] };
}
