import { closest, unknown } from "../diagnostics/suggest.js";
import { type EventKind, executeMethod, kernelClass, serverSide } from "../runtime/security/event.js";
import { hasUnsetVariable } from "../diagnostics/stand-in.js";
import type { Endpoint, OpaquePart } from "../spec/endpoints.js";
import type { Method } from "../spec/model.js";
import type { Specs } from "../spec/specs.js";
import type { NameNode } from "../syntax/ast.js";
import type { Classes } from "./classes.js";
import type { ProcessClass } from "./ir.js";
import type { SelectorNodes } from "./selectors.js";
import { giveUp, type Typer } from "./typer.js";

/** A method that some selectors can mean. */
export interface Candidate {
  readonly endpoint: Endpoint;
  /** Undefined when the endpoint's interface is opaque. */
  readonly method: Method | undefined;
}

export interface Reach {
  /** Worked out on demand, since most sections never ask. */
  readonly candidates: () => readonly Candidate[];
  /** The opaque description in which the selectors may also mean something. */
  readonly opaque: string | undefined;
}

type Narrowing = "interface" | "component" | "endpoint";

/** Endpoints, with an index for each selector that narrows them. */
class Pool {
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

function groupBy<T, K>(items: readonly T[], keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) if (groups.get(keyOf(item))?.push(item) === undefined) groups.set(keyOf(item), [item]);
  return groups;
}

/** Checks that a section's server, interface, component, endpoint and method belong together. */
export class Targets {
  readonly #typer: Typer;
  readonly #specs: Specs;
  readonly #classes: Classes;
  readonly #scopes = new Map<string, { pool: Pool; parts: readonly OpaquePart[] }>();

  constructor(typer: Typer, specs: Specs, classes: Classes) {
    this.#typer = typer;
    this.#specs = specs;
    this.#classes = classes;
  }

  /** `server` is the class on the event's serving side, if the selectors name one. */
  reach(event: EventKind, server: ProcessClass | undefined, selectors: SelectorNodes, from: string): Reach {
    const isQuery = event === "security";
    let within = server === undefined ? "any process class of this policy" : `\`${server.name}\``;
    const mismatch = (what: string, { text, span }: NameNode, known: Iterable<string>): never => {
      if (this.#classes.isFaulty(server?.name)) giveUp();
      return this.#typer.reject("selector-mismatch", span, {
        what: isQuery ? `security ${what}` : what,
        within,
        ...unknown(text, known),
      });
    };
    if (event === "execute") {
      within = "`kl.core.Execute`";
      if (selectors.method && selectors.method.text !== executeMethod)
        mismatch("method", selectors.method, [executeMethod]);
      return { candidates: () => [], opaque: undefined };
    }

    let { pool, parts } = this.#scope(isQuery, server);
    let opaque = parts[0]?.name;
    for (const key of ["endpoint", "component", "interface"] as const) {
      const node = selectors[key];
      if (node === undefined) continue;
      let narrowed = pool.narrow(key, node.text);
      if (key === "endpoint") {
        parts = narrowed.endpoints.length > 0 ? [] : parts.filter(({ prefix }) => node.text.startsWith(prefix));
        opaque = parts[0]?.name;
      } else if (narrowed.endpoints.length > 0) {
        // A name of the user's own: a method must be found in what is known of it.
        opaque = undefined;
      } else if (key === "component" && pool.names(key).length === 0 && pool.endpoints.length > 0) {
        // The components of the kernel's endpoints are not known.
        narrowed = this.#isOpaque(key, node, from) ? pool : narrowed;
      } else {
        const mayBeHidden =
          parts.length > 0 || (server === undefined && this.#specs.opaque.admits(this.#wanted(key, node, from)));
        opaque = mayBeHidden && this.#isOpaque(key, node, from) ? (opaque ?? node.text) : undefined;
      }
      if (narrowed.endpoints.length === 0 && opaque === undefined && !hasUnsetVariable(node.text))
        mismatch(key, node, pool.names(key));
      pool = narrowed;
      within = `\`${node.text}\``;
    }

    const { method } = selectors;
    if (method === undefined) return { candidates: () => [...pool.methods(isQuery).values()].flat(), opaque };
    const methods = pool.methods(isQuery);
    const instance = method.text.slice(0, Math.max(0, method.text.lastIndexOf(".")));
    const unnamed = (methods.get("") ?? []).filter(({ endpoint }) => !isQuery || endpoint.name === instance);
    const candidates =
      unnamed.length === 0 ? (methods.get(method.text) ?? []) : [...(methods.get(method.text) ?? []), ...unnamed];
    if (isQuery && !parts.some(({ prefix }) => method.text.startsWith(prefix)) && !selectors.interface)
      opaque = undefined;
    const isSlip = (): boolean =>
      isQuery && server === undefined && closest(method.text, methods.keys(), 1) !== undefined;
    if (candidates.length === 0 && (opaque === undefined || isSlip()) && !hasUnsetVariable(method.text))
      mismatch("method", method, methods.keys());
    return { candidates: () => candidates, opaque };
  }

  serverOf(event: EventKind, selectors: SelectorNodes): ProcessClass | undefined {
    return this.#classes.declared.get(selectors[serverSide(event)]?.text ?? "");
  }

  #scope(isQuery: boolean, server: ProcessClass | undefined): { pool: Pool; parts: readonly OpaquePart[] } {
    const key = `${isQuery}:${server?.name ?? ""}`;
    let scope = this.#scopes.get(key);
    if (scope === undefined) {
      const servers = server ? [server] : [...this.#classes.all().values()];
      // The kernel is open to unknown names only where it is named, or any misspelling could be taken for its.
      const open = server ? servers : servers.filter(({ name }) => name !== kernelClass);
      const pool = new Pool(servers.flatMap(({ surface }) => (isQuery ? surface.security : surface.endpoints)));
      this.#scopes.set(key, (scope = { pool, parts: open.flatMap(({ surface }) => surface.opaqueParts) }));
    }
    return scope;
  }

  #wanted(
    key: "interface" | "component",
    { text: name, span }: NameNode,
    from: string,
  ): Parameters<Specs["opaque"]["take"]>[0] {
    return { kind: key === "interface" ? "idl" : "cdl", name, from, span };
  }

  /** Whether an opaque class could have this interface or component: it has a file, or is itself opaque. */
  #isOpaque(key: "interface" | "component", node: NameNode, from: string): boolean {
    const wanted = this.#wanted(key, node, from);
    return this.#specs.workspace.finder.find(wanted) !== undefined || this.#specs.opaque.take(wanted);
  }
}
