import { graceTime, type LifeCycle } from "./life-cycle.js";
import type { Task } from "./task.js";

/** The part of the grace that is kept for servers, however long their clients take. */
const lastChance = 500;

type Graph = ReadonlyMap<Task, Set<Task>>;

function reachedFrom(graph: Graph, start: Task): Set<Task> {
  const reached = new Set([start]);
  for (const task of reached) for (const next of graph.get(task) ?? []) reached.add(next);
  return reached;
}

function closure(graph: Graph): Graph {
  return new Map([...graph.keys()].map((task) => [task, reachedFrom(graph, task)]));
}

/** What each task uses, directly or not: its servers, and the tasks that it has started. */
function dependencies(tasks: readonly Task[]): Graph {
  const direct = new Map(
    tasks.map((task) => {
      const servers = [...task.channels.values()].map(({ server }) => server);
      return [task, new Set([...servers, ...tasks.filter(({ origin }) => origin?.parent === task)])];
    }),
  );
  const byChannels = closure(direct);
  for (const [task, servers] of direct) {
    for (const { resource } of task.handles.values()) {
      // A callback into a client does not make a server of it.
      const server = resource.route?.server;
      if (server !== undefined && byChannels.get(server)?.has(task) === false) servers.add(server);
    }
  }
  return closure(direct);
}

/** Stops a run from outside. A task gets the signal once its clients have ended, and tasks in a circle get it together. */
export class Shutdown {
  readonly #lifeCycle: LifeCycle;
  readonly #signal: NodeJS.Signals;
  readonly #deadline = performance.now() + graceTime;
  /** For each task that has no signal yet, those that must end first. */
  readonly #clients = new Map<Task, readonly Task[]>();

  constructor(lifeCycle: LifeCycle, tasks: readonly Task[], signal: NodeJS.Signals) {
    this.#lifeCycle = lifeCycle;
    this.#signal = signal;
    const running = tasks.filter(({ state }) => state === "running");
    const graph = dependencies(running);
    const uses = (client: Task, server: Task): boolean => graph.get(client)?.has(server) === true;
    for (const task of tasks) {
      const isClient = (other: Task): boolean => uses(other, task) && !uses(task, other);
      this.#clients.set(task, task.state === "running" ? running.filter(isClient) : []);
    }
  }

  round(): void {
    // It moves only if the kernel itself was held up.
    const deadline = Math.max(this.#deadline, performance.now() + lastChance);
    const isLate = deadline > this.#deadline;
    for (const [task, clients] of this.#clients) {
      if (!isLate && !clients.every((it) => it.isGone || this.#lifeCycle.isLeftWaiting(it, task))) continue;
      this.#clients.delete(task);
      this.#lifeCycle.stop(task, this.#signal, deadline);
    }
  }
}
