import type { Init } from "../../../init/model.js";
import type { TaskLifeCycle } from "../../../kernel/options.js";
import type { Policy } from "../../../policy/ir.js";
import { einitClass, kernelClass } from "../../../runtime/security/event.js";
import { isSdkName } from "../../../spec/opaque.js";
import { cellsOf } from "../symbolic/models/per-sid.js";
import type { Store } from "../symbolic/store.js";
import { and, equal, is, isOneOf, join, not, or } from "../terms/logic.js";
import type { Symbols } from "../terms/symbols.js";
import type { Bool, Family, Int, Leaf } from "../terms/term.js";

/** What a process can be: any process of a class or, as deployed, one task. */
export interface Role {
  /** What the cell of such a process holds. */
  readonly number: number;
  readonly name: string;
  readonly className: string;
  /** As deployed: 1 once it has been started, and for one that can start again only until it ends. */
  readonly started: Family | undefined;
  readonly lifeCycle: TaskLifeCycle | undefined;
}

/** The processes that runs can have, and who may start and call whom. */
export class Cast {
  /** The solution's own come first, so that traces prefer them. */
  readonly roles: readonly Role[];
  readonly kernel: Role;
  readonly einit: Role;
  /** Each SID's role. It is 0 before a start and for the kernel, and `ended` for good once the process is gone. */
  readonly cells: Family;
  readonly ended: number;
  readonly kernelSid: Leaf;
  readonly #channels: ReadonlyMap<string, ReadonlySet<string>> | undefined;

  /** With an init description, runs keep to its tasks and channels. */
  constructor(
    { classes }: Policy,
    symbols: Symbols,
    init: Init | undefined,
    lifeCycles?: ReadonlyMap<string, TaskLifeCycle>,
  ) {
    const all = init?.tasks ?? [...classes.keys()].map((name) => ({ name, className: name }));
    const others = all.filter(
      ({ className }) => classes.has(className) && className !== kernelClass && className !== einitClass,
    );
    const roleOf = ({ name, className }: Pick<Role, "name" | "className">, index: number): Role => {
      const started = init && { ...cellsOf(`started ${index}`, 0, 1), isPerSid: false };
      return { number: index + 1, name, className, started, lifeCycle: init && lifeCycles?.get(name) };
    };
    this.einit = roleOf({ name: einitClass, className: einitClass }, others.length);
    this.kernel = roleOf({ name: kernelClass, className: kernelClass }, others.length + 1);
    const ordered = others.toSorted((a, b) => Number(isSdkName(a.className)) - Number(isSdkName(b.className)));
    this.roles = [...ordered.map(roleOf), this.einit, this.kernel];
    this.ended = this.roles.length + 1;
    this.cells = cellsOf("(role)", 0, this.ended);
    this.kernelSid = symbols.entity(0);
    this.#channels =
      init && new Map(init.tasks.map((it) => [it.name, new Set(it.connections.map(({ target }) => target))]));
  }

  get isDeployed(): boolean {
    return this.#channels !== undefined;
  }

  ofClass(className: string): Role[] {
    return this.roles.filter((role) => role.className === className);
  }

  parentsOf(child: Role): readonly Role[] {
    // The usual parents are first, since they need the fewest starts before them.
    if (!this.isDeployed) return [this.kernel, this.einit, ...this.roles.slice(0, -2)];
    if (child.lifeCycle?.onDemand === true) return this.roles.slice(0, -2).filter((role) => role !== child);
    return [child === this.kernel || child === this.einit ? this.kernel : this.einit];
  }

  clientsOf(server: Role): readonly Role[] {
    const channels = this.#channels;
    if (channels === undefined) return this.roles;
    return this.roles.filter((it) =>
      server === this.kernel ? it !== server : channels.get(it.name)?.has(server.name),
    );
  }

  /** That a SID is a process with one of these roles. */
  has(store: Store, sid: Int, roles: readonly Role[]): Bool {
    const isKernel = equal(sid, this.kernelSid);
    const numbers = roles.flatMap((role) => (role === this.kernel ? [] : role.number));
    return or(
      roles.includes(this.kernel) && isKernel,
      and(not(isKernel), isOneOf(store.read(this.cells, [sid]), numbers)),
    );
  }

  /** The same, with what follows from it as deployed. A search that is told of that ends far sooner. */
  takesPart(store: Store, sid: Int, roles: readonly Role[]): Bool {
    if (!this.isDeployed) return this.has(store, sid, roles);
    const cases = roles.map((role) =>
      and(this.has(store, sid, [role]), role === this.kernel || hasStarted(store, role)),
    );
    return join("or", cases);
  }
}

export function hasStarted(store: Store, { started }: Role): Bool {
  return started !== undefined && is(store.read(started), 1);
}
