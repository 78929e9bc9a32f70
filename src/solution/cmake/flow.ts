import type { Span } from "../../diagnostics/span.js";
import type { State } from "./state.js";
import type { Changes } from "./store.js";

/** Runs some commands. False when control does not come out at their end. */
export type Way = () => boolean;

type Exit = "return" | "break" | "continue";

/** A stretch of commands that an exit jumps to the end of. */
interface Frame {
  readonly exit: Exit;
  readonly position: number;
  readonly depth: number;
  readonly cleanups: number;
  /** What had been written when each exit was taken. */
  readonly taken: Changes[];
  /** The unknowns that decide whether one was. */
  guard: string;
}

/** Control flow where a condition may be unknown: every arm is tried, and what they wrote is joined. */
export class Flow {
  readonly #state: State;
  readonly #guards: string[] = [];
  readonly #frames: Frame[] = [];
  readonly #cleanups: (() => void)[] = [];

  constructor(state: State) {
    this.#state = state;
  }

  /** Holds the unknowns that decide whether the current command runs. */
  get guard(): string {
    return this.#frames.map(({ guard }) => guard).join("") + this.#guards.join("");
  }

  /** Whether the innermost loop, or the function around it, may have been left already. */
  get mayHaveLeft(): boolean {
    const unit = this.#frames.findLast(({ exit }) => exit === "return");
    return [this.#frames.at(-1), unit].some((frame) => frame !== undefined && frame.taken.length > 0);
  }

  /** Exactly one of the ways is taken, and the unknowns in `guard` decide which. */
  branch(guard: string, ways: readonly Way[]): boolean {
    const { journal, span } = this.#state;
    const { position } = journal;
    const results: Changes[] = [];
    this.#guards.push(guard);
    for (const way of ways) {
      if (way()) results.push(journal.changesSince(position));
      journal.undoTo(position);
    }
    this.#guards.pop();
    return this.#join(results, guard, span);
  }

  /** The way is taken any number of times, or never. */
  repeat(guard: string, way: Way): void {
    for (let before = -1; before !== this.#state.losses;) {
      before = this.#state.losses;
      this.branch(guard, [way, () => true]);
    }
  }

  /** Runs a way that `exit` may cut short. */
  frame(exit: Exit, way: Way): boolean {
    const { journal, span } = this.#state;
    const [depth, cleanups] = [this.#guards.length, this.#cleanups.length];
    const frame: Frame = { exit, position: journal.position, depth, cleanups, taken: [], guard: "" };
    this.#frames.push(frame);
    const reachesEnd = way();
    this.#frames.pop();
    if (frame.taken.length === 0) return reachesEnd;
    if (reachesEnd) frame.taken.push(journal.changesSince(frame.position));
    journal.undoTo(frame.position);
    return this.#join(frame.taken, frame.guard, span);
  }

  /** Runs `cleanup` after the way, however that is left. */
  finally(way: Way, cleanup: () => void): boolean {
    const { scope } = this.#state;
    this.#cleanups.push(() => {
      const inner = this.#state.scope;
      this.#state.scope = scope;
      cleanup();
      this.#state.scope = inner;
    });
    const reachesEnd = way();
    this.#cleanups.pop();
    if (reachesEnd) cleanup();
    return reachesEnd;
  }

  /** As a way: false, unless there is nothing to leave. */
  leave(exit: Exit): boolean {
    const frame = this.#frames.findLast((it) => it.exit === exit || it.exit === "return");
    if (frame?.exit !== exit) return true;
    for (const cleanup of this.#cleanups.slice(frame.cleanups).reverse()) cleanup();
    const inner = this.#frames.slice(this.#frames.indexOf(frame) + 1).map(({ guard }) => guard);
    frame.taken.push(this.#state.journal.changesSince(frame.position));
    frame.guard += inner.join("") + this.#guards.slice(frame.depth).join("");
    return false;
  }

  #join(results: readonly Changes[], guard: string, span: Span): boolean {
    this.#state.join(results, guard, span);
    return results.length > 0;
  }
}
