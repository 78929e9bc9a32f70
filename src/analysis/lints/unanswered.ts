import { groupBy } from "../../source/group-by.js";
import { remembered } from "../../source/remembered.js";
import type { Endpoint } from "../../spec/endpoints.js";
import { mayGrant, Outcome } from "../access/outcomes.js";
import { namesAt } from "../access/rulebook.js";
import { other, type Scope } from "../access/scopes.js";
import type { Facts } from "./facts.js";
import { methodsAt, type Names, partiesOf, type Search } from "./search.js";

export function reversed(names: Names): Names {
  return { ...names, src: names.dst, dst: names.src };
}

/** Some rule may grant the response to each request with these names, and none always denies it. */
export function isAnswered(facts: Facts, request: Names, kind: "response" | "error" = "response"): boolean {
  const answer = reversed(request);
  return mayGrant(facts.outcomes(kind, answer)) && !facts.denying.mayOverlap(kind, answer);
}

function requestOf({ event, selectors }: Scope): Names {
  return event === "response" ? reversed(selectors) : selectors;
}

/** Those of the scopes that name a client, and apply to its calls of a server. */
function ownParties(src: string, dst: string): string[] {
  return [partiesOf({ src, dst }), partiesOf({ src })];
}

/** Tests each item once, and only when some reader has come that far. */
function lazyFilter<T>(items: readonly T[], isKept: (item: T) => boolean): Iterable<T> {
  const kept: T[] = [];
  let tested = 0;
  return {
    *[Symbol.iterator]() {
      yield* kept;
      for (let item = items[tested]; item !== undefined; item = items[tested]) {
        tested++;
        if (!isKept(item)) continue;
        kept.push(item);
        yield item;
      }
    },
  };
}

/**
 * Finds the described methods whose response is always denied. To try each for each client would take the product of
 * their numbers, so only these are tried: the ones refused to a client that no binding names, and the ones that a
 * denial for this very client covers.
 */
export class Unanswered {
  readonly #facts: Facts;
  readonly #search: Search;
  /** The scopes that bear on the answer, by the client and server that they name. */
  readonly #byParties: ReadonlyMap<string, readonly Scope[]>;
  /** The same number for the parties whose scopes differ in nothing but the client. */
  readonly #treatments = new Map<string, number>();
  readonly #treatmentIds = new Map<string, number>();
  readonly #namedEndpoints: ReadonlySet<string | undefined>;
  readonly #found = new Map<string, Names[]>();
  readonly #suspects = new Map<string, Iterable<Endpoint>>();
  readonly #refused = new Map<string, ReadonlySet<string>>();

  constructor(facts: Facts, search: Search) {
    const scopes = facts.scopes.filter(
      ({ event, outcomes }) => event === "response" || (event === "request" && outcomes === Outcome.deny),
    );
    this.#facts = facts;
    this.#search = search;
    this.#byParties = groupBy(scopes, (scope) => partiesOf(requestOf(scope)));
    for (const [parties, own] of this.#byParties) {
      const patterns = own.map((it) => JSON.stringify([it.event, it.outcomes, { ...requestOf(it), src: other }]));
      this.#treatments.set(
        parties,
        remembered(this.#treatmentIds, patterns.join(), () => this.#treatmentIds.size),
      );
    }
    this.#namedEndpoints = new Set(scopes.map(({ selectors }) => selectors.endpoint));
  }

  /** Up to `most` of them, for requests that have these names and are not denied themselves. */
  find(server: string, names: Names, most: number): Names[] {
    const client =
      names.src &&
      ownParties(names.src, server)
        .map((it) => this.#treatments.get(it))
        .join("/");
    const { interface: served, component, endpoint, method } = names;
    const found = remembered(this.#found, [client, server, served, component, endpoint, method].join(), () => {
      const calls = new Map<string, Names>();
      for (const call of this.#candidates(server, names)) {
        if (call.method === undefined) continue;
        if (this.#facts.denialOver("request", call) || !this.#facts.isRefused("response", reversed(call))) continue;
        if (calls.set(`${call.endpoint ?? ""}.${call.method}`, call).size === most) break;
      }
      return [...calls.values()];
    });
    return found.map((call) => ({ ...call, src: names.src }));
  }

  *#candidates(server: string, names: Names): Generator<Names> {
    const [facts, search] = [this.#facts, this.#search];
    const isSettled = (at: Names): boolean => isAnswered(facts, at) || facts.denialOver("request", at) !== undefined;
    const suspects = remembered(this.#suspects, [server, names.interface, names.component, names.endpoint].join(), () =>
      lazyFilter(search.endpoints(server, names), (it) => search.step() && this.#refusedAt(server, it).size > 0),
    );
    for (const endpoint of search.each(suspects)) {
      const at = { ...names, ...namesAt(server, endpoint) };
      const refused = this.#refusedAt(server, endpoint);
      const methods = names.method === undefined ? refused : [names.method].filter((name) => refused.has(name));
      if (!isSettled(at)) for (const method of search.each(methods)) yield { ...at, method };
    }

    for (const parties of names.src === undefined ? [] : ownParties(names.src, server)) {
      for (const { event, outcomes, selectors } of search.each(this.#byParties.get(parties) ?? [])) {
        const denied = Object.entries(reversed(selectors)).filter(([, name]) => name !== undefined);
        const fits = denied.every(([key, name]) => (names[key as keyof Names] ?? name) === name);
        if (event === "response" && outcomes === Outcome.deny && fits)
          yield* search.calls(server, { ...names, ...Object.fromEntries(denied) }, isSettled);
      }
    }
  }

  /** The methods of an endpoint that are not answered for a client that no binding names. */
  #refusedAt(server: string, endpoint: Endpoint): ReadonlySet<string> {
    const name = this.#namedEndpoints.has(endpoint.name) ? endpoint.name : other;
    const at = { ...namesAt(server, endpoint), src: other, dst: server, endpoint: name };
    return remembered(this.#refused, [server, at.interface, at.component, name].join(), () => {
      const methods = isAnswered(this.#facts, at) ? [] : [...this.#search.each(methodsAt(endpoint, undefined))];
      return new Set(methods.filter((method) => this.#facts.isRefused("response", reversed({ ...at, method }))));
    });
  }
}
