import { ResultCode } from "../runtime/ipc/errors.js";
import { Frame, noPayload } from "../runtime/task/frames.js";
import { Children } from "./children.js";
import { coreMethods } from "./core-methods.js";
import { limits } from "./limits.js";
import { exchange } from "./monitor.js";
import type { TaskFailure } from "./options.js";
import { Refusal } from "./refusal.js";
import type { Report } from "./report.js";
import type { ProcessHost, Starter } from "./starter.js";
import { type Actor, Task } from "./task.js";

/** In milliseconds, as are the other times. From a task's signal to its being killed. */
export const graceTime = 3000;
const defaultRestart = { limit: 5, delay: 100 };
const longestDelay = 30_000;
/** A task that has run this long has its whole limit again. */
const soundTime = 60_000;

export interface TaskHost extends ProcessHost {
  readonly self: Actor;
  readonly tasks: ReadonlyMap<string, Task>;
  readonly report: Report;
  fail(task: Task, kind: TaskFailure["kind"], message: string): void;
  remove(task: Task): void;
}

/** Whether whoever started a task is still the same process, and so can be the source of another start. */
function hasParent({ origin }: Task): boolean {
  if (origin === undefined) return false;
  const { parent, subject } = origin;
  return parent.subject === subject && !(parent instanceof Task && parent.isGone);
}

/** What happens to tasks after the initializing program: restarts, and starts and stops that a program asks for. */
export class LifeCycle {
  /** Nothing starts any more. */
  isEnding = false;
  readonly #host: TaskHost;
  readonly #starter: Starter;
  readonly #children = new Children();

  constructor(host: TaskHost, starter: Starter) {
    this.#host = host;
    this.#starter = starter;
  }

  /** For a task that has just failed. Says in words when it starts again, unless it does not. */
  planRestart(task: Task): string | undefined {
    const { restart } = task.lifeCycle;
    if (restart === undefined || this.isEnding || task.isGone || task.stopping || !hasParent(task)) return undefined;
    const { limit = defaultRestart.limit, delay: firstDelay = defaultRestart.delay } = restart;
    const now = performance.now();
    if (now - (task.origin?.time ?? now) >= soundTime) task.restarts = 0;
    if (task.restarts >= limit) return undefined;
    const delay = Math.min(firstDelay * 2 ** Math.min(task.restarts++, 30), Math.max(firstDelay, longestDelay));
    task.restartTime = now + delay;
    return `restart ${task.restarts} of ${limit} in ${delay / 1000} s`;
  }

  /** Signals a running task, which has until the deadline to end. Any other is removed at once. */
  stop(task: Task, signal: NodeJS.Signals, deadline = performance.now() + graceTime): void {
    if (task.state !== "running") return this.#host.remove(task);
    if (task.stopping !== undefined) return;
    task.stopping = { signal, deadline, isTold: false };
    task.process?.signal(signal);
  }

  /** Does what is due, and says whether anything else will become due. */
  round(): boolean {
    const now = performance.now();
    let isPending = false;
    for (const task of this.#host.tasks.values()) {
      const { state, stopping, restartTime = now } = task;
      if (state === "waiting" && now >= restartTime) this.#restart(task);
      else if (state === "running" && stopping !== undefined) this.#urge(task, stopping, now);
      else if (state !== "waiting") continue;
      isPending = true;
    }
    return isPending;
  }

