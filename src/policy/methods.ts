import type { Endpoint } from "../spec/endpoints.js";
import type { Method, Variant } from "../spec/model.js";

/** A method that some selectors can mean. */
export interface Candidate {
  readonly endpoint: Endpoint;
  /** Undefined when the endpoint's interface is opaque. */
  readonly method: Method | undefined;
}

/** One method of an interface, on each of the endpoints that have that interface. */
export interface Offer {
  readonly endpoints: readonly [Endpoint, ...Endpoint[]];
  readonly method: Method | undefined;
}

export function methodWithLayout({ endpoint, method }: Candidate): Method | undefined {
  return endpoint.interface.needs === undefined ? method : undefined;
}

/** The methods that some selectors can mean. They can be as many as endpoints times methods, so they are not listed. */
export class Methods {
  readonly count: number;
  readonly first: Candidate | undefined;
  /** One that is not the same method of the same interface as the first. */
  readonly other: Candidate | undefined;
  /** An opaque package without which the layout of one of them is unknown. */
  readonly needs: string | undefined;
  readonly #offers: readonly Offer[];
  readonly #sizes: Partial<Record<Variant, number>> = {};

  constructor(offers: readonly Offer[]) {
    this.#offers = offers;
    this.count = offers.reduce((sum, { endpoints }) => sum + endpoints.length, 0);
    [this.first, this.other] = offers.slice(0, 2).map(({ endpoints: [endpoint], method }) => ({ endpoint, method }));
    this.needs = offers.find(({ endpoints }) => endpoints[0].interface.needs)?.endpoints[0].interface.needs;
  }

  list(): Candidate[] {
    return this.#offers.flatMap(({ endpoints, method }) => endpoints.map((endpoint) => ({ endpoint, method })));
  }

  /** Of the constant parts of all their messages. */
  size(variant: Variant): number {
    return (this.#sizes[variant] ??= this.#offers.reduce(
      (sum, { endpoints, method }) => sum + endpoints.length * (method?.[variant].size ?? 0),
      0,
    ));
  }
}
