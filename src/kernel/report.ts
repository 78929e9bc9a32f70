import type { DecisionRecord } from "../runtime/security/audit.js";
import type { Denial, RunListeners, TaskFailure } from "./options.js";

/** Tells the listeners what happens. One that throws ends the run, but never interrupts the kernel halfway. */
export class Report {
  readonly failures: TaskFailure[] = [];
  /** What a listener or the kernel itself threw. */
  crashed: { readonly failure: unknown } | undefined;
  readonly #listeners: RunListeners;

  constructor(listeners: RunListeners) {
    this.#listeners = listeners;
  }

  output(task: string, stream: "stdout" | "stderr", text: string): void {
    this.#guarded(() => this.#listeners.onOutput?.(task, stream, text));
  }

  denial(denial: Denial): void {
    this.#guarded(() => this.#listeners.onDenial?.(denial));
  }

  /** The record is built only for a listener. One that throws has nothing left to deny. */
  refusal(record: () => DecisionRecord): void {
    try {
      this.#listeners.onAudit?.(record());
    } catch {
      // The listener knows of its own failure.
    }
  }

  notice(task: string, message: string): void {
    this.#guarded(() => this.#listeners.onNotice?.(task, message));
  }

  /** The list keeps only the first of a task that is started again and again. */
  failure(failure: TaskFailure): void {
    if (!this.failures.some(({ task }) => task === failure.task)) this.failures.push(failure);
    this.#guarded(() => this.#listeners.onFailure?.(failure));
  }

  crash(failure: unknown): void {
    this.crashed ??= { failure };
  }

  #guarded(tell: () => void): void {
    try {
      tell();
    } catch (failure) {
      this.crash(failure);
    }
  }
}
