import { Reporter } from "../../diagnostics/reporter.js";

/** Keeps reports back until it is known that their file is used by itself, and not only as a part of a template. */
export class HeldReports extends Reporter {
  readonly #held: ((to: Reporter) => void)[] = [];
  readonly #released = new WeakMap<Reporter, number>();

  override report: Reporter["report"] = (...args) => {
    this.#held.push((to) => to.report(...args));
  };

  /** Hands on what has been kept since this reporter last asked. */
  release(to: Reporter): void {
    // Most files have nothing to report, and an editor asks them all again with a new reporter after each edit.
    if (this.#held.length === 0) return;
    for (const report of this.#held.slice(this.#released.get(to))) report(to);
    this.#released.set(to, this.#held.length);
  }
}
