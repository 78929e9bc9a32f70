// The book of calls that have no answer yet.
import { ResultCode } from "../runtime/ipc/errors.js";
import { Frame, idMask } from "../runtime/task/frames.js";
import { encodeJson, type Question } from "../runtime/task/protocol.js";
import { limits } from "./limits.js";
import { Refusal } from "./refusal.js";
import type { OpenCall, Task } from "./task.js";

export class Call implements OpenCall {
  readonly client: Task;
  readonly clientId: number;
  readonly server: Task;
  readonly id: number;
  readonly size: number;
  /** The RIID and MID that the module saw, which the response must repeat. */
  method = 0;
  /** The same, as the client wrote them. */
  clientMethod = 0;
  /** Set while the server has not been given the call. Tries it again. */
  retry: (() => void) | undefined;
  /** Set when the kernel asked, and takes the answer itself. */
  onAnswer: ((answer: Uint8Array | Refusal) => void) | undefined;

  constructor(client: Task, clientId: number, server: Task, size: number) {
    this.client = client;
    this.clientId = clientId;
    this.server = server;
    this.size = size;
    do this.id = ++server.incomingCount & idMask;
    while (server.incoming.has(this.id));
    server.incoming.set(this.id, this);
    client.outgoing.set(clientId, this);
    client.outgoingBytes += size;
  }

  close(): void {
    this.server.incoming.delete(this.id);
    this.client.outgoing.delete(this.clientId);
    this.client.outgoingBytes -= this.size;
    if (this.onAnswer !== undefined) this.client.questions.delete(this);
  }

  fail(refusal: Refusal): void {
    this.close();
    if (this.onAnswer === undefined) this.client.refuse(this.clientId, refusal);
    else this.onAnswer(refusal);
  }
}

const tooManyCalls = new Refusal(ResultCode.noMemory, "this task has too many calls in progress");
const notReading = new Refusal(ResultCode.noMemory, "the receiver has too much left to read");

export function refusalToDeliver(receiver: Task, size: number): Refusal | undefined {
  return (receiver.port?.unreadBytes ?? 0) + size > limits.unreadBytes ? notReading : undefined;
}

/** `isStale` is for what led to one process of the task alone. */
export function goneRefusal({ name, isSkipped, isGone }: Task, isStale = false): Refusal {
  const state = isSkipped ? "has no program here" : isStale && !isGone ? "has been restarted" : "is not running";
  return new Refusal(ResultCode.notConnected, `\`${name}\` ${state}`);
}

export function refusalToOpen(client: Task, server: Task, size: number): Refusal | undefined {
  if (!server.takesCalls) return goneRefusal(server);
  if (client.outgoing.size >= limits.openCalls || client.outgoingBytes + size > limits.openBytes) return tooManyCalls;
  return refusalToDeliver(server, size);
}

/** Keeps a call until its server starts or publishes an endpoint. */
export function holdCall(call: Call, retry: () => void, onRefusal?: (refusal: Refusal) => void): void {
  call.retry = retry;
  call.onAnswer = onRefusal && ((answer) => answer instanceof Refusal && onRefusal(answer));
}

export function retryHeldCalls(server: Task): void {
  for (const call of [...server.incoming.values()]) {
    if (call.retry === undefined) continue;
    call.close();
    call.retry();
  }
}

export function ask(
  client: Task,
  clientId: number,
  server: Task,
  question: Question,
  onAnswer: Call["onAnswer"],
): void {
  const call = new Call(client, clientId, server, 0);
  call.onAnswer = onAnswer;
  client.questions.add(call);
  server.send(Frame.question, call.id, 0, encodeJson(question));
}
