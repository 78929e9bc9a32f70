import type { Subject } from "../runtime/security/module.js";
import { Frame, idMask } from "../runtime/task/frames.js";
import { encodeJson, type TaskIdentity } from "../runtime/task/protocol.js";
import type { TaskSpec, WaitEvent } from "./einit.js";
import type { TaskLifeCycle } from "./options.js";
import type { Port } from "./port.js";
import type { TaskProcess } from "./process.js";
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
  /** The one process of the server that it leads to. A static channel leads to each in turn. */
  readonly subject?: Subject;
  /** For a dynamic channel: the client's id of the call that made it. */
  readonly callId?: number;
}

export interface Resource {
  readonly sid: number;
  /** For a callable handle. */
  readonly route: Route | undefined;
  handles: number;
}

/** A node of a resource's inheritance tree. */
export interface HeldHandle {
  readonly holder: Task;
  readonly number: number;
  readonly rights: number;
  readonly resource: Resource;
  /** It is a copy, and its context is not that of its parent. */
  readonly hasOwnContext: boolean;
  parent: HeldHandle | undefined;
  /**
   * The tasks that have closed a copy with its own context between this handle and its parent. What they hold further
   * up has another context, so for them the way to the root ends here.
   */
  cutFor: ReadonlySet<Task> | undefined;
  readonly children: Set<HeldHandle>;
  /** Its holder wants to know whenever it is left with no descendant. */
  isWatched?: boolean;
  /** The holder's id of the call whose answer brought it. */
  callId?: number;
}

/** A call that has no answer yet, as the tasks at its two ends keep it. */
export interface OpenCall {
  readonly client: Task;
  readonly clientId: number;
  readonly server: Task;
  readonly id: number;
  readonly method: number;
  readonly clientMethod: number;
  readonly retry: (() => void) | undefined;
  readonly onAnswer: ((answer: Uint8Array | Refusal) => void) | undefined;
  close(): void;
  fail(refusal: Refusal): void;
}

/** The kernel itself, Einit or a task, as a side of an event. */
export interface Actor {
  readonly name: string;
  readonly subject: Subject;
}

/** Who last started a task, as which process, with which program, and when. */
interface Origin {
  readonly parent: Actor;
  readonly subject: Subject;
  readonly program: string;
  readonly time: number;
}

/** No module takes it for one of its own, so every event of a process that has not been started is denied. */
export function unstarted(className: string): Subject {
  return { className, sid: 0, classIndex: -1 };
}

/** All that the kernel keeps about one task, which may be one process after another. */
export class Task implements Actor {
  readonly spec: TaskSpec;
  readonly name: string;
  readonly lifeCycle: TaskLifeCycle;
  subject: Subject;
  /**
   * A task is `closed` once it takes no part in IPC, and `ended` once its process is gone or will never be. From the
   * end of a process to its restart, it is `waiting`.
   */
  state: "created" | "starting" | "running" | "closed" | "waiting" | "ended" = "created";
  isSkipped = false;
  port: Port | undefined;
  process: TaskProcess | undefined;
  origin: Origin | undefined;
  /** The restarts in a row so far, and when the next is due. */
  restarts = 0;
  restartTime: number | undefined;
  /** Set once it has been signalled. */
  stopping: { readonly signal: NodeJS.Signals; readonly deadline: number; isTold: boolean } | undefined;
  isKilled = false;
  hasFailed = false;
  /** Each is called once, when no process is left. */
  readonly endWaiters: (() => void)[] = [];
  readonly events = new Set<WaitEvent>();
  /** Called after each new event, and at the end. */
  onProgress: (() => void) | undefined;

  /** The static channels, by their ids. */
  readonly connections = new Map<string, { readonly number: number; readonly route: Route }>();
  readonly served: string[] = [];
  readonly channels = new Map<number, Route>();
  lastChannel = 0;
  readonly handles = new Map<number, HeldHandle>();
  lastHandle = 0;
  readonly published = new Set<string>();

  /** By the task's own ids. */
  readonly outgoing = new Map<number, OpenCall>();
  outgoingBytes = 0;
  /**
   * Takes back the handles or the channel that an answer brought, in case the task gave up the call while it was on
   * its way. An entry goes once the task uses or closes any of them, so this is no way round the policy.
   */
  readonly undo = new Map<number, () => void>();
  /** Those that are questions that the kernel asks in its name. */
  readonly questions = new Set<OpenCall>();
  /** By the ids that the kernel gave them. */
  readonly incoming = new Map<number, OpenCall>();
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

  constructor(spec: TaskSpec, lifeCycle: TaskLifeCycle) {
    this.spec = spec;
    this.name = spec.name;
    this.lifeCycle = lifeCycle;
    this.subject = unstarted(spec.className);
  }

  get identity(): TaskIdentity {
    return { name: this.name, className: this.spec.className };
  }

  get isGone(): boolean {
    return this.state === "closed" || this.state === "ended";
  }

  /** A call to it is delivered, or waits for its next process. */
  get takesCalls(): boolean {
    return !this.isGone || this.restartTime !== undefined;
  }

  /** Forgets the last process. Only the static channels, and the calls that wait, pass to the next. */
  renew(): void {
    this.subject = unstarted(this.spec.className);
    this.port = this.stopping = undefined;
    this.isKilled = this.hasFailed = this.isIdle = this.needsProbe = this.isProbed = false;
    this.sent = this.silence = this.lastHandle = 0;
    this.events.clear();
    this.channels.clear();
    for (const { number, route } of this.connections.values()) this.channels.set(number, route);
  }

  /** The handle with this number, which the task now shows that it knows of. */
  useHandle(number: number): HeldHandle | undefined {
    const handle = this.handles.get(number);
    if (handle?.callId !== undefined) this.undo.delete(handle.callId);
    return handle;
  }

  addChannel(route: Route): number {
    this.channels.set(++this.lastChannel, route);
    return this.lastChannel;
  }

  removeChannel(number: number): void {
    const callId = this.channels.get(number)?.callId;
    if (callId !== undefined) this.undo.delete(callId);
    this.channels.delete(number);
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
