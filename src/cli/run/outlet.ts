import { fstatSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Gate } from "../../kernel/gate.js";
import { reasonOf } from "../../source/host.js";
import { hasReaderLeft, leadsTo, type StreamName, streamTitles } from "../streams.js";
import { recordPatience, Sink } from "./sink.js";

/** With this many bytes waiting for the reader, the tasks' output is held back, and with more their calls too. */
const outputMark = 2 ** 20;
const callMark = 4 * outputMark;
/** For how many milliseconds output waits for the reader once the run has been told to end. */
const finalPatience = 1000;

/** A run's standard output and error. A reader that stalls holds back the tasks, but never the kernel's timers. */
export class Outlet {
  readonly gate = new Gate();
  readonly #sinks: Readonly<Record<StreamName, Sink>>;
  readonly #lost = new Set<Sink>();

  constructor() {
    const stdout = new Sink("stdout", this.#onChange);
    // Two queues into one pipe would mix their lines.
    const isShared = leadsTo("stderr", fstatSync(process.stdout.fd));
    this.#sinks = { stdout, stderr: isShared ? stdout : new Sink("stderr", this.#onChange) };
  }

  write(stream: StreamName, text: string): void {
    this.#sinks[stream].write(text);
  }

  /** Throws unless the text has reached standard error whole. */
  writeNow(text: string): void {
    const sink = this.#sinks.stderr;
    const start = performance.now();
    sink.write(text);
    if (sink.drain(() => Math.max(sink.stalledFor, performance.now() - start) < recordPatience)) return;
    sink.withdraw(text);
    throw sink.failure ?? new Error("nothing reads standard error");
  }

  /** Waits for the readers, but only for a moment once `ending` is aborted. Says whether nothing was lost. */
  async close(ending: AbortSignal): Promise<boolean> {
    let deadline = Infinity;
    for (const sink of Object.values(this.#sinks)) {
      while (sink.pending > 0) {
        if (ending.aborted) deadline = Math.min(deadline, performance.now() + finalPatience);
        if (performance.now() < deadline) await sleep(5);
        else sink.fail(new Error(`its reader has left ${sink.pending} bytes unread`));
      }
    }
    return this.#lost.size === 0;
  }

  readonly #onChange = (): void => {
    const { stdout, stderr } = this.#sinks;
    const pending = Math.max(stdout.pending, stderr.pending);
    this.gate.hold(pending > callMark ? "all" : pending > outputMark ? "output" : "nothing");
    for (const name of ["stdout", "stderr"] as const) {
      const sink = this.#sinks[name];
      if (sink.failure === undefined || hasReaderLeft(sink.failure) || this.#lost.has(sink)) continue;
      this.#lost.add(sink);
      stderr.write(`kernel: cannot write ${streamTitles[name]}: ${reasonOf(sink.failure)}\n`);
    }
  };
}
