/** A search or a question went past one of its limits. The message says which, as the reason of a verdict. */
export class LimitReached extends Error {}

/** Counts work in steps, so that where it stops does not depend on the machine's speed. */
export class Budget {
  readonly #reason: string;
  #left: number;

  constructor(steps: number, reason: string) {
    this.#left = steps;
    this.#reason = reason;
  }

  spend(steps = 1): void {
    if ((this.#left -= steps) < 0) throw new LimitReached(this.#reason);
  }
}

/** The result of some work, or the limit that it reached. */
export function withinLimits<T>(work: () => T): T | LimitReached {
  try {
    return work();
  } catch (failure) {
    return limitBehind(failure);
  }
}

/** The limit that a failure stands for, the size of the stack among them. Any other failure is thrown again. */
export function limitBehind(failure: unknown): LimitReached {
  if (failure instanceof LimitReached) return failure;
  if (failure instanceof RangeError && failure.message.includes("call stack"))
    return new LimitReached("the conditions are nested too deeply");
  throw failure;
}
