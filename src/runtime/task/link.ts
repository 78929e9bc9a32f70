import { ResultCode, TransportError, withCallersStack } from "../ipc/errors.js";
import type { CallOptions } from "../ipc/transport.js";
import { Calls, Lane } from "./calls.js";
import { Frame, type FrameSink, idMask, type Line, noPayload } from "./frames.js";
import { Pipe, readGreeting } from "./pipe.js";
import { decodeJson, encodeJson, type Greeting, type KernelCalls, taskMark } from "./protocol.js";
import { Server } from "./server.js";

/**
 * This task's tie to the kernel. It also tells the kernel when the task is idle: after each probe the pipe stops
 * keeping the process alive, so Node itself reports, through `beforeExit`, that no timer or other work is left.
 */
export class Link implements FrameSink {
  readonly greeting: Greeting;
  readonly calls: Calls;
  readonly server: Server;
  /** By the number of a handle. */
  readonly watchers = new Map<number, () => void>();
  readonly #pipe: Line;
  readonly #kernelLane = new Lane(Frame.kernelCall, 0);
  #received = 0;
  #isStopped = false;

  constructor(greeting: Greeting, open: (sink: FrameSink) => Line) {
    this.greeting = greeting;
    this.#pipe = open(this);
    this.calls = new Calls(this.#pipe);
    this.server = new Server(this.#pipe, greeting.served);
    this.#pipe.send(Frame.alive, 0, 0, noPayload);
    this.#pipe.flush();
  }

  async callKernel<Name extends keyof KernelCalls>(
    name: Name,
    args: Parameters<KernelCalls[Name]>,
    options?: CallOptions,
  ): Promise<ReturnType<KernelCalls[Name]>> {
    // A call that waits for another task must not take a place in the window of those that never do.
    const lane = ["connect", "start", "stop", "wait"].includes(name) ? new Lane(Frame.kernelCall, 0) : this.#kernelLane;
    try {
      return decodeJson(await this.calls.call(lane, encodeJson([name, ...args]), options)) as ReturnType<
        KernelCalls[Name]
      >;
    } catch (failure) {
      throw withCallersStack(failure);
    }
  }

  onFrame(kind: number, id: number, word: number, payload: Uint8Array): void {
    if (kind !== Frame.probe) this.#received = (this.#received + 1) & idMask;
    switch (kind) {
      case Frame.answer:
        return this.calls.answer(id, payload);
      case Frame.request:
        return this.server.onRequest(id, word, payload);
      case Frame.failure:
        return this.calls.fail(id, word, payload);
      case Frame.question:
        return this.server.onQuestion(id, payload);
      case Frame.released:
        return queueMicrotask(() => this.watchers.get(word)?.());
      default:
        if (kind === Frame.stop) this.#stop();
        this.#pipe.send(Frame.alive, 0, 0, noPayload);
        this.#pipe.hold(false);
    }
  }

  onGarbage(problem: string): never {
    throw new Error(`the pipe from the kernel brought ${problem}`);
  }

  /** A signal that came just before is seen only in the loop's next turn, and its handler must still run. */
  #stop(): void {
    this.#isStopped = true;
    setImmediate(() => setImmediate(() => undefined));
  }

  onNothingToDo(): void {
    if (!this.calls.isWaiting && (this.#isStopped || !this.server.isServing)) return;
    this.#pipe.hold(true);
    this.#pipe.send(Frame.idle, 0, this.#received, noPayload);
  }
}

let current: Link | undefined;

/** Opens the link at its first use. */
export function link(): Link {
  if (current !== undefined) return current;
  if (process.env[taskMark] === undefined) {
    throw new TransportError(
      ResultCode.notConnected,
      "there is no kernel; start the program with `nk-ts run`, and use that installation's `nk-ts/runtime` on the main thread",
    );
  }
  Reflect.deleteProperty(process.env, taskMark);
  const own = new Link(readGreeting(), (sink) => new Pipe(sink));
  process.on("beforeExit", () => own.onNothingToDo());
  return (current = own);
}

export function hasLink(): boolean {
  return current !== undefined;
}

/** Lets a test act as a task. Each function of the API therefore takes its link before its first `await`. */
export function withLink<T>(own: Link, act: () => T): T {
  const before = current;
  current = own;
  try {
    return act();
  } finally {
    current = before;
  }
}

/** State of which each link has its own, made at its first use. */
export function perLink<T extends object>(create: (own: Link) => T): (own: Link) => T {
  const states = new WeakMap<Link, T>();
  return (own) => {
    let state = states.get(own);
    if (state === undefined) states.set(own, (state = create(own)));
    return state;
  };
}
