import type { Selectors } from "../../policy/ir.js";
import { type EventKind, kernelClass } from "../../runtime/security/event.js";
import { type Attributes, type SelectorKey, selectorKeys } from "../../runtime/security/selectors.js";
import type { Pattern } from "../access/scopes.js";

/** Every name of an event. One that ends in `*` stands for any that the policy does not tell apart. */
export type Names = Partial<Attributes>;

export function fits(selectors: Selectors, names: Names): boolean {
  return selectorKeys.every((key) => selectors[key] === undefined || selectors[key] === names[key]);
}

export function selectorsOf(names: Names, keys: readonly SelectorKey[] = selectorKeys): Selectors {
  return Object.fromEntries(keys.flatMap((key) => (names[key] === undefined ? [] : [[key, names[key]]])));
}

/** The selectors of the events that both match. Undefined if they contradict each other. */
export function intersection(a: Selectors, b: Selectors): Selectors | undefined {
  for (const key of selectorKeys)
    if (a[key] !== undefined && b[key] !== undefined && a[key] !== b[key]) return undefined;
  return { ...a, ...b };
}

/** What `inner` says that `outer` does not. */
export function beyond(inner: Selectors, outer: Selectors): Selectors {
  return selectorsOf(
    inner,
    selectorKeys.filter((key) => outer[key] === undefined),
  );
}

export function broadestFirst<T extends Pattern>(patterns: readonly T[]): T[] {
  return patterns.toSorted((a, b) => Object.keys(a.selectors).length - Object.keys(b.selectors).length);
}

/** The broad ones first, then by their classes, the kernel leading. Methods stay in their order. */
export function inReadingOrder<T extends Pattern>(patterns: readonly T[]): T[] {
  const keyOf = ({ selectors: { src = "~", dst = "~" } }: Pattern): string =>
    [src, dst].map((name) => (name === kernelClass ? "" : name)).join(" ");
  return broadestFirst(patterns.toSorted((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b))));
}

/** The responses and errors to some requests. */
export function answersTo(request: Selectors): Pattern[] {
  const selectors = selectorsOf({ ...request, src: request.dst, dst: request.src });
  return (["response", "error"] as const).map((event) => ({ event, selectors }));
}

/** Patterns that are added one by one, which a `ScopeIndex` does not allow. */
export class PatternSet<T extends Pattern = Pattern> {
  readonly all: T[] = [];
  readonly #byParties = new Map<string, T[]>();

  add(...patterns: readonly T[]): void {
    for (const pattern of patterns) {
      const key = [pattern.event, pattern.selectors.src, pattern.selectors.dst].join();
      if (this.#byParties.get(key)?.push(pattern) === undefined) this.#byParties.set(key, [pattern]);
      this.all.push(pattern);
    }
  }

  has(event: EventKind, names: Names, accepts: (pattern: T) => boolean = () => true): boolean {
    const { src, dst } = names;
    return [[src, dst].join(), `${src ?? ""},`, `,${dst ?? ""}`, ","].some((parties) =>
      this.#byParties.get(`${event},${parties}`)?.some((it) => fits(it.selectors, names) && accepts(it)),
    );
  }
}
