import type { EventKind, EventNames } from "../../runtime/security/event.js";
import { serverSide } from "../../runtime/security/event.js";
import { type SelectorKey, selectorKeys } from "../../runtime/security/selectors.js";
import { type Target, targetByNames } from "../../runtime/security/targets.js";
import { groupBy } from "../../source/group-by.js";
import { remembered } from "../../source/remembered.js";
import { accessOf, routeOf } from "../access/access.js";
import { Calls } from "../access/calls.js";
import { mayGrant, verdictOf } from "../access/outcomes.js";
import type { Scope } from "../access/scopes.js";
import type { Role } from "../proof/runs/cast.js";
import { clientSide, type EventType, methodOf } from "../proof/runs/event-types.js";
import type { Runs } from "../proof/runs/runs.js";

export interface Neighbour {
  /** It has one client. */
  readonly type: EventType;
  /** The selector that keeps it out of the scope. */
  readonly key: SelectorKey | "event";
}

/** For each selector: the neighbours that are kept, and the events that are looked at. */
const [maxKept, maxTried] = [3, 400];

/** Events that miss a scope by one selector, and so would show if that selector were lost. */
export class Neighbours {
  readonly #runs: Runs;
  readonly #roles: readonly Role[];
  readonly #calls: Calls;
  readonly #targets = new Map<string, readonly Target[]>();
  readonly #indexes = new Map<string, ReadonlyMap<string | undefined, readonly Target[]>>();

  /** `roles` are those that a test can name. */
  constructor(runs: Runs, roles: readonly Role[]) {
    this.#runs = runs;
    this.#roles = roles;
    this.#calls = new Calls([runs.rulebook]);
  }

  /** Of an event that the scope grants, some that are never granted. Of one that it denies, some that always are. */
  of(scope: Scope, base: EventType, client: Role, isGranted: boolean): Neighbour[] {
    const isWanted = ({ access }: EventType): boolean =>
      !access.scopes.includes(scope) &&
      (isGranted ? !mayGrant(access.outcomes) : verdictOf(access.outcomes) === "always");
    const found: Neighbour[] = [];
    for (const key of selectorKeys.filter((it) => scope.selectors[it] !== undefined)) {
      const seen = new Set<string | undefined>([scope.selectors[key]]);
      let tried = 0;
      for (const type of this.#without(key, scope, base, client)) {
        const name =
          key === "src" || key === "dst"
            ? (key === serverSide(base.kind) ? type.server : type.clients[0])?.className
            : type.target.names[key];
        if (!seen.has(name) && isWanted(type) && seen.add(name).size > 0) found.push({ type, key });
        if (seen.size > maxKept || ++tried > maxTried) break;
      }
    }
    if (base.kind !== "response" || !base.method?.error.parameters[0]) return found;
    const row = this.#runs.rulebook.classRow(base.server.className);
    const target = row && targetByNames(this.#runs.rulebook.tables, "error", row, base.target.names);
    const error = target && this.#typeOf("error", base.server, client, target);
    return error && isWanted(error) ? [...found, { type: error, key: "event" }] : found;
  }

  /** The events that have the scope's other selectors, those most like the base first. */
  *#without(key: SelectorKey, { event, selectors }: Scope, base: EventType, client: Role): Generator<EventType> {
    const rolesAt = (side: "src" | "dst", own: Role): readonly Role[] =>
      side === key
        ? this.#roles.filter((it) => it !== own)
        : selectors[side]
          ? [own]
          : [own, ...this.#roles.filter((it) => it !== own)];
    const clients = event === "security" ? [client] : rolesAt(clientSide(event), client);
    const keys = (["interface", "component", "endpoint", "method"] as const).filter(
      (it) => event !== "execute" || it !== "method",
    );
    const fixed = keys.filter((it) => it !== key && selectors[it] !== undefined);
    const { interface: served, component, endpoint, method } = base.target.names;
    const unlikeness = ({ names }: Target): number =>
      Number(names.interface !== served) +
      Number(names.component !== component) +
      Number(names.endpoint !== endpoint) +
      Number(event !== "execute" && names.method !== method);
    for (const server of rolesAt(serverSide(event), base.server)) {
      const fewest = fixed
        .map((it) => this.#targetsWith(event, server, it, selectors[it]))
        .reduce((a, b) => (b.length < a.length ? b : a), this.#targetsOf(event, server));
      const alike = event === "execute" ? fewest : this.#targetsWith(event, server, "method", method);
      // The reader mostly stops within the first few, so they are not sorted.
      for (let distance = 0; distance <= keys.length; distance++) {
        for (const target of distance === 0 ? alike : fewest) {
          if (unlikeness(target) !== distance || fixed.some((it) => target.names[it] !== selectors[it])) continue;
          for (const role of clients) yield this.#typeOf(event, server, role, target);
        }
      }
    }
  }

  #targetsWith(kind: EventKind, server: Role, key: keyof EventNames, name: string | undefined): readonly Target[] {
    const index = remembered(this.#indexes, `${kind} ${server.className} ${key}`, () =>
      groupBy(this.#targetsOf(kind, server), ({ names }) => names[key]),
    );
    return index.get(name) ?? [];
  }

  #typeOf(kind: EventKind, server: Role, client: Role, target: Target): EventType {
    const { rulebook } = this.#runs;
    const access = accessOf(rulebook, routeOf(kind, client.className, server.className, target));
    return { kind, server, clients: [client], target, method: methodOf(rulebook, kind, server, target), access };
  }

  #targetsOf(kind: EventKind, { className }: Role): readonly Target[] {
    const { rulebook } = this.#runs;
    const [row, key] = [rulebook.classRow(className), `${kind} ${className}`];
    const list = (): Target[] =>
      row
        ? [...this.#calls.of(rulebook, kind, row)].flatMap((it) => targetByNames(rulebook.tables, kind, row, it) ?? [])
        : [];
    return remembered(this.#targets, key, list);
  }
}
