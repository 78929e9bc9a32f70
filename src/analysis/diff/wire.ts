import { placeOf, type Span } from "../../diagnostics/span.js";
import type { Endpoint, Surface } from "../../spec/endpoints.js";
import type { Interface } from "../../spec/model.js";
import { Layouts } from "./layouts.js";

/** A change after which a program built from the old descriptions cannot talk to one built from the new. */
export interface WireBreak {
  readonly kind: "mid" | "riid" | "layout" | "removed";
  readonly message: string;
  /** In the new descriptions, or in the old for what is gone. */
  readonly place: string | undefined;
}

/** Gathers the breaks. One that is met again, as in an interface that several classes serve, is kept once. */
export class Wire {
  readonly #breaks = new Map<string, WireBreak>();
  readonly #layouts = new Layouts();
  readonly #compared = new Map<Interface, Set<Interface>>();

  get breaks(): WireBreak[] {
    return [...this.#breaks.values()];
  }

  compareSurfaces(owner: string, old: Surface, now: Surface, span: Span | undefined): void {
    this.#compareEndpoints((name) => `the endpoint \`${name}\` of \`${owner}\``, old.endpoints, now.endpoints, span);
    const security = (name: string): string =>
      `the security interface of \`${name === "" ? owner : `${owner}.${name}`}\``;
    this.#compareEndpoints(security, old.security, now.security, span);
    this.#compareOpaqueParts(owner, old, now, span);
  }

  compareInterfaces(old: Interface, now: Interface | undefined, span: Span | undefined): void {
    if (now === undefined) return this.#add("removed", `the interface \`${old.name}\` is gone`, span);
    if (this.#compared.get(old)?.has(now)) return;
    this.#compared.set(old, (this.#compared.get(old) ?? new Set<Interface>()).add(now));
    if (old.methods === undefined || now.methods === undefined) {
      if (old.name !== now.name)
        this.#add("layout", `\`${now.name}\` replaces \`${old.name}\`, and one of them is opaque`, span);
      return;
    }
    const successors = new Map(now.methods.map((method) => [method.name, method]));
    for (const method of old.methods) {
      const successor = successors.get(method.name);
      const name = `\`${now.name}.${method.name}\``;
      if (successor === undefined)
        this.#add("removed", `the method \`${old.name}.${method.name}\` (MID ${method.mid}) is gone`, method.span);
      else if (successor.mid !== method.mid)
        this.#add("mid", `the MID of ${name} was ${method.mid} and is now ${successor.mid}`, successor.span);
      for (const variant of ["request", "response", "error"] as const) {
        const difference =
          successor && this.#layouts.ofFields(method[variant].parameters, successor[variant].parameters);
        if (difference)
          this.#add("layout", `the layout of the ${variant} of ${name} changed: ${difference}`, successor.span);
      }
    }
  }

  #compareEndpoints(
    title: (name: string) => string,
    old: readonly Endpoint[],
    now: readonly Endpoint[],
    span: Span | undefined,
  ): void {
    const successors = new Map(now.map((endpoint, index) => [endpoint.name, { ...endpoint, index }]));
    for (const [index, { name, riid, interface: served }] of old.entries()) {
      const successor = successors.get(name);
      if (successor === undefined) {
        this.#add("removed", `${title(name)} is gone`, span);
        continue;
      }
      // After an opaque component the RIID is unknown, but it still moves with the endpoint.
      if (successor.riid !== riid || successor.index !== index) {
        const change =
          riid === undefined || successor.riid === undefined ? "changed" : `was ${riid} and is now ${successor.riid}`;
        this.#add("riid", `the RIID of ${title(name)} ${change}`, span);
      }
      this.compareInterfaces(served, successor.interface, span);
    }
  }

  /** The endpoints of an opaque component are not known, so it must stay what and where it was. */
  #compareOpaqueParts(owner: string, old: Surface, now: Surface, span: Span | undefined): void {
    // With no prefix it is the whole class, of which one version may have a description.
    if (now.opaqueParts.some(({ prefix }) => prefix === "")) return;
    for (const [index, { prefix, name, endpointsBefore }] of old.opaqueParts.entries()) {
      if (prefix === "") continue;
      const title = `the component \`${prefix.slice(0, -1)}\` of \`${owner}\``;
      const at = now.opaqueParts.findIndex((it) => it.prefix === prefix);
      const successor = now.opaqueParts[at];
      if (successor === undefined) this.#add("removed", `${title} was opaque, and is gone or replaced`, span);
      else if (successor.name !== name)
        this.#add("layout", `${title} was \`${name}\` and is now \`${successor.name}\`, and both are opaque`, span);
      else if (at !== index || successor.endpointsBefore !== endpointsBefore)
        this.#add("riid", `the RIIDs of ${title} changed`, span);
    }
  }

  #add(kind: WireBreak["kind"], message: string, span: Span | undefined): void {
    if (!this.#breaks.has(message)) this.#breaks.set(message, { kind, message, place: span && placeOf(span) });
  }
}
