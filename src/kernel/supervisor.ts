import { ResultCode } from "../runtime/ipc/errors.js";
import { Frame, noPayload } from "../runtime/task/frames.js";
import type { Kernel } from "./kernel.js";
import type { Launcher } from "./launcher.js";
import { Refusal } from "./refusal.js";
import type { Task } from "./task.js";

/** The milliseconds between two rounds. */
export const tick = 10;
/** A longer gap means that the kernel itself was held up or suspended, which is not the tasks' fault. */
const longestTick = 250;
/** Node's own start-up is not the program's time, and a busy machine can draw it out. */
const startAllowance = 30_000;
const probeInterval = 200;
const lingerTime = 5000;

/** Finds the tasks that hang, and the moment at which only idle servers remain. */
export class Supervisor {
  readonly #kernel: Kernel;
  readonly #launcher: Launcher;
  readonly #hangTimeout: number;
  readonly #stopped = new Set<Task>();
  #lastRound = performance.now();
  #traffic = 0;
  #quiet = 0;

  constructor(kernel: Kernel, launcher: Launcher, hangTimeout: number) {
    this.#kernel = kernel;
    this.#launcher = launcher;
    this.#hangTimeout = hangTimeout || Infinity;
  }

  /** Says whether the run is over. */
  round(): boolean {
    const now = performance.now();
    const elapsed = this.#kernel.isHolding ? 0 : Math.min(now - this.#lastRound, longestTick);
    this.#lastRound = now;
    const isPending = this.#kernel.lifeCycle.round();
    const all = [...this.#kernel.tasks.values()];
    const live = all.filter(({ state }) => state === "running" || state === "closed");
    for (const task of live) if (task.state === "running" && !task.isIdle) this.#probe(task, elapsed);
    this.#noteLingering(live, elapsed);
    if (isPending || !this.#launcher.isAtRest || live.some((task) => task.state === "closed" || !task.isIdle))
      return false;
    this.#endStandstill(all, live);
    return this.#launcher.isDone && all.every(({ state }) => state === "ended");
  }

  #probe(task: Task, elapsed: number): void {
    task.silence += elapsed;
    if (!task.isProbed) {
      if (!task.needsProbe && task.silence < probeInterval) return;
      task.isProbed = true;
      task.needsProbe = false;
      task.silence = 0;
      return task.port?.send(Frame.probe, 0, 0, noPayload);
    }
    if (task.silence < this.#hangTimeout + (task.events.has("start") ? 0 : startAllowance)) return;
    this.#kernel.fail(task, "hung", `hung: it has not answered the kernel for ${this.#hangTimeout / 1000} s`);
  }

  /** Every task is idle, so whatever is still waited for can never come. Takes the smallest step that gets on. */
  #endStandstill(all: readonly Task[], live: readonly Task[]): void {
    const held = all.flatMap((task) => [...task.incoming.values()]).find((call) => call.retry !== undefined);
    if (held !== undefined) {
      const { name, state } = held.server;
      const detail = `\`${name}\` ${state === "running" ? "has not published the endpoint" : "has not started"}`;
      for (const call of [...held.server.incoming.values()]) {
        if (call.retry !== undefined) call.fail(new Refusal(ResultCode.notConnected, detail));
      }
      return;
    }
    const debtors = live.filter((task) => task.incoming.size > 0);
    const debtor = debtors.find((task) => task.outgoing.size === 0) ?? debtors[0];
    if (debtor !== undefined) {
      const [call] = debtor.incoming.values();
      const message = `hung: it has nothing left to do, yet owes \`${call?.client.name ?? ""}\` an answer`;
      return this.#kernel.fail(debtor, "hung", message);
    }
    for (const [task, { event }] of this.#launcher.awaited) {
      if (task.state === "running" && !task.events.has(event))
        return this.#kernel.fail(task, "hung", `hung: it has nothing left to do, yet has not reached \`${event}\``);
    }
    if (!this.#launcher.isDone) return;
    this.#kernel.lifeCycle.isEnding = true;
    for (const task of live) {
      if (this.#stopped.has(task)) this.#kernel.remove(task);
      else task.send(Frame.stop, 0, 0, noPayload);
      this.#stopped.add(task);
    }
  }

  /** A forgotten interval in a server would otherwise look like a run that is stuck for no reason. Said once. */
  #noteLingering(live: readonly Task[], elapsed: number): void {
    if (this.#quiet >= lingerTime) return;
    const traffic = live.reduce((sum, task) => sum + task.sent, 0);
    const suspects = live.filter(
      (task) =>
        !task.isIdle &&
        task.silence < longestTick &&
        (task.incoming.size > 0 || live.every(({ served }) => served.length > 0)),
    );
    this.#quiet = traffic === this.#traffic && suspects.length > 0 ? this.#quiet + elapsed : 0;
    this.#traffic = traffic;
    if (this.#quiet < lingerTime) return;
    for (const { name, incoming } of suspects) {
      const owing = incoming.size > 0 ? ", and a call that it has not answered" : "";
      this.#kernel.report.notice(
        name,
        `keeps the run going: it has a timer, a socket or other work of its own${owing}`,
      );
    }
  }
}
