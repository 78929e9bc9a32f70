import { ResultCode, TransportError } from "../runtime/ipc/errors.js";
import { type EventKind, type EventNames, maxSid, type SecurityEvent, serverSide } from "../runtime/security/event.js";
import type { HostedModule } from "../runtime/security/hosted.js";
import type { SecurityModule, Subject } from "../runtime/security/module.js";
import { formatReason } from "../runtime/security/reason.js";
import type { ClassInfo } from "../runtime/task/protocol.js";
import { Refusal } from "./refusal.js";
import type { Report } from "./report.js";
import type { Actor } from "./task.js";

/** An event by its sides, and by its names or the message whose header points to them. */
export interface Attempt {
  readonly kind: EventKind;
  readonly src: Actor;
  readonly dst?: Actor | undefined;
  readonly names?: EventNames;
  readonly message?: Uint8Array;
}

/** The kernel's last word on events that the policy grants. */
type Check = () => Refusal | undefined;

/** The word of a check on events that must wait. Nothing is kept or recorded, and they are decided again later. */
export const notYet = new Refusal(ResultCode.notConnected);

/** The caller learns which call it was, but neither why nor whether its request or its response was denied. */
export class Denied extends Refusal {
  readonly attempt: Attempt;

  constructor(attempt: Attempt, event: SecurityEvent, reason: string) {
    super(ResultCode.denied, reason, nameOfCall(attempt, event));
    this.attempt = attempt;
  }
}

function nameOfCall({ dst }: Attempt, event: SecurityEvent): string {
  const method = [event.endpoint ?? [], event.method ?? []].flat().join(".");
  if (event.kind === "execute") return `the start of \`${dst?.name ?? ""}\``;
  if (event.kind === "security") return `the query \`${method}\``;
  return `\`${method}\` of \`${event[serverSide(event.kind)]?.className ?? ""}\``;
}

/** A request that the kernel makes up, and the response to it. */
export function exchange(client: Actor, server: Actor, names: EventNames): [request: Attempt, response: Attempt] {
  return [
    { kind: "request", src: client, dst: server, names },
    { kind: "response", src: server, dst: client, names },
  ];
}

/** The security module as the kernel uses it: with the SIDs that are in use, and a report of each denial. */
export class Monitor {
  /** One that was written by hand has only the public methods. */
  readonly module: SecurityModule & Partial<HostedModule>;
  readonly #report: Report;
  readonly #sids = new Set<number>();
  #lastSid = 0;

  constructor(module: SecurityModule, report: Report) {
    this.module = module;
    this.#report = report;
  }

  get hasFreeSid(): boolean {
    return this.#sids.size < maxSid;
  }

  /**
   * There must be a free one. Never 0, which stands for no handle. A SID comes round again only after all others, as a
   * policy may have kept it.
   */
  allocateSid(): number {
    do this.#lastSid = (this.#lastSid % maxSid) + 1;
    while (this.#sids.has(this.#lastSid));
    this.#sids.add(this.#lastSid);
    return this.#lastSid;
  }

  release(sid: number): void {
    if (this.#sids.delete(sid)) this.module.release(sid);
  }

  classInfo({ subject: { className } }: Actor): ClassInfo {
    return { className, endpoints: this.module.endpoints(className) };
  }

  /** A subject with a new SID for a process that is about to start, or the reason why it can have none. */
  createSubject(className: string): Subject | string {
    if (!this.module.classNames.includes(className)) return `the policy does not declare the class \`${className}\``;
    return this.hasFreeSid ? this.module.subject(className, this.allocateSid()) : "there is no free SID";
  }

  /**
   * Asks about starts and events whose messages the kernel makes up. They take place together or not at all: unless
   * the policy grants each and the check passes, no state changes and none is recorded as granted.
   */
  decide(attempts: readonly [Attempt, ...Attempt[]], check?: Check): Refusal | undefined {
    const { module } = this;
    const outcome: { denied?: Attempt | undefined; refusal?: Refusal | undefined } = {};
    const decideAll = (): boolean =>
      (outcome.denied = attempts.find((it) => !this.#isGranted(it))) === undefined &&
      (outcome.refusal = check?.()) === undefined;
    if (module.together?.(decideAll) ?? decideAll()) return undefined;
    if (outcome.refusal !== undefined)
      return outcome.refusal === notYet ? notYet : this.refuse(attempts[0], outcome.refusal);
    return this.#deny(outcome.denied ?? attempts[0], formatReason(module.lastReason()));
  }

  /** Reports the denial that the module has just made of a message, and gives what the caller is told. */
  denied(kind: EventKind, src: Actor, dst: Actor | undefined, message: Uint8Array): Refusal {
    const reason = this.module.lastReason();
    const denied = this.#deny({ kind, src, dst, message }, formatReason(reason));
    if (reason.kind !== "invalid-message") return denied;
    const isKnown = this.module.handleOffsets(kind, (kind === "request" && dst ? dst : src).subject, message);
    // What is wrong with a response is the server's business, and could carry its data.
    if (kind === "response" || kind === "error") return new Refusal(ResultCode.invalidMessage);
    return isKnown ? new Refusal(ResultCode.invalidMessage, reason.detail) : new Refusal(ResultCode.noSuchMethod);
  }

  /** Records a refusal of the kernel's own, and gives what the caller is told. */
  refuse(attempt: Attempt, refusal: Refusal): Refusal {
    const { code, detail } = refusal;
    const isDenial = code === ResultCode.denied;
    this.#report.refusal(() => {
      const words =
        isDenial || attempt.kind === "execute" ? detail : new TransportError(code, detail || undefined).message;
      return {
        event: this.#describe(attempt),
        granted: false,
        reason: { kind: "kernel-refused", detail: words },
        calls: [],
      };
    });
    return isDenial ? this.#deny(attempt, detail) : refusal;
  }

  #isGranted({ kind, src, dst = src, names }: Attempt): boolean {
    if (kind === "execute") return this.module.execute(src.subject, dst.subject);
    return this.module.decideByName({ kind, src: src.subject, dst: dst.subject, ...names });
  }

  /** With no message: one that was not granted may be invalid, and may hold the sender's own numbers for handles. */
  #describe({ kind, src, dst, names, message }: Attempt): SecurityEvent {
    return { ...this.module.describe(kind, src.subject, dst?.subject, message), ...names, message: undefined };
  }

  #deny(attempt: Attempt, reason: string): Denied {
    const event = this.#describe(attempt);
    const denied = new Denied(attempt, event, reason);
    this.#report.denial({ event, source: attempt.src.name, destination: attempt.dst?.name, reason });
    return denied;
  }
}
