/** How a policy of a family is written. */
export interface Signature {
  /** What its configuration holds, and the key under which an object may hold it. */
  readonly configuration?: "states" | "state";
  /** It leads a `choice` rather than grants or denies. */
  readonly selects?: true;
}

export interface Family {
  readonly name: string;
  /** Its instances are state machines, made from a configuration. */
  readonly isMachine: boolean;
  /** Each of its policies takes one argument, the domain whose state it uses. */
  readonly isPerDomain: boolean;
  readonly policies: ReadonlyMap<string, Signature>;
}

function family(name: string, kind: "plain" | "shared" | "per-domain", policies: Record<string, Signature>): Family {
  const isPerDomain = kind === "per-domain";
  return { name, isMachine: kind !== "plain", isPerDomain, policies: new Map(Object.entries(policies)) };
}

const machine: Record<string, Signature> = {
  allow: { configuration: "states" },
  deny: { configuration: "states" },
  enter: { configuration: "state" },
  state: { selects: true },
};

export const baseFamily = family("base", "plain", { grant: {}, deny: {} });

export const families: ReadonlyMap<string, Family> = new Map(
  [
    baseFamily,
    family("flow", "shared", { ...machine, restart: {} }),
    family("flow2", "per-domain", { ...machine, init: {}, fini: {} }),
  ].map((it) => [it.name, it]),
);

/** The vendor's manual names these and never specifies them. */
export const unsupportedFamilies: ReadonlySet<string> = new Set(["era", "ocap"]);

/** The family whose file in the SDK has this path. */
export function familyOfInclude(path: string): string | undefined {
  const name = /^kss\/server\/(\w+)\.cfg$/.exec(path)?.[1] ?? "";
  return families.has(name) || unsupportedFamilies.has(name) ? name : undefined;
}
