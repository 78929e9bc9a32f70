import type { DecisionRecord } from "./audit.js";
import type { EventKind, Party, SecurityEvent } from "./event.js";
import type { Reason } from "./reason.js";

/** A process or the kernel, as one security module knows it. */
export interface Subject extends Party {
  readonly classIndex: number;
}

/** Listeners run before the decision takes effect. If one throws, the event is denied. */
export interface ModuleOptions {
  /** Gets the records that the policy's audit profiles ask for, and those of invalid and unmatched events. */
  readonly audit?: ((record: DecisionRecord) => void) | undefined;
  /** Gets a record of every decision, with every call. */
  readonly trace?: ((record: DecisionRecord) => void) | undefined;
}

export interface EndpointInfo {
  readonly name: string;
  readonly riid: number;
  readonly interface: string;
}

/**
 * A compiled policy with its state. Each deciding method returns whether the event is granted, and never throws.
 * A granted event's changes to the state are kept; a denied one changes nothing.
 */
export interface SecurityModule {
  /** The process classes that the policy knows. */
  readonly classNames: readonly string[];

  /** Throws a `RangeError` for a class that the policy does not know, or a SID outside 0 to 0xFFFFFE. */
  subject(className: string, sid: number): Subject;

  execute(src: Subject, dst: Subject): boolean;
  request(client: Subject, server: Subject, message: Uint8Array): boolean;
  /** A `response` or an `error` event, as the message's error flag says. */
  response(server: Subject, client: Subject, message: Uint8Array): boolean;
  security(src: Subject, message: Uint8Array): boolean;
  /** Decides an event that is given by names, as one on an opaque endpoint must be. With no message, reading it fails. */
  decideByName(event: SecurityEvent<Subject>): boolean;

  /** Why the last decision was as it was. */
  lastReason(): Reason;
  /** Forgets the state of a process or resource that is gone, so that its SID can be used again. */
  release(sid: number): void;

  /** The event that a message stands for, with the names that its header points to. */
  describe(kind: EventKind, src: Subject, dst: Subject | undefined, message?: Uint8Array): SecurityEvent;
  /** Where the handles lie in a message of this kind with this header. Undefined when the class has no such method. */
  handleOffsets(kind: EventKind, server: Subject, message: Uint8Array): readonly number[] | undefined;
  /** The endpoints of a class whose RIIDs are known. */
  endpoints(className: string): readonly EndpointInfo[];
}
