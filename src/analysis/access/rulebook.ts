import { componentOf, poolOf } from "../../policy/endpoint-pool.js";
import type { Policy, Section } from "../../policy/ir.js";
import { classTables, type ClassTables } from "../../policy/tables.js";
import { type EventKind, executeMethod, serverSide } from "../../runtime/security/event.js";
import { SdkAssumption } from "../../runtime/security/sdk-assumption.js";
import type { Attributes } from "../../runtime/security/selectors.js";
import type { ClassRow } from "../../runtime/security/tables.js";
import { allTargets, type Target } from "../../runtime/security/targets.js";
import { groupBy } from "../../source/group-by.js";
import type { Endpoint } from "../../spec/endpoints.js";
import { both, Outcome, type Outcomes } from "./outcomes.js";
import { type Pattern, type Scope, ScopeIndex, scopesOf } from "./scopes.js";

/** A policy, indexed for questions about whole families of events. */
export class Rulebook {
  readonly policy: Policy;
  readonly scopes: readonly Scope[];
  readonly index: ScopeIndex;
  readonly sdk: SdkAssumption;
  #tables: ClassTables | undefined;
  #classes: ReadonlyMap<string, ClassRow> | undefined;
  readonly #targets = new Map<string, ReadonlyMap<string | undefined, readonly Target[]>>();

  constructor(policy: Policy) {
    this.policy = policy;
    this.scopes = scopesOf(policy.sections);
    this.index = new ScopeIndex(this.scopes, policy.sdk);
    this.sdk = SdkAssumption.of(policy.sdk);
  }

  get tables(): ClassTables {
    return (this.#tables ??= classTables(this.policy));
  }

  classRow(name: string | undefined): ClassRow | undefined {
    this.#classes ??= new Map(this.tables.classes.map((row) => [row.name, row]));
    return this.#classes.get(name ?? "");
  }

  /** The described targets of a class, by endpoint. Those of security queries are all under `undefined`. */
  targets(kind: EventKind, server: string): ReadonlyMap<string | undefined, readonly Target[]> {
    const key = `${kind} ${server}`;
    let targets = this.#targets.get(key);
    if (targets === undefined) {
      const row = this.classRow(server);
      targets = groupBy(row ? allTargets(this.tables, kind, row) : [], ({ names }) => names.endpoint);
      this.#targets.set(key, targets);
    }
    return targets;
  }

  /** The names that every event of a pattern has: an endpoint brings its interface and component with it. */
  namesOf({ event, selectors }: Pattern): Partial<Attributes> {
    if (event === "execute") return { method: executeMethod, ...selectors };
    const server = this.policy.classes.get(selectors[serverSide(event)] ?? "");
    if (server === undefined || selectors.endpoint === undefined) return selectors;
    const [endpoint] = poolOf(server.surface).narrow("endpoint", selectors.endpoint).endpoints;
    return { ...(endpoint && namesAt(server.name, endpoint)), ...selectors };
  }

  /** Of the scopes that match every event with these names. */
  outcomes(kind: EventKind, names: Partial<Attributes>): Outcomes {
    return this.index.covering(kind, names).reduce<Outcomes>((all, scope) => both(all, scope.outcomes), Outcome.none);
  }
}

export function namesAt(server: string, endpoint: Endpoint): Partial<Attributes> {
  return { endpoint: endpoint.name, interface: endpoint.interface.name, component: componentOf(server, endpoint) };
}

export function inSourceOrder(sections: readonly Section[]): Section[] {
  return sections.toSorted((a, b) => (a.body[0]?.site.index ?? 0) - (b.body[0]?.site.index ?? 0));
}
