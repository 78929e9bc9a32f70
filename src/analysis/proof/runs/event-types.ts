import type { Section } from "../../../policy/ir.js";
import { type EventKind, eventKinds, serverSide } from "../../../runtime/security/event.js";
import { type Target, targetByNames } from "../../../runtime/security/targets.js";
import { groupBy } from "../../../source/group-by.js";
import type { Method } from "../../../spec/model.js";
import { type Access, accessOf, routeOf } from "../../access/access.js";
import { Calls } from "../../access/calls.js";
import { inSourceOrder, type Rulebook } from "../../access/rulebook.js";
import { other } from "../../access/scopes.js";
import type { Cast, Role } from "./cast.js";

/** Events that the same bindings decide. They differ in their SIDs, their values, and which of the clients takes part. */
export interface EventType {
  readonly kind: EventKind;
  /** The one that serves, makes a security query, or is started. */
  readonly server: Role;
  /** Empty for a security query. */
  readonly clients: readonly Role[];
  /** A name that ends in `*` stands for any that nothing mentions. */
  readonly target: Target;
  /** Undefined when it has no message, or that one's layout is not known. */
  readonly method: Method | undefined;
  readonly access: Access;
}

export function clientSide(kind: EventKind): "src" | "dst" {
  return serverSide(kind) === "src" ? "dst" : "src";
}

export function sectionsOf({ scopes }: Access): Section[] {
  return inSourceOrder(scopes.flatMap(({ sections }) => sections));
}

/** Every event that some binding matches, told apart finely enough for the `others` too. */
export function eventTypesOf(rulebook: Rulebook, cast: Cast, others: readonly Rulebook[]): EventType[] {
  const calls = new Calls([rulebook, ...others]);
  const types: EventType[] = [];
  for (const kind of eventKinds) {
    for (const server of cast.roles) {
      const row = rulebook.classRow(server.className);
      const scopes = calls.scopesOf(kind, server.className).filter(({ event }) => event === kind);
      if (row === undefined || scopes.length === 0 || (kind === "security" && server === cast.kernel)) continue;
      const named = new Set(scopes.map(({ selectors }) => selectors[clientSide(kind)]));
      const clients = kind === "execute" ? cast.parentsOf(server) : cast.clientsOf(server);
      const groups: ReadonlyMap<string, readonly Role[]> =
        kind === "security"
          ? new Map([[other, []]])
          : groupBy(clients, (it) => (named.has(it.className) ? it.className : other));
      // A trace shows the first that works, so an opaque call does not come first with a name that it only borrows.
      const targets = [...calls.of(rulebook, kind, row)].flatMap(
        (it) => targetByNames(rulebook.tables, kind, row, it) ?? [],
      );
      for (const target of targets.sort((a, b) => rankOf(a) - rankOf(b))) {
        const method = methodOf(rulebook, kind, server, target);
        for (const [client, roles] of groups) {
          const access = accessOf(rulebook, routeOf(kind, client, server.className, target));
          if (access.scopes.length > 0) types.push({ kind, server, clients: roles, target, method, access });
        }
      }
    }
  }
  return types;
}

export function rankOf({ shape, names }: Target): number {
  return shape !== undefined ? 0 : names.method?.endsWith(other) === true ? 1 : 2;
}

export function methodOf(
  { policy }: Rulebook,
  kind: EventKind,
  { className }: Pick<Role, "className">,
  { shape, names, mid }: Target,
): Method | undefined {
  const surface = shape && policy.classes.get(className)?.surface;
  const endpoint = (kind === "security" ? surface?.security : surface?.endpoints)?.find(
    (it) => it.interface.name === names.interface,
  );
  return endpoint?.interface.methods?.[mid];
}
