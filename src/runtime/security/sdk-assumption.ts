import type { SdkTable } from "./tables.js";

/**
 * What is assumed of the endpoints that only the SDK describes: they have none of the solution's own interfaces and
 * components, but for those that a binding names together with their class. The module and every analysis ask here.
 */
export class SdkAssumption {
  static readonly #known = new WeakMap<SdkTable, SdkAssumption>();
  static readonly #nothing = new SdkAssumption({ own: [], servers: [] });
  readonly #own: ReadonlySet<string>;
  readonly #servers: ReadonlyMap<string, ReadonlySet<string>>;

  private constructor({ own, servers }: SdkTable) {
    this.#own = new Set(own);
    this.#servers = new Map(servers.map(([server, ...served]) => [server, new Set(served)]));
  }

  /** Without a table, any class may serve anything. */
  static of(table: SdkTable | undefined): SdkAssumption {
    if (table === undefined) return this.#nothing;
    let assumption = this.#known.get(table);
    if (assumption === undefined) this.#known.set(table, (assumption = new SdkAssumption(table)));
    return assumption;
  }

  /** Whether an undescribed endpoint of a class can have the interface or component of this name. */
  mayServe(server: string | undefined, name: string | undefined): boolean {
    return name === undefined || !this.#own.has(name) || this.#servers.get(server ?? "")?.has(name) !== false;
  }

  /** Whether it can only because a binding says so. */
  servesByBinding(server: string | undefined, name: string | undefined): boolean {
    return this.#servers.get(server ?? "")?.has(name ?? "") === true;
  }
}
