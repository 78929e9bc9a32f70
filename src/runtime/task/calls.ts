import { withDeadline } from "../ipc/deadline.js";
import { DeniedError, type FailureCode, ResultCode, TransportError } from "../ipc/errors.js";
import type { CallOptions } from "../ipc/transport.js";
import { Frame, idMask, type Line, maxPayload, noPayload } from "./frames.js";
import { decodeText } from "./protocol.js";

/** What one lane has in flight at most. Further calls wait here, in the task, and cost the kernel nothing. */
const windowCalls = 256;
const windowBytes = 4 * 1024 * 1024;
const unsent = -1;
const abandoned = -2;

/** The calls to one destination. Each has its own window, so a stalled server does not hold up calls to others. */
export class Lane {
  readonly kind: number;
  readonly target: number;
  calls = 0;
  bytes = 0;
  first: Call | undefined;
  last: Call | undefined;

  constructor(kind: number, target: number) {
    this.kind = kind;
    this.target = target;
  }

  get hasRoom(): boolean {
    return this.calls < windowCalls && this.bytes < windowBytes;
  }
}

interface Call {
  id: number;
  next: Call | undefined;
  readonly lane: Lane;
  readonly request: Uint8Array;
  readonly resolve: (response: Uint8Array) => void;
  readonly reject: (failure: Error) => void;
}

/** The calls that this task has made and that have no answer yet. */
export class Calls {
  readonly #pipe: Line;
  readonly #open = new Map<number, Call>();
  #lastId = 0;

  constructor(pipe: Line) {
    this.#pipe = pipe;
  }

  get isWaiting(): boolean {
    return this.#open.size > 0;
  }

  call(lane: Lane, request: Uint8Array, options: CallOptions | undefined): Promise<Uint8Array> {
    if (request.length > maxPayload) {
      const detail = `the message has ${request.length} bytes, and the most is ${maxPayload}`;
      return Promise.reject(new TransportError(ResultCode.noMemory, detail));
    }
    if (options !== undefined) return this.#callWith(lane, request, options);
    return new Promise((resolve, reject) =>
      this.#start({ id: unsent, next: undefined, lane, request, resolve, reject }),
    );
  }

  answer(id: number, response: Uint8Array): void {
    this.#finish(id)?.resolve(response);
  }

  fail(id: number, code: number, text: Uint8Array): void {
    const detail = text.length > 0 ? decodeText(text) : undefined;
    this.#finish(id)?.reject(
      code === ResultCode.denied ? new DeniedError(detail) : new TransportError(code as FailureCode, detail),
    );
  }

  /** For a link that ends while its process goes on. */
  failAll(failure: () => Error): void {
    for (const id of this.#open.keys()) this.#finish(id)?.reject(failure());
  }

  #callWith(lane: Lane, request: Uint8Array, options: CallOptions): Promise<Uint8Array> {
    let call: Call;
    const start = (): Promise<Uint8Array> =>
      new Promise((resolve, reject) =>
        this.#start((call = { id: unsent, next: undefined, lane, request, resolve, reject })),
      );
    return withDeadline(start, options, () => {
      const { id } = call;
      call.id = abandoned;
      if (id < 0) return;
      // Even if the answer has just come: the kernel then takes back the handles in it.
      this.#pipe.send(Frame.cancel, id, 0, noPayload);
      this.#finish(id);
    });
  }

  #start(call: Call): void {
    const { lane } = call;
    if (lane.first === undefined && lane.hasRoom) return this.#send(call);
    if (lane.last === undefined) lane.first = call;
    else lane.last.next = call;
    lane.last = call;
  }

  #send(call: Call): void {
    const { lane, request } = call;
    do call.id = this.#lastId = (this.#lastId + 1) & idMask;
    while (this.#open.has(call.id));
    this.#open.set(call.id, call);
    lane.calls++;
    lane.bytes += request.length;
    this.#pipe.send(lane.kind, call.id, lane.target, request);
  }

  #finish(id: number): Call | undefined {
    const call = this.#open.get(id);
    if (call === undefined) return undefined;
    this.#open.delete(id);
    const { lane } = call;
    lane.calls--;
    lane.bytes -= call.request.length;
    for (let next = lane.first; next !== undefined && lane.hasRoom; next = lane.first) {
      lane.first = next.next;
      next.next = undefined;
      if (lane.first === undefined) lane.last = undefined;
      if (next.id === unsent) this.#send(next);
    }
    return call;
  }
}
