import type { Policy } from "../../policy/ir.js";
import { type EventKind, eventKinds, type EventNames, serverSide } from "../../runtime/security/event.js";
import { groupBy } from "../../source/group-by.js";
import type { Access } from "../access/access.js";
import { Calls } from "../access/calls.js";
import { type Scope, ScopeIndex } from "../access/scopes.js";
import type { Trace } from "../proof/traces/replay.js";
import { type Judgement, judgeOf } from "./judgement.js";
import type { Recasting } from "./programs.js";
import { callsInEither, type Side, sidesOf } from "./side.js";

/** One change, for each of the clients and each of the methods. */
export interface AccessChange extends Judgement {
  readonly event: EventKind;
  /** For `execute`, the class that is started; for `security`, the class that asks. */
  readonly server: string;
  readonly clients: readonly string[];
  readonly methods: readonly string[];
  readonly isEveryClient: boolean;
  readonly isEveryMethod: boolean;
  /** A run of the new version whose last event the old one denies. */
  readonly example?: Trace;
  /** It holds for a program against what that could do as another class. */
  readonly recasting?: Recasting;
}

/** The most accesses that are looked at, of those that the changed bindings and classes touch. */
export const maxAccesses = 2_000_000;

/** What the text of the rules shows: only `narrower` is sure. Undefined when there are more than `maxAccesses` to look at. */
export function compareAccesses(old: Policy, now: Policy): AccessChange[] | undefined {
  const comparer = new Comparer(old, now);
  const changes = eventKinds.flatMap((kind) => comparer.classes.flatMap((server) => comparer.compare(kind, server)));
  return comparer.isOverLimit ? undefined : changes;
}

class Comparer {
  readonly classes: readonly string[];
  readonly #old: Side;
  readonly #now: Side;
  readonly #calls: Calls;
  /** No access differs unless it has one of these classes in it, or one of these scopes matches it. */
  readonly #changedClasses: ReadonlySet<string>;
  readonly #changedScopes: ScopeIndex;
  readonly #judge: (before: Access, after: Access) => Judgement | undefined;
  #count = 0;

  constructor(oldPolicy: Policy, newPolicy: Policy) {
    const [old, now] = sidesOf(oldPolicy, newPolicy);
    [this.#old, this.#now, this.#calls] = [old, now, new Calls([old, now])];
    this.classes = [...new Set([...now.classNames, ...old.classNames])];
    this.#changedClasses = new Set(this.classes.filter((name) => old.surfaceOf(name) !== now.surfaceOf(name)));
    this.#changedScopes = new ScopeIndex(changedScopes(old, now));
    this.#judge = judgeOf(old, now);
  }

  get isOverLimit(): boolean {
    return this.#count > maxAccesses;
  }

  compare(event: EventKind, server: string): AccessChange[] {
    const [old, now] = [this.#old, this.#now];
    const groups = this.isOverLimit ? [] : this.#clientGroups(event, server);
    const calls =
      groups.length > 0
        ? callsInEither(this.#calls, [now, old], event, server, maxAccesses)
        : new Map<string, EventNames>();
    const found: { judgement: Judgement; clients: string[]; method: string }[] = [];
    for (const [method, given] of calls) {
      if ((this.#count += groups.length) > maxAccesses) return [];
      const [before, after] = [old.target(event, server, given), now.target(event, server, given)];
      const judge = ([client]: readonly [string, ...string[]]): Judgement | undefined =>
        this.#judge(old.access(event, client, server, before), now.access(event, client, server, after));
      for (const [judgement, same] of groupBy(groups, judge))
        if (judgement) found.push({ judgement, clients: same.flat(), method });
    }
    return [...groupBy(found, ({ judgement }) => judgement)].flatMap(([judgement, rows]) =>
      [...groupBy(rows, ({ clients }) => clients.join()).values()].map((same) => ({
        event,
        server,
        clients: event === "security" ? [] : same[0].clients.sort(),
        methods: event === "execute" ? [] : same.map(({ method }) => method),
        isEveryClient: same[0].clients.length === this.classes.length,
        isEveryMethod: same.length === calls.size,
        ...judgement,
      })),
    );
  }

  /** The clients whose access may differ. Those that no binding tells apart are one group. */
  #clientGroups(kind: EventKind, server: string): [string, ...string[]][] {
    const [serverKey, clientKey] = serverSide(kind) === "src" ? (["src", "dst"] as const) : (["dst", "src"] as const);
    const isChanged = this.#changedClasses.has(server);
    const isTouched = isChanged || this.#changedScopes.mayOverlap(kind, { [serverKey]: server });
    if (kind === "security") return isTouched ? [[server]] : [];
    if (!isTouched) return [...this.#changedClasses].filter((name) => !this.#isInBoth(name)).map((name) => [name]);
    const named = new Set(this.#calls.scopesOf(kind, server).map((it) => it.event === kind && it.selectors[clientKey]));
    const groups = groupBy(this.classes, (name) => (named.has(name) || !this.#isInBoth(name) ? name : ""));
    return [...groups.values()].filter(
      ([name]) =>
        isChanged ||
        !this.#isInBoth(name) ||
        this.#changedScopes.mayOverlap(kind, { [serverKey]: server, [clientKey]: name }),
    );
  }

  #isInBoth(name: string): boolean {
    return this.#old.classRow(name) !== undefined && this.#now.classRow(name) !== undefined;
  }
}

function changedScopes(old: Side, now: Side): Scope[] {
  const orderOf = (side: Side): string =>
    side
      .statefulSections()
      .map((it) => side.prints.ofSection(it))
      .join();
  const isReordered = orderOf(old) !== orderOf(now);
  const changedIn = (side: Side, other: Side): Scope[] => {
    const kept = new Set(other.scopes.map((scope) => other.scopePrintOf(scope)));
    const moved = new Set(isReordered ? side.statefulSections() : []);
    return side.scopes.filter(
      (scope) => !kept.has(side.scopePrintOf(scope)) || scope.sections.some((it) => moved.has(it)),
    );
  };
  return [...changedIn(old, now), ...changedIn(now, old)];
}
