import { Reporter } from "../../diagnostics/reporter.js";

/** Keeps reports back until it is known that their file is used by itself, and not only as a part of a template. */
export class HeldReports extends Reporter {
  readonly #held: ((to: Reporter) => void)[] = [];

  override report: Reporter["report"] = (...args) => {
    this.#held.push((to) => to.report(...args));
  };

  /** Hands on what has been kept so far. */
  release(to: Reporter): void {
    for (const report of this.#held.splice(0)) report(to);
  }
}
