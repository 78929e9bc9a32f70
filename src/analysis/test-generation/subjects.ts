import { groupBy } from "../../source/group-by.js";
import type { Scope } from "../access/scopes.js";
import type { Role } from "../proof/runs/cast.js";
import type { EventType } from "../proof/runs/event-types.js";
import type { Runs } from "../proof/runs/runs.js";
import { LimitReached } from "../proof/solver/budget.js";

/** Of the events with no description that the same bindings decide, so many are enough. */
const maxAlike = 2;
/** With more kinds of event than the first, that holds for described ones too. The second is the most that get cases. */
const [maxEach, maxTypes] = [2000, 20_000];

/** The classes that a test can name. */
export function rolesOf({ cast, rulebook }: Runs): Role[] {
  return cast.roles.filter(({ className }) => rulebook.policy.classes.get(className)?.span !== undefined);
}

/** The kinds of event that get cases, each with the clients that a test can give it, the most likely first. */
export function typesToTest(runs: Runs): EventType[] {
  const { kernel, einit } = runs.cast;
  const roles = new Set(rolesOf(runs));
  const numbers = new Map<Scope, number>(runs.rulebook.scopes.map((scope, at) => [scope, at]));
  const types = runs.types.flatMap((type) => {
    const { kind, server } = type;
    const oddness = (role: Role): number =>
      kind === "execute"
        ? Number(role !== (server === einit || server === kernel ? kernel : einit))
        : Number(role === server) + 2 * Number(role === kernel);
    const clients = type.clients.filter((it) => roles.has(it) || (kind === "execute" && it === kernel));
    if (!roles.has(server) || (clients.length === 0 && kind !== "security")) return [];
    return { ...type, clients: kind === "security" ? [server] : clients.sort((a, b) => oddness(a) - oddness(b)) };
  });
  const isDescribed = ({ kind, method }: EventType): boolean =>
    kind === "execute" || (method !== undefined && (kind !== "error" || method.error.parameters.length > 0));
  const getsOwnCase = (type: EventType): boolean => types.length <= maxEach && isDescribed(type);
  const alike = groupBy(types, ({ access }) => access.scopes.map((it) => numbers.get(it)).join());
  const kept = [...alike.values()].flatMap((same) => {
    const [described, rest] = [same.filter(getsOwnCase), same.filter((it) => !getsOwnCase(it))];
    // The first and the last are the least alike.
    return [...described, ...(rest.length > maxAlike ? [...rest.slice(0, 1), ...rest.slice(-1)] : rest)];
  });
  if (kept.length > maxTypes) throw new LimitReached(`its bindings tell more than ${maxTypes} kinds of event apart`);
  return kept;
}
