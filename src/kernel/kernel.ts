import { constants } from "node:os";
import { Frame } from "../runtime/task/frames.js";
import { encodeJson, type Greeting, type TaskEnvironment } from "../runtime/task/protocol.js";
import { goneRefusal, retryHeldCalls } from "./calls.js";
import { Core } from "./core.js";
import { environmentOf } from "./environment.js";
import { Resources } from "./handles.js";
import { Inbox, type InboxOwner } from "./inbox.js";
import { LifeCycle, type TaskHost } from "./life-cycle.js";
import type { Monitor } from "./monitor.js";
import type { RunOptions, TaskFailure } from "./options.js";
import { Port } from "./port.js";
import { type ProcessEnd, type ProcessPlan, startProcess } from "./process.js";
import { Reaper } from "./reaper.js";
import type { Report } from "./report.js";
import { Router } from "./router.js";
import { Starter } from "./starter.js";
import type { Actor, Task } from "./task.js";

/** Node's exit status when a top-level `await` can never finish. */
const unsettledAwait = 13;

/** The tasks of one run, from the start of each process to its end. */
export class Kernel implements InboxOwner, TaskHost {
  readonly self: Actor;
  readonly tasks = new Map<string, Task>();
  readonly monitor: Monitor;
  readonly report: Report;
  readonly router: Router;
  readonly core: Core;
  readonly starter: Starter;
  readonly lifeCycle: LifeCycle;
  readonly #options: RunOptions;
  readonly #resources: Resources;
  readonly #reaper = new Reaper();

  constructor(self: Actor, monitor: Monitor, report: Report, options: RunOptions) {
    this.self = self;
    this.monitor = monitor;
    this.report = report;
    this.#options = options;
    this.#resources = new Resources(monitor);
    this.router = new Router(monitor, this.#resources, (task, message) => report.notice(task, message));
    this.starter = new Starter(this, options.findProgram);
    this.lifeCycle = new LifeCycle(this, this.starter);
    this.core = new Core(self, monitor, this.#resources, this.tasks, this.lifeCycle);
  }

  spawn(task: Task, program: string, override: TaskEnvironment): string | undefined {
    const { bootArgs = {}, cwd, hasStdin, hosting, standIn } = this.#options;
    try {
      const plan: ProcessPlan = {
        ...environmentOf(task.spec, bootArgs, override),
        task: task.name,
        program,
        hosting,
        cwd,
        hasStdin: hasStdin?.(task.name) ?? false,
        onOutput: (stream, text) => this.report.output(task.name, stream, text),
        onEnd: (end) => this.#onEnd(task, end),
      };
      const { input, output } = (task.process = standIn?.(plan) ?? startProcess(plan, this.#reaper));
      task.port = new Port(input, output, new Inbox(task, this), (failure) => this.report.crash(failure));
      return undefined;
    } catch (failure) {
      return failure instanceof Error ? failure.message : "";
    }
  }

  greet(task: Task): void {
    task.state = "running";
    task.port?.send(Frame.greeting, 0, 0, encodeJson(this.#greeting(task)));
    retryHeldCalls(task);
  }

  /** Whether the tasks are kept waiting for the reader of their output. */
  get isHolding(): boolean {
    return this.#options.hosting?.gate?.isHolding ?? false;
  }

  cutOff(task: Task, problem: string): void {
    this.fail(task, "cut-off", `was cut off: ${problem}`);
  }

  /** Restarts the task if its life cycle says so. A start that the policy denies is not tried again. */
  fail(task: Task, kind: TaskFailure["kind"], message: string): void {
    if (task.isGone && task.takesCalls) return;
    const restart = kind === "denied" ? undefined : this.lifeCycle.planRestart(task);
    if (restart === undefined) return this.failForGood(task, kind, message);
    this.report.notice(task.name, `${message}; ${restart}`);
    this.#discard(task);
  }

  /** Only the first failure of a process counts: the others follow from it. */
  failForGood(task: Task, kind: TaskFailure["kind"], message: string): void {
    if (!task.hasFailed) this.report.failure({ task: task.name, kind, message });
    task.hasFailed = true;
    this.remove(task);
  }

  /** Takes a task out of IPC at once, kills its process if it has one, and calls off its restart. */
  remove(task: Task): void {
    task.restartTime = undefined;
    this.#discard(task);
  }

  /** Call it once every task has ended. */
  dispose(): void {
    this.#reaper.close();
  }

  #discard(task: Task): void {
    this.#close(task);
    task.isKilled = true;
    if (task.process === undefined) this.#markEnded(task);
    else task.process.kill();
  }

  #greeting({ identity, connections, served }: Task): Greeting {
    const list = [...connections].map(([id, { number, route }]) => ({
      ...this.monitor.classInfo(route.server),
      id,
      number,
    }));
    const security = this.monitor.module.securityInterfaces?.(identity.className) ?? [];
    return { ...identity, channels: list, security, served };
  }

  #close(task: Task): void {
    const { isGone, state } = task;
    if (!isGone) task.state = "closed";
    for (const call of [...task.incoming.values()])
      if (call.retry === undefined || !task.takesCalls) call.fail(goneRefusal(task));
    if (isGone) return;
    task.port?.close();
    task.published.clear();
    for (const call of [...task.outgoing.values()]) {
      // Whoever asked for the start waits for the Env program's answer.
      if (state === "starting") call.fail(goneRefusal(task));
      else call.close();
    }
    for (const handle of [...task.handles.values()]) this.#resources.close(handle);
    task.undo.clear();
    this.monitor.release(task.subject.sid);
  }

  #onEnd(task: Task, end: ProcessEnd): void {
    if (!task.isKilled && !obeys(end, task.stopping?.signal)) {
      if ("signal" in end) this.fail(task, "failed", end.cause ?? `was killed by ${end.signal}`);
      else if (end.status === unsettledAwait)
        this.fail(task, "hung", "hung: it awaits something that can never happen (status 13)");
      else if (end.status !== 0) this.fail(task, "failed", `failed with status ${end.status}`);
      else task.events.add("exit_success");
    }
    task.process = undefined;
    task.events.add("exit");
    this.#close(task);
    this.#markEnded(task);
  }

  #markEnded(task: Task): void {
    task.state = task.restartTime === undefined ? "ended" : "waiting";
    if (task.state === "waiting") task.renew();
    else this.lifeCycle.onEnded(task);
    task.onProgress?.();
    for (const resume of task.endWaiters.splice(0)) resume();
  }
}

/** Whether a process has ended as one does that gets this signal and has no handler, or passes it on. */
function obeys(end: ProcessEnd, signal: NodeJS.Signals | undefined): boolean {
  if (signal === undefined) return false;
  return "signal" in end
    ? end.signal === signal
    : [128 + constants.signals[signal], unsettledAwait].includes(end.status);
}
