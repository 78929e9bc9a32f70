import { ResultCode } from "../runtime/ipc/errors.js";
import { Frame, type FrameSink, idMask } from "../runtime/task/frames.js";
import type { Core } from "./core.js";
import { Refusal } from "./refusal.js";
import type { Router } from "./router.js";
import type { Task } from "./task.js";

export interface InboxOwner {
  readonly router: Router;
  readonly core: Core;
  cutOff(task: Task, problem: string): void;
}

const serverFailed = new Refusal(ResultCode.serverFailed);
const notServed = new Refusal(ResultCode.noSuchMethod);

/** Takes the frames of one task's pipe. The pipe alone says who the sender is, and nothing in a frame is trusted. */
export class Inbox implements FrameSink {
  readonly #task: Task;
  readonly #owner: InboxOwner;

  constructor(task: Task, owner: InboxOwner) {
    this.#task = task;
    this.#owner = owner;
  }

  onGarbage(problem: string): void {
    this.#owner.cutOff(this.#task, `it wrote ${problem}`);
  }

  onFrame(kind: number, id: number, word: number, payload: Uint8Array): void {
    const task = this.#task;
    task.silence = 0;
    if (kind === Frame.alive) {
      task.isProbed = false;
      return task.reach("start");
    }
    task.isIdle = kind === Frame.idle && word === task.sent;
    if (kind <= Frame.kernelCall) {
      if (task.outgoing.has(id)) return this.#owner.cutOff(task, "it gave two calls the same id");
      if (task.undo.size > 0) task.undo.delete(id);
    }
    switch (kind) {
      case Frame.call:
        return this.#owner.router.call(task, id, word, payload);
      case Frame.answer:
        return this.#onAnswer(id, payload);
      case Frame.callHandle:
        return this.#owner.router.callHandle(task, id, word, payload);
      case Frame.query:
        return this.#owner.router.query(task, id, payload);
      case Frame.kernelCall:
        return this.#owner.core.call(task, id, payload);
      case Frame.failure:
        // The module does not see this, so it carries nothing of the server's choosing but one of two codes.
        return this.#onAnswer(id, word === ResultCode.noSuchMethod ? notServed : serverFailed);
      case Frame.cancel:
        task.undo.get(id)?.();
        return task.outgoing.get(id)?.close();
      case Frame.idle:
        task.needsProbe = true;
        return;
      default:
        return this.onGarbage("a frame that only the kernel sends");
    }
  }

  #onAnswer(id: number, answer: Uint8Array | Refusal): void {
    const task = this.#task;
    const call = task.incoming.get(id);
    if (call === undefined || call.retry !== undefined) {
      // The client of an earlier call may have given up or ended.
      const isLate = call === undefined && id >= (task.incomingCount > idMask ? 0 : 1) && id <= task.incomingCount;
      if (!isLate) this.#owner.cutOff(task, "it answered a call that it never received");
      else if (!(answer instanceof Refusal)) this.#owner.router.discard(task, answer);
    } else if (answer instanceof Refusal) {
      call.fail(answer);
    } else if (call.onAnswer === undefined) {
      this.#owner.router.respond(call, answer);
    } else {
      call.close();
      call.onAnswer(answer);
    }
  }
}