  startFor(parent: Task, id: number, name: string): void {
    const answer = answerer(parent, id);
    const events = exchange(parent, this.#host.self, coreMethods.start);
    const refuse = (refusal: Refusal): void => answer(this.#host.monitor.decide(events, () => refusal));
    const task = this.#listed(name);
    if (task instanceof Refusal) return refuse(task);
    if (task.state === "closed" && task.endWaiters.length < limits.endWaiters) {
      const { subject } = parent;
      return void task.endWaiters.push(
        () => parent.subject === subject && !parent.isGone && this.startFor(parent, id, name),
      );
    }
    if (task.state !== "ended") return refuse(new Refusal(ResultCode.notConnected, `\`${name}\` is running already`));
    if (this.isEnding) return refuse(new Refusal(ResultCode.notConnected, "the run is ending"));
    const program = this.#starter.programOf(task);
    if (program === undefined) return refuse(new Refusal(ResultCode.notConnected, `\`${name}\` has no program here`));
    task.renew();
    task.restarts = 0;
    const onDone = (refusal: Refusal | undefined): void => {
      if (refusal === undefined) this.#children.started(parent, task);
      else if (!task.isGone) this.#host.remove(task);
      const isDenial = refusal === undefined || refusal.code === ResultCode.denied;
      answer(isDenial ? refusal : new Refusal(refusal.code, `\`${name}\` ${refusal.detail}`));
    };
    this.#starter.start(parent, task, program, onDone, events);
  }

  /** The event does not tell the policy which task is meant, so a program can stop only what it has started. */
  stopFor(parent: Task, id: number, name: string): void {
    const answer = answerer(parent, id);
    const task = this.#listed(name);
    const refusal = this.#host.monitor.decide(exchange(parent, this.#host.self, coreMethods.stop), () => {
      if (task instanceof Refusal) return task;
      if (task.state !== "ended" && task.origin?.parent !== parent)
        return new Refusal(ResultCode.denied, `\`${name}\` was started by another task`);
      return task.endWaiters.length < limits.endWaiters ? undefined : new Refusal(ResultCode.noMemory);
    });
    if (refusal !== undefined || task instanceof Refusal || task.state === "ended") return answer(refusal);
    task.endWaiters.push(() => answer(undefined));
    this.stop(task, "SIGTERM");
  }

  waitFor(parent: Task, id: number, name: string): void {
    const answer = answerer(parent, id);
    const task = this.#listed(name);
    const refusal = this.#host.monitor.decide(exchange(parent, this.#host.self, coreMethods.wait), () => {
      if (task instanceof Refusal) return task;
      const count = this.#children.waitCount(parent, task);
      if (count === undefined) return new Refusal(ResultCode.denied, `\`${name}\` was not started by this task`);
      return count < limits.endWaiters ? undefined : new Refusal(ResultCode.noMemory);
    });
    if (refusal !== undefined || task instanceof Refusal) return answer(refusal);
    this.#children.wait(parent, task, (end) => answer(undefined, end));
  }

  /** For a task that has no process left, and no restart to come. */
  onEnded(task: Task): void {
    const isOwnEnd = task.events.has("exit_success") && task.stopping === undefined && !this.isEnding;
    this.#children.ended(task, task.hasFailed ? "failed" : isOwnEnd ? "exited" : "stopped");
  }

  /** Whether a task that has been signalled does nothing but wait for this one to end. */
  isLeftWaiting(parent: Task, task: Task): boolean {
    const isDone = parent.stopping?.isTold === true && parent.isIdle && parent.outgoing.size === 0;
    return isDone && Boolean(this.#children.waitCount(parent, task));
  }

  #listed(name: string): Task | Refusal {
    const task = this.#host.tasks.get(name);
    if (task?.lifeCycle.onDemand === true) return task;
    return new Refusal(ResultCode.notConnected, `there is no task \`${name}\` with \`start: on-demand\``);
  }

  #restart(task: Task): void {
    const host = this.#host;
    task.restartTime = undefined;
    if (task.origin === undefined || !hasParent(task))
      return host.fail(task, "failed", "could not be restarted: the task that started it has ended");
    this.#starter.start(task.origin.parent, task, task.origin.program, (refusal) => {
      if (refusal !== undefined && !task.isGone)
        host.fail(task, refusal.code === ResultCode.denied ? "denied" : "failed", refusal.detail);
    });
  }

  /** A round after its signal, a task is told that serving is no reason to stay. */
  #urge(task: Task, stopping: NonNullable<Task["stopping"]>, now: number): void {
    if (now >= stopping.deadline) {
      this.#host.report.notice(task.name, `was killed: it had not ended in time after ${stopping.signal}`);
      this.#host.remove(task);
    } else if (!stopping.isTold) {
      stopping.isTold = true;
      task.send(Frame.stop, 0, 0, noPayload);
    }
  }
}

/** Answers a call later, unless the process that made it has given way to another. */
function answerer(task: Task, id: number): (refusal: Refusal | undefined, result?: string) => void {
  const { port } = task;
  return (refusal, result) => {
    if (task.port !== port) return;
    if (refusal === undefined) task.answerWith(id, result);
    else task.refuse(id, refusal);
  };
}
