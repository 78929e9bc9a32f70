/** Bounds on the reading of CMake files. Passing one costs a warning, and the images that were not reached. */
export const cmakeLimits = {
  /** Bytes in one file. */
  fileSize: 4 * 1024 * 1024,
  /** Commands and rounds of loops, in all the passes over one project. */
  steps: 1_000_000,
  /** Characters that those commands handle, all told. */
  text: 256 * 1024 * 1024,
  /** Characters in one value. */
  valueSize: 4 * 1024 * 1024,
  /** Calls, includes and folders open at once. */
  depth: 100,
  /** Passes over one project, each with other options. */
  passes: 256,
  /** Branches that one unknown value is followed through, where it names files or targets. */
  possibilities: 256,
  /** Generator expressions evaluated for one value. */
  expressions: 1000,
} as const;

/** Ends a pass. */
export class LimitReached extends Error {
  constructor(what: string, limit: number) {
    super(`${what} is over the limit of ${limit}`);
  }
}

/** The work that is left for one project. */
export class Budget {
  #steps = 0;
  #text = 0;

  step(): void {
    if (++this.#steps > cmakeLimits.steps) throw new LimitReached("the number of steps", cmakeLimits.steps);
  }

  /** Call it before making a text that may be much longer than its parts. */
  handle(length: number): void {
    if (length > cmakeLimits.valueSize) throw new LimitReached("the length of a value", cmakeLimits.valueSize);
    if ((this.#text += length) > cmakeLimits.text) throw new LimitReached("the text handled", cmakeLimits.text);
  }
}
