import type { Readable } from "node:stream";

type Held = "nothing" | "output" | "all";

interface Inflow {
  readonly output: readonly Readable[];
  readonly calls: Readable;
}

/** Stops reading from the tasks while what they cause cannot be printed, so that the kernel's memory stays bounded. */
export class Gate {
  readonly #inflows = new Set<Inflow>();
  #held: Held = "nothing";

  /** A task that is silent meanwhile does not hang. */
  get isHolding(): boolean {
    return this.#held !== "nothing";
  }

  /** The function that it gives lets go of a process that has ended, since its last words must be read. */
  add(inflow: Inflow): () => void {
    this.#inflows.add(inflow);
    return () => this.#inflows.delete(inflow);
  }

  /** Call it again whenever more has come: a new process, or a port by itself, may have begun to flow. */
  hold(held: Held): void {
    const before = this.#held;
    if (held === "nothing" && before === held) return;
    this.#held = held;
    for (const { output, calls } of this.#inflows) {
      for (const stream of output) stream[held === "nothing" ? "resume" : "pause"]();
      if (held === "all") calls.pause();
      else if (before === "all") calls.resume();
    }
  }
}
