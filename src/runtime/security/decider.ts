import { sint32 } from "../wire/bytes.js";
import { headerSize, isErrorResponse, maxConstantSize, midOf, riidOf, sizeWord } from "../wire/header.js";
import { Reader } from "../wire/reader.js";
import type { CompiledPolicy, ModelStates } from "./compiled-policy.js";
import { type OwnSubject, party } from "./directory.js";
import { noSite } from "./evaluation.js";
import { type EventKind, eventKinds, type SecurityEvent, serverSide } from "./event.js";
import type { HostedModule } from "./hosted.js";
import type { ModuleOptions, Subject } from "./module.js";
import type { Plans } from "./plans.js";
import type { Body, PlannedSection } from "./sections.js";
import { messageOf, Settler } from "./settler.js";
import { type Target, targetByNames } from "./targets.js";

const Kind = { execute: 0, request: 1, response: 2, error: 3, security: 4 } as const;
const foreignSubject = new Error("a subject is not from this policy");
const noMessage = new Uint8Array(0);
/** A start is decided as a call of `main`, which has no parameters. */
const startMessage = Uint8Array.from({ length: headerSize }, (_, at) => (at === 4 ? headerSize : 0));

/** The security module: validates a message, runs the matching sections, and commits or rolls back. */
export class Decider<Objects extends ModelStates> extends Settler<Objects> implements HostedModule {
  private readonly plans: Plans;
  private readonly bodies: readonly Body<Objects>[];

  constructor(policy: CompiledPolicy<Objects>, options: ModuleOptions) {
    super(policy, options);
    this.plans = policy.plans;
    this.bodies = policy.definition.bodies;
  }

  execute(src: Subject, dst: Subject): boolean {
    return this.decide(Kind.execute, src, dst, startMessage);
  }

  request(client: Subject, server: Subject, message: Uint8Array): boolean {
    return this.decideSoonest(Kind.request, client, server, bytesOf(message));
  }

  response(server: Subject, client: Subject, message: Uint8Array): boolean {
    const bytes = bytesOf(message);
    return this.decideSoonest(isErrorResponse(bytes) ? Kind.error : Kind.response, server, client, bytes);
  }

  security(src: Subject, message: Uint8Array): boolean {
    return this.decideSoonest(Kind.security, src, src, bytesOf(message));
  }

  decideByName(event: SecurityEvent<OwnSubject>): boolean {
    if (this.isReporting) return false;
    const level = this.transaction.auditLevel;
    let target: Target | undefined;
    let message: Uint8Array | undefined;
    try {
      const { kind, src, dst } = event;
      if (event.message !== undefined) message = bytesOf(event.message);
      const other: OwnSubject | undefined = kind === "security" ? src : dst;
      this.fault = undefined;
      this.evaluation.begin(src.sid, other?.sid ?? 0);
      if (src.plans !== this.plans || other?.plans !== this.plans) throw foreignSubject;
      const server = this.policy.definition.classes[event[serverSide(kind)]?.classIndex ?? -1];
      target = server && targetByNames(this.policy.definition, kind, server, event);
      if (target === undefined) this.refuse("no such endpoint or method");
      else if (message === undefined || this.isValid(message, target, kind)) {
        this.runAll(this.policy.sections.matching(kind, src.className, dst?.className, target.names), message);
        this.evaluation.runDeferred();
      }
    } catch (failure) {
      this.fail(failure);
    }
    return this.conclude(level, () => ({
      ...event,
      ...target?.names,
      src: party(event.src),
      dst: event.dst && party(event.dst),
      message: message && new Uint8Array(message),
    }));
  }

  /** A shortcut changes no state, and only a listener that is told of steps would hear of it. */
  private decideSoonest(kind: number, src: OwnSubject, dst: OwnSubject, message: Uint8Array): boolean {
    const { plans, evaluation } = this;
    let denier = -1;
    try {
      if (src.plans === plans && dst.plans === plans && evaluation.steps === undefined && !this.isReporting)
        denier = plans.shortcuts.decide(kind, src.classIndex, dst.classIndex, message);
    } catch {
      // What is not a subject fails again below, where its reason is kept.
    }
    if (denier >= 0) {
      this.fault = undefined;
      evaluation.rules = 1;
      evaluation.denier = denier;
    } else denier = this.decide(kind, src, dst, message) ? noSite : 0;
    return denier === noSite;
  }

