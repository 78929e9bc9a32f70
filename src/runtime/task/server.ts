import { ResultCode, TransportError } from "../ipc/errors.js";
import type { Awaitable, CallContext, Dispatcher } from "../ipc/transport.js";
import { uint32 } from "../wire/bytes.js";
import { Frame, type Line, maxPayload, noPayload } from "./frames.js";
import { decodeJson, encodeJson, type Question } from "./protocol.js";

/** The most calls that wait for a program to get as far as `serve`. */
const maxBacklog = 16_384;
const noChannel: CallContext = Object.freeze({});

export type Responder = (question: Question) => Awaitable<unknown>;

/** Answers the requests and the kernel's questions that reach this task. */
export class Server {
  readonly #pipe: Line;
  readonly #contexts: readonly CallContext[];
  readonly #responders = new Map<Question["topic"], Responder>();
  #dispatcher: Dispatcher | undefined;
  #backlog: (() => void)[] = [];

  constructor(pipe: Line, served: readonly string[]) {
    this.#pipe = pipe;
    this.#contexts = served.map((channel) => Object.freeze({ channel }));
  }

  get isServing(): boolean {
    return this.#dispatcher !== undefined || this.#responders.size > 0;
  }

  serve(dispatcher: Dispatcher): void {
    if (typeof dispatcher !== "function") throw new TypeError("`serve` takes a dispatcher, which is a function");
    if (this.#dispatcher !== undefined) throw new Error("this task already has a dispatcher");
    this.#dispatcher = dispatcher;
    this.#retryBacklog();
  }

  respondTo(topic: Question["topic"], responder: Responder): void {
    this.#responders.set(topic, responder);
    this.#retryBacklog();
  }

  onRequest(id: number, channel: number, request: Uint8Array): void {
    if (this.#dispatcher === undefined) return this.#postponeRequest(id, channel, request);
    const handle = uint32(request, 8);
    const context = handle === 0 ? this.#contexts[channel] : { callable: { handle, rights: uint32(request, 12) } };
    try {
      const response = this.#dispatcher(request, context ?? noChannel);
      if (response instanceof Uint8Array) this.#answer(id, response);
      else void this.#answerLater(id, response);
    } catch (failure) {
      this.#fail(id, failure);
    }
  }

  onQuestion(id: number, payload: Uint8Array): void {
    const question = decodeJson(payload) as Question;
    const responder = this.#responders.get(question.topic);
    if (responder === undefined) return this.#postpone(id, () => this.onQuestion(id, payload));
    void this.#answerLater(id, Promise.resolve(question).then(responder).then(encodeJson));
  }

  #postponeRequest(id: number, channel: number, request: Uint8Array): void {
    this.#postpone(id, () => this.onRequest(id, channel, request));
  }

  #postpone(id: number, retry: () => void): void {
    if (this.#backlog.length < maxBacklog) this.#backlog.push(retry);
    else this.#pipe.send(Frame.failure, id, ResultCode.serverFailed, noPayload);
  }

  /** Not at once: the lines after `serve` may still set up what the implementation uses. */
  #retryBacklog(): void {
    queueMicrotask(() => {
      const backlog = this.#backlog;
      this.#backlog = [];
      for (const retry of backlog) retry();
    });
  }

  async #answerLater(id: number, response: Promise<Uint8Array>): Promise<void> {
    try {
      this.#answer(id, await response);
    } catch (failure) {
      this.#fail(id, failure);
    }
  }

  #answer(id: number, response: Uint8Array): void {
    if (!(response instanceof Uint8Array)) throw new TypeError("a dispatcher must give a Uint8Array");
    if (response.length > maxPayload)
      throw new RangeError(`the response has ${response.length} bytes, and the most is ${maxPayload}`);
    this.#pipe.send(Frame.answer, id, 0, response);
  }

  /** The client gets only a code: a text would reach it without the policy's say. */
  #fail(id: number, failure: unknown): void {
    const isUnserved = failure instanceof TransportError && failure.code === ResultCode.noSuchMethod;
    if (!isUnserved) console.error("a call to this task failed:", failure);
    this.#pipe.send(Frame.failure, id, isUnserved ? ResultCode.noSuchMethod : ResultCode.serverFailed, noPayload);
  }
}
