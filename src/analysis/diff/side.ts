import type { Policy, Section } from "../../policy/ir.js";
import type { Interned } from "../../policy/message-tables.js";
import type { EventKind, EventNames } from "../../runtime/security/event.js";
import type { ClassRow } from "../../runtime/security/tables.js";
import { type Target, targetByNames } from "../../runtime/security/targets.js";
import { isSdkName } from "../../spec/opaque.js";
import { type Access, accessOf, routeOf } from "../access/access.js";
import { Outcome } from "../access/outcomes.js";
import { inSourceOrder, Rulebook } from "../access/rulebook.js";
import { formatPattern, other, type Scope } from "../access/scopes.js";
import type { Condition } from "./conditions.js";
import { Fingerprints, ruleCallsIn } from "./fingerprints.js";

/** Stands for the SDK's classes that an open policy has without naming them. */
const unnamedClass = "kl.*";

const absent: Access = { outcomes: Outcome.deny, scopes: [], needsMessage: false };

/** One of the two policies of a comparison. */
export class Side extends Rulebook {
  readonly prints: Fingerprints;
  /** Opaque classes that it does not mention, and yet may have. */
  readonly #assumed: ReadonlyMap<string, ClassRow>;

  constructor(policy: Policy, table: Interned<string>, mayHave: readonly string[]) {
    const assumed = policy.isOpen ? [...mayHave, unnamedClass].filter((name) => !policy.classes.has(name)) : [];
    const servers = [...policy.sdk.servers, ...assumed.filter(isSdkName).map((name) => [name] as const)];
    super({ ...policy, sdk: { ...policy.sdk, servers } });
    this.prints = new Fingerprints(policy, table);
    this.#assumed = new Map(assumed.map((name) => [name, { name, opaquePrefixes: [""] }]));
  }

  get classNames(): string[] {
    return [...this.policy.classes.keys(), ...this.#assumed.keys()];
  }

  override classRow(name: string): ClassRow | undefined {
    return super.classRow(name) ?? this.#assumed.get(name);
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