  /**
   * The whole usual path is in this one method. Split up, it would use up the engine's budget for inlining, and a
   * decision would take half as long again.
   */
  private decide(kind: number, src: OwnSubject, dst: OwnSubject, message: Uint8Array): boolean {
    if (this.isReporting) return false;
    const { plans, evaluation } = this;
    const level = this.transaction.auditLevel;
    try {
      this.fault = undefined;
      evaluation.begin(src.sid, dst.sid);
      if (src.plans !== plans || dst.plans !== plans) throw foreignSubject;
      let plan = plans.findPlain(kind, src.classIndex, dst.classIndex, message);
      if (plan === 0) {
        const ids = sint32(message, 0);
        const found = plans.find(kind, src.classIndex, dst.classIndex, ids & 0xffff, ids >>> 16);
        const { word, validator } = plans;
        if (found === 0) this.refuse(message.length < headerSize ? "wrong length" : "no such endpoint or method");
        else if (sint32(message, 4) !== word)
          this.refuse(message.length < headerSize ? "wrong length" : "wrong header");
        else if (this.hasValidBody(message, word & maxConstantSize, validator)) plan = found;
      }
      if (plan > 0) (this.bodies[evaluation.enter(plan - 1)] as Body<Objects>)(evaluation, message, this.objects);
      else if (plan < 0) this.runAll(plans.lists[~plan] ?? [], message);
      if (evaluation.deferred.length > 0) evaluation.runDeferred();
      else if (!this.isHeard) return this.isGranted();
    } catch (failure) {
      this.fail(failure);
    }
    return this.isHeard ? this.concludeHeard(level, kind, src, dst, message) : this.settle();
  }

  private runAll(sections: readonly PlannedSection[], message: Uint8Array | undefined): void {
    const { evaluation, objects } = this;
    for (const { base, certain, readsMessage } of sections) {
      const body = evaluation.enter(base);
      if (readsMessage && (message === undefined || !certain)) evaluation.fail(0, "the event has no message to read");
      if (certain) this.bodies[body]?.(evaluation, message ?? noMessage, objects);
      else evaluation.tentatively(() => this.bodies[body]?.(evaluation, noMessage, objects));
    }
  }

  private isValid(message: Uint8Array, { shape, riid, mid }: Target, kind: EventKind): boolean {
    const word = shape && sizeWord(shape.size, shape.handles.length, kind === "error");
    const isAddressed = midOf(message) === mid && (riid === undefined || riidOf(message) === riid);
    if (shape !== undefined && isAddressed && sint32(message, 4) === word) {
      return this.hasValidBody(message, shape.size, this.plans.validatorOf(shape));
    }
    this.refuse(shape === undefined ? "the method's layout is not known" : "wrong header");
    return false;
  }

  private hasValidBody(message: Uint8Array, size: number, validator: number): boolean {
    const validate = this.plans.validators[validator];
    try {
      if (message.length < size || (validate === undefined && message.length > size)) this.refuse("wrong length");
      else validate?.(new Reader(message, size), 0);
    } catch (failure) {
      this.refuse(messageOf(failure).replace(/^invalid message: /, ""));
    }
    return this.fault === undefined;
  }

  private concludeHeard(level: number, kindIndex: number, src: Subject, dst: Subject, message: Uint8Array): boolean {
    const kind = eventKinds[kindIndex] ?? "execute";
    return this.conclude(level, () => {
      return this.describe(
        kind,
        src,
        kind === "security" ? undefined : dst,
        kind === "execute" ? undefined : new Uint8Array(message),
      );
    });
  }
}

/** What is not bytes counts as an empty message: an `Int8Array`, say, would give rules other values than the server. */
function bytesOf(message: Uint8Array): Uint8Array {
  return message instanceof Uint8Array || isOfAnotherRealm(message) ? message : noMessage;
}

/** In a `vm` context, such as a test runner's, `instanceof` does not know a `Buffer`. */
function isOfAnotherRealm(message: unknown): boolean {
  return ArrayBuffer.isView(message) && Object.prototype.toString.call(message) === "[object Uint8Array]";
}
