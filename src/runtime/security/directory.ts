import { headerSize, midOf, riidOf } from "../wire/header.js";
import { Reader } from "../wire/reader.js";
import type { CompiledPolicy, ModelStates } from "./compiled-policy.js";
import { type EventKind, isSid, type Party, type SecurityEvent, serverSide } from "./event.js";
import type { EndpointInfo, Subject } from "./module.js";
import type { Plans } from "./plans.js";
import type { MessageShape } from "./tables.js";
import { executeTarget, methodsAt, shapeOf, type Target, targetByIds } from "./targets.js";

/** A subject that remembers its policy: another policy would read its class index as some other class. */
export interface OwnSubject extends Subject {
  readonly plans?: Plans;
}

/** The part of a security module that tells of classes, endpoints and messages, and decides nothing. */
export class Directory<Objects extends ModelStates> {
  readonly classNames: readonly string[];
  protected readonly policy: CompiledPolicy<Objects>;

  constructor(policy: CompiledPolicy<Objects>) {
    this.classNames = policy.classNames;
    this.policy = policy;
  }

  subject(className: string, sid: number): OwnSubject {
    const classIndex = this.policy.classIndexes.get(className);
    if (classIndex === undefined) throw new RangeError(`the policy has no process class ${JSON.stringify(className)}`);
    if (!isSid(sid)) throw new RangeError(`${sid} is not a SID`);
    return Object.defineProperty({ className, sid, classIndex }, "plans", { value: this.policy.plans });
  }

  describe(kind: EventKind, src: Subject, dst: Subject | undefined, message?: Uint8Array): SecurityEvent {
    const target =
      kind === "execute" ? executeTarget : message && this.targetOf(kind, { src, dst }[serverSide(kind)], message);
    return { kind, src: party(src), dst: dst && party(dst), ...target?.names, message };
  }

  handleOffsets(kind: EventKind, server: Subject, message: Uint8Array): readonly number[] | undefined {
    return this.shapeOf(kind, server, message)?.handles;
  }

  tidy(kind: EventKind, server: Subject, message: Uint8Array): Uint8Array {
    const { plans, tidier } = this.policy;
    const shape = this.shapeOf(kind, server, message);
    if (shape === undefined || message.length < shape.size || message.length > shape.size + shape.arena) return message;
    if (tidier.isTidy(message, shape)) return message;
    try {
      plans.validators[plans.validatorOf(shape)]?.(new Reader(message, shape.size), 0);
    } catch {
      return message;
    }
    return tidier.repack(message, shape);
  }

  endpoints(className: string): EndpointInfo[] {
    return this.rowsOf(className, "endpoints");
  }

  securityInterfaces(className: string): EndpointInfo[] {
    return this.rowsOf(className, "security");
  }

  private rowsOf(className: string, column: "endpoints" | "security"): EndpointInfo[] {
    const { classes, interfaces } = this.policy.definition;
    const rows = classes[this.policy.classIndexes.get(className) ?? -1]?.[column] ?? [];
    return rows.flatMap(([name, served, riid]) =>
      riid < 0 ? [] : { name, riid, interface: interfaces[served]?.name ?? "" },
    );
  }

  private shapeOf(kind: EventKind, server: Subject, message: Uint8Array): MessageShape | undefined {
    if (kind === "execute") return undefined;
    const { definition } = this.policy;
    const row = message.length < headerSize ? undefined : definition.classes[server.classIndex];
    const method = row && methodsAt(definition, kind, row, riidOf(message))?.[midOf(message)];
    return method && shapeOf(definition, kind, method);
  }

  private targetOf(kind: EventKind, server: Subject | undefined, message: Uint8Array): Target | undefined {
    const { definition } = this.policy;
    const row = message.length < headerSize ? undefined : definition.classes[server?.classIndex ?? -1];
    return row && targetByIds(definition, kind, row, riidOf(message), midOf(message));
  }
}

/** A subject as a record shows it. */
export function party({ className, sid }: Party): Party {
  return { className, sid };
}
