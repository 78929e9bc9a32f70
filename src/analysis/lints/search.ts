import { poolOf } from "../../policy/endpoint-pool.js";
import { indexesOf } from "../../policy/values.js";
import type { Attributes } from "../../runtime/security/selectors.js";
import type { Endpoint } from "../../spec/endpoints.js";
import { namesAt } from "../access/rulebook.js";
import { other } from "../access/scopes.js";
import type { Facts } from "./facts.js";

export type Names = Partial<Attributes>;

/** A key for the client and the server, either of which may be any. */
export function partiesOf({ src = other, dst = other }: Names): string {
  return `${src} ${dst}`;
}

const spareSteps = 10_000;
/** For each binding, endpoint, method, and channel or call. */
const stepsPerPart = 20;

/**
 * Looks through the methods of servers for one lint, in a number of steps that grows no faster than the solution.
 * Once those are used up it finds nothing more, and the lint must say so in place of a conclusion.
 */
export class Search {
  readonly #facts: Facts;
  #steps: number;

  constructor(facts: Facts, more = 0) {
    const surfaces = new Set([...facts.policy.classes.values()].map(({ surface }) => surface));
    const endpoints = [...surfaces].flatMap((surface) => surface.endpoints);
    const interfaces = [...new Set(endpoints.map((endpoint) => endpoint.interface))];
    const methods = interfaces.reduce((sum, it) => sum + (it.methods?.length ?? 0), 0);
    this.#facts = facts;
    this.#steps = spareSteps + stepsPerPart * (facts.scopes.length + endpoints.length + methods + more);
  }

  get isCutShort(): boolean {
    return this.#steps < 0;
  }

  /** False when there was none left to take. */
  step(count = 1): boolean {
    return (this.#steps -= count) >= 0;
  }

  /** Each item is a step. */
  *each<T>(items: Iterable<T>): Generator<T> {
    for (const item of items) {
      if (!this.step()) return;
      yield item;
    }
  }

  /** The described endpoints of a server that have these names. */
  endpoints(server: string, names: Names): readonly Endpoint[] {
    const surface = this.#facts.policy.classes.get(server)?.surface;
    return surface ? poolOf(surface).narrowAll(server, names).endpoints : [];
  }

  /** The names of each call that has the given ones, less the endpoints that are to be skipped. */
  *calls(server: string, names: Names, isSkipped: (endpoint: Names) => boolean): Generator<Names> {
    for (const endpoint of this.each(this.endpoints(server, names))) {
      const at = { ...names, ...namesAt(server, endpoint) };
      if (isSkipped(at)) continue;
      if (endpoint.interface.methods === undefined) yield at;
      for (const method of this.each(methodsAt(endpoint, names.method))) yield { ...at, method };
    }
  }
}

/** The names of an endpoint's described methods, or just the wanted one if it is among them. */
export function* methodsAt({ interface: { methods = [] } }: Endpoint, wanted: string | undefined): Generator<string> {
  if (wanted === undefined) for (const { name } of methods) yield name;
  else if (indexesOf(methods).has(wanted)) yield wanted;
}
