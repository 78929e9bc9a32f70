import type { Policy, Section } from "../../policy/ir.js";
import { Interned } from "../../policy/message-tables.js";
import type { EventKind, EventNames } from "../../runtime/security/event.js";
import { type Target, targetByNames } from "../../runtime/security/targets.js";
import { isSdkName } from "../../spec/opaque.js";
import { type Access, accessOf, routeOf } from "../access/access.js";
import { type Calls, formatCall } from "../access/calls.js";
import { Outcome } from "../access/outcomes.js";
import { inSourceOrder, Rulebook } from "../access/rulebook.js";
import { formatPattern, other, type Scope } from "../access/scopes.js";
import type { Condition } from "./conditions.js";
import { Fingerprints, poolSizeOf, ruleCallsIn } from "./fingerprints.js";

/** Stands for the SDK's classes that an open policy has without naming them. */
export const unnamedClass = "kl.*";

const absent: Access = { outcomes: Outcome.deny, scopes: [], needsMessage: false };

/** One of the two policies of a comparison. */
export class Side extends Rulebook {
  readonly prints: Fingerprints;
  readonly #table: Interned<string>;

  /** `mayHave` are opaque classes that an open policy has, though it does not mention them. */
  constructor(policy: Policy, table: Interned<string>, mayHave: readonly string[]) {
    const assumed = policy.isOpen ? mayHave.filter((name) => !policy.classes.has(name)) : [];
    const servers = [...policy.sdk.servers, ...assumed.filter(isSdkName).map((name) => [name] as const)];
    const classes = new Map(policy.classes);
    for (const name of assumed) {
      const surface = { endpoints: [], security: [], opaqueParts: [{ prefix: "", name }] };
      classes.set(name, { name, surface, opaque: true, span: undefined });
    }
    super({ ...policy, classes, sdk: { ...policy.sdk, servers } });
    this.prints = new Fingerprints(policy, table);
    this.#table = table;
  }

  /** With no pool larger than the other side's. A rule that passes there passes here, and has the same effect. */
  withinPoolsOf({ policy: { objects: others } }: Side): Side {
    const objects = [...this.policy.objects].map(([name, object]) => {
      const [{ runtime }, poolSize = Infinity] = [object, poolSizeOf(others.get(name))];
      if (runtime === undefined || poolSize >= (poolSizeOf(object) ?? 0)) return [name, object] as const;
      return [
        name,
        { ...object, runtime: { ...runtime, config: { ...(runtime.config as object), poolSize } } },
      ] as const;
    });
    return new Side({ ...this.policy, objects: new Map(objects) }, this.#table, []);
  }

  get classNames(): string[] {
    return [...this.policy.classes.keys()];
  }

  /** Equal for two classes that have the same targets under the same names. */
  surfaceOf(name: string): string {
    const { endpoints = [], security = [], opaquePrefixes } = this.classRow(name) ?? { opaquePrefixes: "absent" };
    const described = [endpoints, security].map((rows) =>
      rows.map(([endpoint, served, , component]) => {
        const { name: interfaceName, methods } = this.tables.interfaces[served] ?? {};
        return [endpoint, component, interfaceName, methods?.map((method) => [method[0], method.length])];
      }),
    );
    const assumed = this.tables.sdk?.servers.find(([server]) => server === name)?.toSorted();
    return JSON.stringify([described, opaquePrefixes, assumed]);
  }

  scopePrintOf(scope: Scope): string {
    return `${formatPattern(scope)} ${this.prints.ofBody(scope.sections.flatMap(({ body }) => body))}`;
  }

  /** The sections whose order can matter. */
  statefulSections(): Section[] {
    return this.policy.sections.filter(({ body }) => body.some((statement) => ruleCallsIn(statement).length > 0));
  }

  target(kind: EventKind, server: string, given: EventNames): Target | undefined {
    const row = this.classRow(server);
    if (row === undefined) return undefined;
    // Only the other policy may take the class to serve a name. To this one, it is an endpoint like any other.
    const [served, component] = [given.interface, given.component].map((name) =>
      this.sdk.mayServe(server, name) ? name : other,
    );
    return targetByNames(this.tables, kind, row, { ...given, interface: served, component });
  }

  access(kind: EventKind, client: string, server: string, target: Target | undefined): Access {
    return target && this.classRow(client) ? accessOf(this, routeOf(kind, client, server, target)) : absent;
  }

  condition({ outcomes, scopes, needsMessage }: Access): Condition {
    const sections = inSourceOrder(scopes.flatMap((scope) => scope.sections));
    return { policy: this.policy, prints: this.prints, sections, outcomes, needsMessage };
  }
}

export function sidesOf(old: Policy, now: Policy, unnamed = unnamedClass): [Side, Side] {
  const table = new Interned<string>();
  // An open policy has an opaque class whether or not it still mentions it.
  const opaque = [...old.classes.values()].flatMap((it) => (it.opaque ? it.name : []));
  return [new Side(old, table, [unnamed]), new Side(now, table, [...opaque, unnamed])];
}

/** The calls of a server in any of the sides, by their labels. It stops once it has more than `most`. */
export function callsInEither(
  all: Calls,
  sides: readonly Side[],
  kind: EventKind,
  server: string,
  most: number,
): Map<string, EventNames> {
  const calls = new Map<string, EventNames>();
  for (const side of sides) {
    const row = side.classRow(server);
    for (const given of row ? all.of(side, kind, row) : []) {
      const label = formatCall(given);
      // A described method and an opaque one can have one label, and are still two calls.
      const isTaken = calls.has(label) && JSON.stringify(calls.get(label)) !== JSON.stringify(given);
      if (calls.set(isTaken ? `${label} (by name)` : label, given).size > most) return calls;
    }
  }
  return calls;
}
