import type { Endpoint } from "../spec/endpoints.js";
import type { Method, Variant } from "../spec/model.js";

/** A method that some selectors can mean. */
export interface Candidate {
  readonly endpoint: Endpoint;
  /** Undefined when the endpoint's interface is opaque. */
  readonly method: Method | undefined;
}

/** Methods of one interface, on each of the endpoints that have it. An opaque interface has one, which is undefined. */
export interface Offer {
  readonly endpoints: readonly [Endpoint, ...Endpoint[]];
  readonly methods: readonly (Method | undefined)[];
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
    this.#offers = offers.filter(({ methods }) => methods.length > 0);
    this.count = offers.reduce((sum, { endpoints, methods }) => sum + endpoints.length * methods.length, 0);
    [this.first, this.other] = this.#offers
      .slice(0, 2)
      .flatMap(({ endpoints: [endpoint], methods }) => methods.slice(0, 2).map((method) => ({ endpoint, method })));
    this.needs = this.#offers.find(({ endpoints }) => endpoints[0].interface.needs)?.endpoints[0].interface.needs;
  }

  list(): Candidate[] {
    return this.#offers.flatMap(({ endpoints, methods }) =>
      methods.flatMap((method) => endpoints.map((endpoint) => ({ endpoint, method }))),
    );
  }

  /** Of the constant parts of all their messages. */
  size(variant: Variant): number {
    return (this.#sizes[variant] ??= this.#offers.reduce(
      (sum, { endpoints, methods }) => sum + endpoints.length * sizeOf(methods, variant),
      0,
    ));
  }
}

const sizes = new WeakMap<Offer["methods"], Partial<Record<Variant, number>>>();

function sizeOf(methods: Offer["methods"], variant: Variant): number {
  const known = sizes.get(methods) ?? {};
  sizes.set(methods, known);
  return (known[variant] ??= methods.reduce((sum, method) => sum + (method?.[variant].size ?? 0), 0));
}
