import type { ProcessPlan, TaskProcess } from "../kernel/process.js";
import type { StandIn } from "./stand-in.js";
import { StandInProcess } from "./stand-in-process.js";

interface Role {
  running?: { readonly process: StandInProcess; readonly standIn: StandIn };
  /** Why it will not start, or not again. */
  refusal?: string | undefined;
  readonly waiting: { resolve(standIn: StandIn): void; reject(failure: Error): void }[];
}

/** The tasks that a test plays, through their starts and ends. */
export class Cast {
  readonly #roles: ReadonlyMap<string, Role>;

  constructor(names: readonly string[]) {
    this.#roles = new Map(names.map((name) => [name, { waiting: [] }]));
  }

  has(name: string): boolean {
    return this.#roles.has(name);
  }

  /** Undefined for a task that runs its own program. */
  start(plan: ProcessPlan): TaskProcess | undefined {
    const role = this.#roles.get(plan.task);
    if (role === undefined) return undefined;
    const process = new StandInProcess(plan, (standIn) => {
      role.running = { process, standIn };
      for (const waiter of role.waiting.splice(0)) waiter.resolve(standIn);
    });
    return process;
  }

  get(name: string): Promise<StandIn> {
    const role = this.#roles.get(name);
    if (role === undefined) return Promise.reject(new Error(`\`${name}\` is not among the \`standIns\``));
    if (role.running?.process.isEnded === false) return Promise.resolve(role.running.standIn);
    const next = new Promise<StandIn>((resolve, reject) => role.waiting.push({ resolve, reject }));
    if (role.refusal !== undefined) this.dismiss(name, role.refusal);
    return next;
  }

  /** Fails those who wait for a task. The reason follows its name, and the first one stays. */
  dismiss(name: string, reason: string): void {
    const role = this.#roles.get(name);
    if (role === undefined) return;
    role.refusal ??= reason;
    for (const waiter of role.waiting.splice(0)) waiter.reject(new Error(`task \`${name}\` ${role.refusal}`));
  }
}
