import type { Section, Selectors } from "../../policy/ir.js";
import { selectorTables } from "../../policy/tables.js";
import type { EventKind } from "../../runtime/security/event.js";
import { type Attributes, SelectorIndex, selectorKeys } from "../../runtime/security/selectors.js";
import type { SdkTable } from "../../runtime/security/tables.js";
import { groupBy } from "../../source/group-by.js";
import { both, Outcome, type Outcomes, outcomesOfBody } from "./outcomes.js";

/** Stands for any name that no selector gives. */
export const other = "*";

export interface Pattern {
  readonly event: EventKind;
  readonly selectors: Selectors;
}

/** All the sections that have the same selectors. However long a policy is, few scopes match one event. */
export interface Scope extends Pattern {
  /** In source order. */
  readonly sections: readonly [Section, ...Section[]];
  readonly outcomes: Outcomes;
  readonly readsMessage: boolean;
}

export interface ScopeMatch {
  readonly scope: Scope;
  readonly certain: boolean;
}

/** As the head of a binding would put it. Equal patterns give equal text. */
export function formatPattern({ event, selectors }: Pattern): string {
  let text: string = event;
  for (const key of selectorKeys) if (selectors[key] !== undefined) text += ` ${key}=${selectors[key]}`;
  return text;
}

export function scopesOf(sections: readonly Section[]): Scope[] {
  return [...groupBy(sections, formatPattern).values()].map((group) => ({
    event: group[0].event,
    selectors: group[0].selectors,
    sections: group,
    outcomes: group.reduce<Outcomes>((all, { body }) => both(all, outcomesOfBody(body)), Outcome.none),
    readsMessage: group.some(({ readsMessage }) => readsMessage),
  }));
}

/** The event that has these names, and otherwise only names that the policy does not mention. */
export function attributesOf(names: Partial<Attributes>): Attributes {
  const { src = other, dst = other, interface: served = other } = names;
  const { component = other, endpoint = other, method = other } = names;
  return { src, dst, interface: served, component, endpoint, method };
}

/** The module's own matching, over some scopes of a policy. */
export class ScopeIndex {
  readonly #scopes: readonly Scope[];
  readonly #sdk: SdkTable | undefined;
  readonly #projections = new Map<string, ScopeIndex>();
  #index: SelectorIndex | undefined;

  /** `sdk` matters only to events that leave a name undecided. */
  constructor(scopes: readonly Scope[], sdk?: SdkTable) {
    this.#sdk = sdk;
    this.#scopes = scopes;
  }

  match(kind: EventKind, attributes: Attributes): ScopeMatch[] {
    if (this.#scopes.length === 0) return [];
    this.#index ??= new SelectorIndex({ ...selectorTables(this.#scopes), sdk: this.#sdk });
    return this.#index.match(kind, attributes).flatMap(({ section, certain }) => {
      const scope = this.#scopes[section];
      return scope === undefined ? [] : { scope, certain };
    });
  }

  /** The scopes that match every event with these names. */
  covering(kind: EventKind, names: Partial<Attributes>): Scope[] {
    return this.match(kind, attributesOf(names)).map(({ scope }) => scope);
  }

  /** False only if no scope matches any event with these names. It takes no longer than `covering`. */
  mayOverlap(kind: EventKind, names: Partial<Attributes>): boolean {
    const keys = selectorKeys.filter((key) => names[key] !== undefined);
    let projection = this.#projections.get(keys.join());
    if (projection === undefined) {
      const projected = this.#scopes.map((scope) => ({
        ...scope,
        selectors: Object.fromEntries(keys.map((key) => [key, scope.selectors[key]])),
      }));
      const distinct = [...groupBy(projected, formatPattern).values()].map(([first]) => first);
      this.#projections.set(keys.join(), (projection = new ScopeIndex(distinct)));
    }
    return projection.covering(kind, names).length > 0;
  }
}
