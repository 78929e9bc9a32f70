import type { Section, Statement } from "../../policy/ir.js";
import { isPlainGrant } from "../../policy/statements.js";
import type { EventKind } from "../../runtime/security/event.js";
import { mayGrant, Outcome } from "../access/outcomes.js";
import { type Scope, ScopeIndex, scopesOf } from "../access/scopes.js";
import type { Names } from "./patterns.js";
import type { Subject } from "./subject.js";

/** Equal for two grants that leave the same audit records. */
export function signatureOf({ site: { object, profile } }: Statement): string {
  return `${object} ${profile ?? ""}`;
}

/** At some level, its profile records what is granted. */
export function isAudited({ events: { policy } }: Subject, { site }: Statement): boolean {
  const levels = policy.auditProfiles.get(site.profile ?? policy.auditDefault.profile) ?? [];
  return levels.some(({ conditions }) => conditions.some(({ granted }) => granted));
}

const alwaysRuns = ({ outcomes }: Scope): boolean => (outcomes & Outcome.none) === 0;

/** The solutions' policies without some of their rules. */
export class Rest {
  readonly #gone: ReadonlySet<Statement>;
  readonly #certain = new Map<Subject, { readonly scopes: readonly Scope[]; readonly index: ScopeIndex }>();

  constructor(gone: ReadonlySet<Statement>) {
    this.#gone = gone;
  }

  scopesOf({ events }: Subject): Scope[] {
    return this.#scopesIn(events.policy.sections);
  }

  /** The scopes that can grant an event with no help from another. */
  deciding(subject: Subject): Scope[] {
    return this.#certainIn(subject).scopes.filter((it) => alwaysRuns(it) && mayGrant(it.outcomes));
  }

  /** Some rule runs for every such event. With a signature, only a grant that has it counts. */
  hasRule(subject: Subject, event: EventKind, names: Names, signature?: string): boolean {
    const isAlike = ({ sections }: Scope): boolean =>
      sections.some(({ body }) => body.some((it) => isPlainGrant(it) && signatureOf(it) === signature));
    const { index } = this.#certainIn(subject);
    return index.covering(event, names).some(signature === undefined ? alwaysRuns : isAlike);
  }

  /** What a template gives cannot be relied on. */
  #certainIn(subject: Subject): { readonly scopes: readonly Scope[]; readonly index: ScopeIndex } {
    let certain = this.#certain.get(subject);
    if (certain === undefined) {
      const scopes = this.#scopesIn(subject.events.policy.sections.filter((it) => !subject.survey.templated.has(it)));
      this.#certain.set(subject, (certain = { scopes, index: new ScopeIndex(scopes) }));
    }
    return certain;
  }

  #scopesIn(sections: readonly Section[]): Scope[] {
    const left = sections.map((it) => ({ ...it, body: it.body.filter((rule) => !this.#gone.has(rule)) }));
    return scopesOf(left.filter(({ body }) => body.length > 0));
  }
}
