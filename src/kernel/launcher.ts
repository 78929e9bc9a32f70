import { maxDelay } from "../runtime/ipc/deadline.js";
import { ResultCode } from "../runtime/ipc/errors.js";
import type { Einit, EinitProgram, TaskSpec, WaitFor } from "./einit.js";
import type { Kernel } from "./kernel.js";
import type { RunOptions } from "./options.js";
import { type Actor, Task } from "./task.js";

export const notStarted = "was not started";

/** Ends the initializing program for a reason that has been reported already. */
class Abandoned extends Error {}

/** Runs the initializing program. It runs inside the kernel's process, as a subject of its own. */
export class Launcher implements Einit {
  isDone = false;
  /** The tasks whose event is being waited for. */
  readonly awaited = new Map<Task, WaitFor>();
  readonly #self: Actor;
  readonly #kernel: Kernel;
  readonly #lifeCycles: ReadonlyMap<string, Task["lifeCycle"]>;

  constructor(self: Actor, kernel: Kernel, lifeCycles: RunOptions["lifeCycles"] = {}) {
    this.#self = self;
    this.#kernel = kernel;
    this.#lifeCycles = new Map(Object.entries(lifeCycles));
  }

  /** Whether nothing more will start unless a task acts. */
  get isAtRest(): boolean {
    return (
      this.isDone || this.awaited.size > 0 || [...this.#kernel.tasks.values()].some(({ state }) => state === "starting")
    );
  }

  async run(program: EinitProgram): Promise<void> {
    const { report, tasks, monitor } = this.#kernel;
    try {
      await program(this);
    } catch (failure) {
      const message = `failed: ${failure instanceof Error ? failure.message : String(failure)}`;
      if (!(failure instanceof Abandoned)) report.failure({ task: this.#self.name, kind: "failed", message });
    }
    this.isDone = true;
    for (const task of tasks.values()) {
      if (task.state !== "created") continue;
      report.notice(task.name, notStarted);
      this.#kernel.remove(task);
    }
    // It stays the source of its tasks' restarts.
    if (![...tasks.values()].some(({ lifeCycle }) => lifeCycle.restart)) monitor.release(this.#self.subject.sid);
  }

  mountRomfs(image: string, mountPoint: string): void {
    this.#kernel.starter.mounts.set(image, mountPoint);
  }

  createTask(spec: TaskSpec): void {
    if (this.isDone) throw new Abandoned();
    if (this.#kernel.tasks.has(spec.name)) throw new Error(`there are two tasks named \`${spec.name}\``);
    const task = new Task(spec, this.#lifeCycles.get(spec.name) ?? {});
    if (task.lifeCycle.onDemand === true) task.state = "ended";
    this.#kernel.tasks.set(spec.name, task);
  }

  connect(clientName: string, serverName: string, id: string): void {
    const [client, server] = [this.#created(clientName), this.#created(serverName)];
    if (client.connections.has(id)) throw new Error(`\`${clientName}\` has two channels named \`${id}\``);
    const route = { server, riid: undefined, served: server.served.push(id) - 1 };
    client.connections.set(id, { number: client.addChannel(route), route });
  }

  async start(name: string, waitFor?: WaitFor): Promise<void> {
    const task = this.#created(name);
    if (task.lifeCycle.onDemand === true) return;
    const program = this.#kernel.starter.programOf(task);
    if (program !== undefined) await this.#launch(task, program);
    else if (task.spec.fromSdk === true) this.#skip(task);
    else this.#kernel.fail(task, "failed", `has no program \`${task.spec.path}\``);
    if (waitFor !== undefined && !task.isSkipped) await this.#wait(task, waitFor);
  }

  #created(name: string): Task {
    if (this.isDone) throw new Abandoned();
    const task = this.#kernel.tasks.get(name);
    if (task === undefined) throw new Error(`there is no task \`${name}\``);
    if (task.state !== "created" && task.lifeCycle.onDemand !== true)
      throw new Error(`\`${name}\` has been started already`);
    return task;
  }

  #launch(task: Task, program: string): Promise<void> {
    return new Promise((resolve) => {
      this.#kernel.starter.start(this.#self, task, program, (refusal) => {
        if (refusal !== undefined && !task.isGone)
          this.#kernel.fail(task, refusal.code === ResultCode.denied ? "denied" : "failed", refusal.detail);
        resolve();
      });
    });
  }

  #skip(task: Task): void {
    task.isSkipped = true;
    this.#kernel.report.notice(task.name, "is skipped: it comes from the SDK and has no program here");
    this.#kernel.remove(task);
  }

  async #wait(task: Task, waitFor: WaitFor): Promise<void> {
    const { event, timeout = Infinity } = waitFor;
    const expire = (): void => {
      if (task.takesCalls)
        this.#kernel.failForGood(task, "hung", `hung: it did not reach \`${event}\` within ${timeout} ms`);
    };
    const timer = timeout > maxDelay ? undefined : setTimeout(expire, timeout);
    this.awaited.set(task, waitFor);
    await new Promise<void>((resolve) => {
      task.onProgress = () => {
        if (task.events.has(event) || task.state === "ended") resolve();
      };
      task.onProgress();
    });
    clearTimeout(timer);
    this.awaited.delete(task);
    // A task that had to be killed has exited, but not as the wait meant it.
    const wasKilled = this.#kernel.report.failures.some((it) => it.task === task.name && it.kind === "hung");
    if (task.events.has(event) && !wasKilled) return;
    if (!this.isDone) this.#kernel.fail(task, "failed", `ended without reaching \`${event}\``);
    throw new Abandoned();
  }
}
