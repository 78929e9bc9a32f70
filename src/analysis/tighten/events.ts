import type { Policy, Selectors } from "../../policy/ir.js";
import { type EventKind, kernelClass, serverSide } from "../../runtime/security/event.js";
import type { ClassRow } from "../../runtime/security/tables.js";
import { targetByNames } from "../../runtime/security/targets.js";
import { groupBy } from "../../source/group-by.js";
import { isSdkName } from "../../spec/opaque.js";
import { Calls } from "../access/calls.js";
import { Rulebook } from "../access/rulebook.js";
import { other, type Pattern } from "../access/scopes.js";
import { fits, type Names, selectorsOf } from "./patterns.js";

const methodKeys = ["endpoint", "method", "interface", "component"] as const;

/** Lists the events that a policy can tell apart. */
export class Events extends Rulebook {
  /** The kernel, the SDK's classes, and those that serve something of the SDK's or something with no description. */
  readonly foreign: readonly string[];
  readonly #servers: readonly string[];
  readonly #calls = new Calls([this]);
  readonly #methods = new Map<string, readonly Names[]>();
  readonly #methodsByName = new Map<string, ReadonlyMap<string | undefined, readonly Names[]>>();

  /** With `hasUnnamed`, there are classes of the SDK that the policy cannot name. `other` stands for them. */
  constructor(policy: Policy, hasUnnamed: boolean) {
    super(policy);
    const unnamed = hasUnnamed ? [other] : [];
    const foreign = [...policy.classes.values()].filter(
      ({ name, surface: { opaqueParts, endpoints } }) =>
        isSdkName(name) ||
        opaqueParts.length > 0 ||
        endpoints.some((it) => it.interface.methods === undefined || isSdkName(it.interface.name)),
    );
    this.foreign = [...new Set([kernelClass, ...foreign.map(({ name }) => name), ...unnamed])];
    this.#servers = [...policy.classes.keys(), ...unnamed];
  }

  *of({ event, selectors }: Pattern): Generator<Names, undefined> {
    const serverKey = serverSide(event);
    const clientKey = serverKey === "src" ? "dst" : "src";
    const [server, client] = [selectors[serverKey], selectors[clientKey]];
    const { classes } = this.policy;
    if (client !== undefined && !classes.has(client)) return;
    const clients = event === "security" || client !== undefined ? [client] : [...classes.keys()];
    const ofMethod = selectorsOf(selectors, methodKeys);
    for (const name of server === undefined ? this.#servers : [server]) {
      for (const method of this.#candidates(event, name, selectors)) {
        if (!fits(ofMethod, method)) continue;
        const { endpoint, interface: served, component } = method;
        for (const it of clients) {
          // A spread with computed keys would take several times as long.
          const [src, dst] = serverKey === "src" ? [name, it] : [it, name];
          yield { endpoint, interface: served, component, method: method.method, src, dst };
        }
      }
    }
  }

  find(pattern: Pattern, test: (names: Names) => boolean = () => true): Names | undefined {
    for (const names of this.of(pattern)) if (test(names)) return names;
    return undefined;
  }

  /** The methods that one of the selectors leaves, whichever leaves the fewest. */
  #candidates(event: EventKind, server: string, selectors: Selectors): readonly Names[] {
    const all = this.#methodsOf(event, server);
    let fewest = all;
    for (const key of methodKeys) {
      if (selectors[key] === undefined || fewest.length < 2) continue;
      const id = `${event} ${server} ${key}`;
      const index = this.#methodsByName.get(id) ?? groupBy(all, (names) => names[key]);
      this.#methodsByName.set(id, index);
      const named = index.get(selectors[key]) ?? [];
      if (named.length < fewest.length) fewest = named;
    }
    return fewest;
  }

  #methodsOf(event: EventKind, server: string): readonly Names[] {
    const key = `${event} ${server}`;
    let methods = this.#methods.get(key);
    if (methods === undefined) {
      const isUnnamed = server === other && this.#servers.includes(other);
      const row: ClassRow | undefined = isUnnamed ? { name: other, opaquePrefixes: [""] } : this.classRow(server);
      const isOwn = (name = ""): boolean => isUnnamed && this.policy.sdk.own.includes(name);
      methods = (row ? [...this.#calls.of(this, event, row)] : []).flatMap((given) => {
        const target = row && targetByNames(this.tables, event, row, given);
        return target === undefined || isOwn(given.interface) || isOwn(given.component) ? [] : target.names;
      });
      this.#methods.set(key, methods);
    }
    return methods;
  }
}
