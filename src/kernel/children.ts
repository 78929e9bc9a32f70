import type { TaskEnd } from "../runtime/task/protocol.js";
import type { Port } from "./port.js";
import type { Task } from "./task.js";

/** From one start by a program to the task's end, over any restarts between. */
interface Life {
  end: TaskEnd | undefined;
  waiters: { readonly port: Port | undefined; readonly tell: (end: TaskEnd) => void }[];
}

/** How the tasks that programs have started came to end, for those programs alone. */
export class Children {
  /** By the task, and then by whoever started it. Only the last start of each counts. */
  readonly #lives = new Map<Task, Map<Task, Life>>();

  started(parent: Task, task: Task): void {
    const lives = this.#lives.get(task) ?? new Map<Task, Life>();
    this.#lives.set(task, lives.set(parent, { end: undefined, waiters: [] }));
  }

  ended(task: Task, end: TaskEnd): void {
    for (const life of this.#lives.get(task)?.values() ?? []) {
      life.end ??= end;
      for (const { tell } of life.waiters.splice(0)) tell(end);
    }
  }

  /** How many calls of the parent's present process wait for the task. Undefined if it never started it. */
  waitCount(parent: Task, task: Task): number | undefined {
    const life = this.#lives.get(task)?.get(parent);
    if (life !== undefined) life.waiters = life.waiters.filter(({ port }) => port === parent.port);
    return life?.waiters.length;
  }

  wait(parent: Task, task: Task, tell: (end: TaskEnd) => void): void {
    const life = this.#lives.get(task)?.get(parent);
    if (life?.end === undefined) life?.waiters.push({ port: parent.port, tell });
    else tell(life.end);
  }
}
