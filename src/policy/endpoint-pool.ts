import { groupBy } from "../source/group-by.js";
import type { Endpoint, Surface } from "../spec/endpoints.js";
import type { Method } from "../spec/model.js";
import { Methods, type Offer } from "./methods.js";
import { indexesOf } from "./values.js";

export const narrowings = ["endpoint", "component", "interface"] as const;
export type Narrowing = (typeof narrowings)[number];

/** How a pool knows the endpoints that a class declares itself: their component is whatever the policy calls it. */
export const ownClass = "";

/** The class or component whose surface this is declares it itself. */
export function isOwn({ name, provider }: Endpoint): boolean {
  return provider !== undefined && !name.includes(".");
}

/** What `component=` must say for an endpoint of a class. */
export function componentOf(className: string, endpoint: Endpoint): string | undefined {
  return isOwn(endpoint) ? className : endpoint.provider;
}

const maxUnindexed = 16;
const pools = new WeakMap<readonly Endpoint[], Pool>();

/** Classes of one description share their pools. */
export function poolOf({ endpoints, security }: Surface, isQuery = false): Pool {
  const list = isQuery ? security : endpoints;
  const pool = pools.get(list) ?? new Pool(list);
  pools.set(list, pool);
  return pool;
}

/** Endpoints, with an index for each selector that narrows them. */
export class Pool {
  readonly endpoints: readonly Endpoint[];
  readonly #indexes: Partial<Record<Narrowing, Map<string | undefined, Endpoint[]>>> = {};
  readonly #pools = new Map<readonly Endpoint[], Pool>();
  readonly #found = new Map<string | undefined, Methods>();
  #byInterface: readonly Offer[] | undefined;
  #byMethod: Map<string | undefined, Offer[]> | undefined;

  constructor(endpoints: readonly Endpoint[]) {
    this.endpoints = endpoints;
  }

  *names(key: Narrowing): Generator<string> {
    for (const name of this.#index(key).keys()) if (name !== undefined && name !== ownClass) yield name;
  }

  /** None of them has a known component, as in the kernel. */
  get lacksComponents(): boolean {
    const index = this.#index("component");
    return index.size === 1 && index.has(undefined);
  }

  narrow(key: Narrowing, name: string): Pool {
    const endpoints = this.#index(key).get(name) ?? [];
    const pool = this.#pools.get(endpoints) ?? new Pool(endpoints);
    if (endpoints.length > 0) this.#pools.set(endpoints, pool);
    return pool;
  }

  /** Of the endpoints of one class, those that have all these names. */
  narrowAll(className: string, names: Partial<Record<Narrowing, string | undefined>>): Pool {
    return narrowings.reduce<Pool>((pool, key) => {
      const name = names[key];
      return name === undefined ? pool : pool.narrow(key, key === "component" && name === className ? ownClass : name);
    }, this);
  }

  /** The methods of its interfaces, each interface counted once. */
  *methodNames(isQuery: boolean): Generator<string> {
    for (const endpoint of isQuery ? this.endpoints : this.#offers.map(({ endpoints }) => endpoints[0]))
      for (const method of endpoint.interface.methods ?? []) yield isQuery ? queryName(endpoint, method) : method.name;
  }

  /** The methods that a `method` selector can mean, or with no name all of them. An opaque interface may have any. */
  find(isQuery: boolean, name?: string): Methods {
    if (isQuery && name !== undefined) {
      const dot = name.lastIndexOf(".");
      return this.narrow("endpoint", name.slice(0, Math.max(0, dot))).find(false, name.slice(dot + 1));
    }
    const found = this.#found.get(name) ?? new Methods(name === undefined ? this.#offers : this.#offersOf(name));
    this.#found.set(name, found);
    return found;
  }

  get #offers(): readonly Offer[] {
    const keyOf = ({ interface: served }: Endpoint): unknown => served.methods ?? served.name;
    return (this.#byInterface ??= [...groupBy(this.endpoints, keyOf).values()].map((endpoints) => ({
      endpoints,
      methods: endpoints[0].interface.methods ?? [undefined],
    })));
  }

  /** Many small pools may share a large interface, so only a pool of many interfaces gets an index of its own. */
  #offersOf(name: string): Offer[] {
    if (this.#offers.length > maxUnindexed) {
      this.#byMethod ??= groupBy(
        this.#offers.flatMap(({ endpoints, methods }) => methods.map((method) => ({ endpoints, methods: [method] }))),
        ({ methods }) => methods[0]?.name,
      );
      return [name, undefined].flatMap((key) => this.#byMethod?.get(key) ?? []);
    }
    return this.#offers.map((offer) => {
      const { methods } = offer.endpoints[0].interface;
      const method = methods?.[indexesOf(methods).get(name) ?? -1];
      return methods === undefined ? offer : { ...offer, methods: method ? [method] : [] };
    });
  }

  #index(key: Narrowing): Map<string | undefined, Endpoint[]> {
    return (this.#indexes[key] ??= groupBy(
      this.endpoints,
      (it) => ({ interface: it.interface.name, component: componentOf(ownClass, it), endpoint: it.name })[key],
    ));
  }
}

export function queryName({ name }: Endpoint, method: Method): string {
  return name === "" ? method.name : `${name}.${method.name}`;
}
