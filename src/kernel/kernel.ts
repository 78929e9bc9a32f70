import { Frame } from "../runtime/task/frames.js";
import { encodeJson, type Greeting, type TaskEnvironment } from "../runtime/task/protocol.js";
import { goneRefusal, retryHeldCalls } from "./calls.js";
import { Core } from "./core.js";
import { environmentOf } from "./environment.js";
import { Resources } from "./handles.js";
import { Inbox, type InboxOwner } from "./inbox.js";
import type { Monitor } from "./monitor.js";
import type { RunOptions, TaskFailure } from "./options.js";
import { Port } from "./port.js";
import { type ProcessEnd, startProcess } from "./process.js";
import { Reaper } from "./reaper.js";
import type { Report } from "./report.js";
import { Router } from "./router.js";
import type { Actor, Task } from "./task.js";

/** Node's exit status when a top-level `await` can never finish. */
const unsettledAwait = 13;

/** The tasks of one run, from the start of each process to its end. */
export class Kernel implements InboxOwner {
  readonly tasks = new Map<string, Task>();
  readonly monitor: Monitor;
  readonly report: Report;
  readonly router: Router;
  readonly core: Core;
  readonly #options: RunOptions;
  readonly #resources: Resources;
  readonly #reaper = new Reaper();
  readonly #killed = new Set<Task>();

  constructor(self: Actor, monitor: Monitor, report: Report, options: RunOptions) {
    this.monitor = monitor;
    this.report = report;
    this.#options = options;
    this.#resources = new Resources(monitor);
    this.router = new Router(monitor, (task, message) => report.notice(task, message));
    this.core = new Core(self, monitor, this.#resources, this.tasks);
  }

  /** Makes a task's process, which runs nothing of its program until it is greeted. Gives what went wrong, if anything. */
  spawn(task: Task, program: string, override: TaskEnvironment): string | undefined {
    const { bootArgs = {}, cwd, hasStdin, hosting } = this.#options;
    try {
      const { input, output, kill } = startProcess(
        {
          ...environmentOf(task.spec, bootArgs, override),
          task: task.name,
          program,
          hosting,
          cwd,
          hasStdin: hasStdin?.(task.name) ?? false,
          onOutput: (stream, text) => this.report.output(task.name, stream, text),
          onEnd: (end) => this.#onEnd(task, end),
        },
        this.#reaper,
      );
      task.kill = kill;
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

  fail(task: Task, kind: TaskFailure["kind"], message: string): void {
    this.report.failure({ task: task.name, kind, message });
    this.remove(task);
  }

  /** Takes a task out of IPC at once, and kills its process if it has one. */
  remove(task: Task): void {
    this.#close(task);
    this.#killed.add(task);
    if (task.kill === undefined) this.#markEnded(task);
    else task.kill();
  }

  /** Call it once every task has ended. */
  dispose(): void {
    this.#reaper.close();
  }

  #greeting({ identity, connections, channels, served }: Task): Greeting {
    const list = [...connections].flatMap(([id, number]) => {
      const server = channels.get(number)?.server;
      return server === undefined ? [] : { ...this.monitor.classInfo(server), id, number };
    });
    const security = this.monitor.module.securityInterfaces?.(identity.className) ?? [];
    return { ...identity, channels: list, security, served };
  }

  #close(task: Task): void {
    if (task.isGone) return;
    task.state = "closed";
    task.port?.close();
    task.published.clear();
    for (const call of [...task.outgoing.values()]) call.close();
    for (const call of [...task.incoming.values()]) call.fail(goneRefusal(task));
    for (const handle of [...task.handles.values()]) this.#resources.close(handle);
    this.monitor.release(task.subject.sid);
  }

  #onEnd(task: Task, end: ProcessEnd): void {
    if (!this.#killed.has(task)) {
      if ("signal" in end) this.fail(task, "failed", end.cause ?? `was killed by ${end.signal}`);
      else if (end.status === unsettledAwait)
        this.fail(task, "hung", "hung: it awaits something that can never happen (status 13)");
      else if (end.status !== 0) this.fail(task, "failed", `failed with status ${end.status}`);
      else task.events.add("exit_success");
    }
    task.kill = undefined;
    task.events.add("exit");
    this.#close(task);
    this.#markEnded(task);
  }

  #markEnded(task: Task): void {
    task.state = "ended";
    task.onProgress?.();
  }
}
