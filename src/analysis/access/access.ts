import type { EventKind } from "../../runtime/security/event.js";
import type { Target } from "../../runtime/security/targets.js";
import { both, Outcome, type Outcomes, tentatively } from "./outcomes.js";
import type { Rulebook } from "./rulebook.js";
import { attributesOf, other, type Scope, type ScopeMatch } from "./scopes.js";

/** How the module may decide all the events between two classes that are about one target. */
export interface Access {
  readonly outcomes: Outcomes;
  readonly scopes: readonly Scope[];
  /** A binding reads the message, and these events go by name: one that comes without a message is denied. */
  readonly needsMessage: boolean;
}

export interface Route {
  readonly kind: EventKind;
  readonly src: string;
  readonly dst: string | undefined;
  readonly target: Target;
}

/** The client is the class that does not serve: the one that starts a process, or that asks or is answered. */
export function routeOf(kind: EventKind, client: string, server: string, target: Target): Route {
  if (kind === "security") return { kind, src: server, dst: undefined, target };
  const isAnswer = kind === "response" || kind === "error";
  return { kind, src: isAnswer ? server : client, dst: isAnswer ? client : server, target };
}

/** For the events that give all their names. */
export function accessOf({ index }: Rulebook, route: Route): Access {
  const { kind, src, dst, target } = route;
  return fromMatches(route, index.match(kind, attributesOf({ src, dst, ...target.names })));
}

/** Also for the events on an opaque endpoint that do not say which interface or component it has. */
export function looseAccessOf(rulebook: Rulebook, route: Route): Access {
  const { kind, src, dst, target } = route;
  const named = accessOf(rulebook, route);
  const unnamed = (["interface", "component"] as const).filter((key) => target.names[key] === other);
  if (unnamed.length === 0) return named;
  const attributes = { ...attributesOf({ src, dst, ...target.names }) };
  for (const key of unnamed) attributes[key] = undefined;
  const loose = fromMatches(route, rulebook.index.match(kind, attributes));
  const outcomes = named.outcomes | loose.outcomes;
  return outcomes === named.outcomes ? named : { ...loose, outcomes };
}

function fromMatches({ kind, target }: Route, matches: readonly ScopeMatch[]): Access {
  const hasMessage = target.shape !== undefined || kind === "execute";
  const needsMessage = matches.some(({ scope, certain }) => scope.readsMessage && !(certain && hasMessage));
  const outcomes = matches.reduce<Outcomes>(
    (all, { scope, certain }) => both(all, certain ? scope.outcomes : tentatively(scope.outcomes)),
    Outcome.none | (needsMessage ? Outcome.deny : 0),
  );
  return { outcomes, scopes: matches.map(({ scope }) => scope), needsMessage };
}
