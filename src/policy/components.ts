import type { Reporter } from "../diagnostics/reporter.js";
import { surfaceOf } from "../spec/endpoints.js";
import { type Container, withAllUsed } from "../spec/model.js";
import type { Classes } from "./classes.js";
import { isOwn, Pool } from "./endpoint-pool.js";
import type { Selectors } from "./ir.js";

/** What a `component` selector can name: the components of a policy's classes, and those classes themselves. */
export class Components {
  readonly #classes: Classes;
  readonly #components = new Map<string, Container>();
  readonly #nested = new Map<Container, Pool>();

  constructor(classes: Classes, reporter: Reporter) {
    this.#classes = classes;
    for (const used of withAllUsed([...classes.descriptions]))
      if (used.kind === "component") this.#components.set(used.name, used);
    for (const { name, span } of this.#components.values())
      if (this.isShared(name)) reporter.report("shared-name", span, { name });
  }

  isShared(name: string): boolean {
    return this.#components.has(name) && this.#classes.declared.has(name);
  }

  /** An endpoint inside the selected component that the other selectors would take too. */
  innerEndpoint({ component = "", interface: served, endpoint, method }: Selectors): string | undefined {
    const container = this.#components.get(component) ?? this.#classes.descriptionOf(component);
    if (container === undefined || container.instances.length === 0 || endpoint !== undefined) return undefined;
    const { endpoints, opaqueParts } = surfaceOf(container);
    const nested = this.#nested.get(container) ?? new Pool(endpoints.filter((it) => !isOwn(it)));
    this.#nested.set(container, nested);
    const pool = served === undefined ? nested : nested.narrow("interface", served);
    const found = pool.find(false, method).first?.endpoint;
    const isNarrow = served !== undefined || method !== undefined;
    return found?.name ?? (isNarrow ? undefined : opaqueParts[0]?.prefix.slice(0, -1));
  }
}
