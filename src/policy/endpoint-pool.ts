import { groupBy } from "../source/group-by.js";
import type { Endpoint } from "../spec/endpoints.js";
import type { Method } from "../spec/model.js";

/** A method that some selectors can mean. */
export interface Candidate {
  readonly endpoint: Endpoint;
  /** Undefined when the endpoint's interface is opaque. */
  readonly method: Method | undefined;
}

export type Narrowing = "interface" | "component" | "endpoint";

/** Endpoints, with an index for each selector that narrows them. */
export class Pool {
  readonly endpoints: readonly Endpoint[];
  readonly #indexes: Partial<Record<Narrowing, Map<string | undefined, Endpoint[]>>> = {};
  readonly #pools = new Map<readonly Endpoint[], Pool>();
  #methods: Map<string, Candidate[]> | undefined;

  constructor(endpoints: readonly Endpoint[]) {
    this.endpoints = endpoints;
  }

  names(key: Narrowing): string[] {
    return [...this.#index(key).keys()].filter((name) => name !== undefined);
  }

  narrow(key: Narrowing, name: string): Pool {
    const endpoints = this.#index(key).get(name) ?? [];
    const pool = this.#pools.get(endpoints) ?? new Pool(endpoints);
    if (endpoints.length > 0) this.#pools.set(endpoints, pool);
    return pool;
  }

  /** By the name that a `method` selector gives them. Those of opaque interfaces are under the empty name. */
  methods(isQuery: boolean): ReadonlyMap<string, readonly Candidate[]> {
    return (this.#methods ??= groupBy(
      this.endpoints.flatMap((endpoint) =>
        (endpoint.interface.methods ?? [undefined]).map((method) => ({ endpoint, method })),
      ),
      ({ endpoint, method }) => (method === undefined ? "" : isQuery ? queryName(endpoint, method) : method.name),
    ));
  }

  #index(key: Narrowing): Map<string | undefined, Endpoint[]> {
    return (this.#indexes[key] ??= groupBy(
      this.endpoints,
      (it) => ({ interface: it.interface.name, component: it.provider, endpoint: it.name })[key],
    ));
  }
}

export function queryName({ name }: Endpoint, method: Method): string {
  return name === "" ? method.name : `${name}.${method.name}`;
}
