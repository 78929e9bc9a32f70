import { ResultCode, TransportError } from "../ipc/errors.js";
import type { CallOptions } from "../ipc/transport.js";
import { Calls, Lane } from "./calls.js";
import { Frame, type FrameSink, idMask, noPayload } from "./frames.js";
import { Pipe, readGreeting } from "./pipe.js";
import { decodeJson, encodeJson, type KernelCalls, taskMark } from "./protocol.js";
import { Server } from "./server.js";

/**
 * This task's tie to the kernel. It also tells the kernel when the task is idle: after each probe the pipe stops
 * keeping the process alive, so Node itself reports, through `beforeExit`, that no timer or other work is left.
 */
class Link implements FrameSink {
  readonly greeting = readGreeting();
  readonly #pipe = new Pipe(this);
  readonly calls = new Calls(this.#pipe);
  readonly server = new Server(this.#pipe, this.greeting.served);
  readonly kernelLane = new Lane(Frame.kernelCall, 0);
  #received = 0;
  #isStopped = false;

  constructor() {
    process.on("beforeExit", () => this.#onNothingToDo());
    this.#pipe.send(Frame.alive, 0, 0, noPayload);
    this.#pipe.flush();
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
      default:
        this.#isStopped ||= kind === Frame.stop;
        this.#pipe.send(Frame.alive, 0, 0, noPayload);
        this.#pipe.hold(false);
    }
  }

  onGarbage(problem: string): never {
    throw new Error(`the pipe from the kernel brought ${problem}`);
  }

  #onNothingToDo(): void {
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
  return (current = new Link());
}

export async function callKernel<Name extends keyof KernelCalls>(
  name: Name,
  args: Parameters<KernelCalls[Name]>,
  options?: CallOptions,
): Promise<ReturnType<KernelCalls[Name]>> {
  const { calls, kernelLane } = link();
  // A call that waits for another task must not take a place in the window of those that never do.
  const lane = name === "connect" ? new Lane(Frame.kernelCall, 0) : kernelLane;
  return decodeJson(await calls.call(lane, encodeJson([name, ...args]), options)) as ReturnType<KernelCalls[Name]>;
}
