import { ResultCode } from "../runtime/ipc/errors.js";
import { type EventKind, type EventNames, maxSid } from "../runtime/security/event.js";
import type { SecurityModule, Subject } from "../runtime/security/module.js";
import { formatReason } from "../runtime/security/reason.js";
import type { Denial } from "./options.js";
import { Refusal } from "./refusal.js";
import type { Actor } from "./task.js";

const denied = new Refusal(ResultCode.denied);

/** The security module as the kernel uses it: with the SIDs that are in use, and a report of each denial. */
export class Monitor {
  readonly module: SecurityModule;
  readonly #onDenial: (denial: Denial) => void;
  readonly #sids = new Set<number>();
  #lastSid = 0;

  constructor(module: SecurityModule, onDenial: (denial: Denial) => void) {
    this.module = module;
    this.#onDenial = onDenial;
  }

  /** Never 0, which stands for no handle. A SID comes round again only after all others, as a policy may have kept it. */
  allocateSid(): number | undefined {
    if (this.#sids.size === maxSid) return undefined;
    do this.#lastSid = (this.#lastSid % maxSid) + 1;
    while (this.#sids.has(this.#lastSid));
    this.#sids.add(this.#lastSid);
    return this.#lastSid;
  }

  release(sid: number): void {
    if (this.#sids.delete(sid)) this.module.release(sid);
  }

  /** Asks about a start; with no parent, about the kernel's own. Gives the new subject, or the reason against it. */
  execute(parent: Actor | undefined, name: string, className: string): Subject | string {
    if (!this.module.classNames.includes(className)) return `the policy does not declare the class \`${className}\``;
    const sid = this.allocateSid();
    if (sid === undefined) return "there is no free SID";
    const child = { name, subject: this.module.subject(className, sid) };
    if (this.module.execute((parent ?? child).subject, child.subject)) return child.subject;
    const reason = formatReason(this.module.lastReason());
    this.deny("execute", parent ?? child, child, undefined, reason);
    this.release(sid);
    return reason;
  }

  /** Asks about an event whose message the kernel makes up itself. Undefined when it is granted. */
  decide(kind: "request" | "response", src: Actor, dst: Actor, names: EventNames): Refusal | undefined {
    if (this.module.decideByName({ kind, src: src.subject, dst: dst.subject, ...names })) return undefined;
    return this.denyByName(kind, src, dst, names, formatReason(this.module.lastReason()));
  }

  denyByName(kind: EventKind, src: Actor, dst: Actor, names: EventNames, reason: string): Refusal {
    const event = { ...this.module.describe(kind, src.subject, dst.subject), ...names };
    this.#onDenial({ event, source: src.name, destination: dst.name, reason });
    return denied;
  }

  /** Reports the denial that the module has just made, and gives what the caller is told. */
  denied(kind: EventKind, src: Actor, dst: Actor | undefined, message: Uint8Array): Refusal {
    const reason = this.module.lastReason();
    this.deny(kind, src, dst, message, formatReason(reason));
    if (reason.kind !== "invalid-message") return denied;
    const isKnown = this.module.handleOffsets(kind, (kind === "request" && dst ? dst : src).subject, message);
    // What is wrong with a response is the server's business, and could carry its data.
    if (kind === "response" || kind === "error") return new Refusal(ResultCode.invalidMessage);
    return isKnown ? new Refusal(ResultCode.invalidMessage, reason.detail) : new Refusal(ResultCode.noSuchMethod);
  }

  deny(kind: EventKind, src: Actor, dst: Actor | undefined, message: Uint8Array | undefined, reason: string): Refusal {
    const event = { ...this.module.describe(kind, src.subject, dst?.subject, message), message: undefined };
    this.#onDenial({ event, source: src.name, destination: dst?.name, reason });
    return denied;
  }
}
