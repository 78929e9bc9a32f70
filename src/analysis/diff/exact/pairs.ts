import { eventKinds, type EventKind } from "../../../runtime/security/event.js";
import type { Target } from "../../../runtime/security/targets.js";
import { groupBy } from "../../../source/group-by.js";
import type { Method } from "../../../spec/model.js";
import type { Access } from "../../access/access.js";
import { Calls } from "../../access/calls.js";
import type { Cast, Role } from "../../proof/runs/cast.js";
import { clientSide, type EventType, methodOf } from "../../proof/runs/event-types.js";
import { Budget } from "../../proof/solver/budget.js";
import { type Judgement, judgeOf } from "../judgement.js";
import { callsInEither, type Side } from "../side.js";

/** Events of the new version that each of the two policies decides by the same bindings. */
export interface Pair {
  readonly type: EventType;
  readonly label: string;
  /** Undefined where the old version has no such method or class. */
  readonly old: { readonly target: Target; readonly method: Method | undefined } | undefined;
  readonly before: Access;
  /** What the text of the rules shows. Undefined when they are the same. */
  readonly judgement: Judgement | undefined;
}

const maxPairs = 300_000;

/** Throws `LimitReached`. */
export function pairsOf(old: Side, now: Side, cast: Cast): Pair[] {
  const calls = new Calls([old, now]);
  const judge = judgeOf(old, now);
  const budget = new Budget(maxPairs, "the two versions have too many kinds of event");

  function clientGroups(kind: EventKind, server: Role): (readonly Role[])[] {
    if (kind === "security") return server === cast.kernel ? [] : [[]];
    const scopes = calls.scopesOf(kind, server.className).filter(({ event }) => event === kind);
    const named = new Set(scopes.map(({ selectors }) => selectors[clientSide(kind)]));
    const keyOf = ({ className }: Role): string => (named.has(className) || !old.classRow(className) ? className : "");
    return [...groupBy(cast.roles, keyOf).values()];
  }

  return eventKinds.flatMap((kind) =>
    cast.roles.flatMap((server) => {
      const { className } = server;
      const groups = clientGroups(kind, server);
      return [...callsInEither(calls, [now, old], kind, className, maxPairs)].flatMap(([label, given]) => {
        const [oldTarget, target] = [old.target(kind, className, given), now.target(kind, className, given)];
        if (target === undefined) return [];
        const method = methodOf(now, kind, server, target);
        const served = oldTarget && { target: oldTarget, method: methodOf(old, kind, server, oldTarget) };
        return groups.map((clients): Pair => {
          budget.spend();
          const client = clients[0]?.className ?? className;
          const [before, access] = [
            old.access(kind, client, className, oldTarget),
            now.access(kind, client, className, target),
          ];
          const type = { kind, server, clients, target, method, access };
          return { type, label, old: old.classRow(client) && served, before, judgement: judge(before, access) };
        });
      });
    }),
  );
}
