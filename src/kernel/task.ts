import type { Subject } from "../runtime/security/module.js";
import { Frame, idMask } from "../runtime/task/frames.js";
import { encodeJson, type TaskIdentity } from "../runtime/task/protocol.js";
import type { Call } from "./calls.js";
import type { TaskSpec, WaitEvent } from "./einit.js";
import type { HeldHandle } from "./handles.js";
import type { Port } from "./port.js";
import type { Refusal } from "./refusal.js";

/** Where a channel or a callable handle leads. */
export interface Route {
  readonly server: Task;
  /** The only endpoint that it reaches. A static channel reaches all. */
  readonly riid: number | undefined;
  /** For a callable handle: the fingerprint of that endpoint's interface, and the answer to any other. */
  readonly expects?: { readonly fingerprint: number; readonly otherwise: Refusal };
  /** A static channel's place in the server's `served`, or -1. */
  readonly served: number;
}

/** The kernel itself, Einit or a task, as a side of an event. */
export interface Actor {
  readonly name: string;
  readonly subject: Subject;
}

/** All that the kernel keeps about one task. */
export class Task implements Actor {
  readonly spec: TaskSpec;
  readonly name: string;
  /** Until its start, one that no module takes for its own, so that every event is denied. */
  subject: Subject;
  /** A task is `closed` once it takes no part in IPC, and `ended` once its process is gone or will never be. */
  state: "created" | "starting" | "running" | "closed" | "ended" = "created";
  isSkipped = false;
  port: Port | undefined;
  kill: (() => void) | undefined;
  readonly events = new Set<WaitEvent>();
  /** Called after each new event, and at the end. */
  onProgress: (() => void) | undefined;

  readonly connections = new Map<string, number>();
  readonly served: string[] = [];
  readonly channels = new Map<number, Route>();
  lastChannel = 0;
  readonly handles = new Map<number, HeldHandle>();
  lastHandle = 0;
  readonly published = new Set<string>();

  /** By the task's own ids. */
  readonly outgoing = new Map<number, Call>();
  outgoingBytes = 0;
  /** Those that are questions that the kernel asks in its name. */
  readonly questions = new Set<Call>();
  /** By the ids that the kernel gave them. */
  readonly incoming = new Map<number, Call>();
  incomingCount = 0;

  /** The count of frames that an idle task must have read. */
  sent = 0;
  isIdle = false;
  /** A task that has said it is idle neither says so again nor exits until it is probed. */
  needsProbe = false;
  /** A probe awaits its answer. */
  isProbed = false;
  /** In milliseconds. */
  silence = 0;

  constructor(spec: TaskSpec) {
    this.spec = spec;
    this.name = spec.name;
    this.subject = { className: spec.className, sid: 0, classIndex: -1 };
  }

  get identity(): TaskIdentity {
    return { name: this.name, className: this.spec.className };
  }

  get isGone(): boolean {
    return this.state === "closed" || this.state === "ended";
  }

  addChannel(route: Route): number {
    this.channels.set(++this.lastChannel, route);
    return this.lastChannel;
  }

  reach(event: WaitEvent): void {
    if (this.events.size < this.events.add(event).size) this.onProgress?.();
  }

  send(kind: number, id: number, word: number, payload: Uint8Array): void {
    this.sent = (this.sent + 1) & idMask;
    this.isIdle = false;
    this.port?.send(kind, id, word, payload);
  }

  /** Answers a call in the kernel's own name. */
  answer(id: number, payload: Uint8Array): void {
    this.send(Frame.answer, id, 0, payload);
    this.port?.owe(payload);
  }

  answerWith(id: number, result: unknown): void {
    this.answer(id, encodeJson(result));
  }

  refuse(id: number, { code, told }: Refusal): void {
    const payload = Buffer.from(told);
    this.send(Frame.failure, id, code, payload);
    this.port?.owe(payload);
  }
}
