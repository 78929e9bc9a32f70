// The data of a compiled policy. Generated modules hold it, so a change here must keep older ones loading.

export type FieldShape = readonly [name: string, offset: number, type: number];
export type IntegerName = `${"u" | "s"}int${8 | 16 | 32 | 64}`;

/** An IDL type. Other types are named by their index in `types`, where they always stand earlier. */
export type TypeShape =
  | { readonly kind: IntegerName | "handle" }
  | { readonly kind: "string" | "bytes"; readonly bound: number }
  | {
      readonly kind: "array" | "sequence";
      readonly bound: number;
      readonly element: number;
      readonly elementSize: number;
      readonly alignment: number;
    }
  | { readonly kind: "struct" | "union"; readonly fields: readonly FieldShape[] };

export interface MessageShape {
  readonly size: number;
  readonly arena: number;
  /** The offset of each handle. */
  readonly handles: readonly number[];
  readonly fields: readonly FieldShape[];
}

/** A method's name and the indexes in `messages` of its request, response and error, unless those are unknown. */
export type MethodRow = readonly [name: string, request?: number, response?: number, error?: number];

export interface InterfaceRow {
  readonly name: string;
  /** By MID. An opaque interface has no list. */
  readonly methods?: readonly MethodRow[];
}

export interface MessageTables {
  readonly types: readonly TypeShape[];
  readonly messages: readonly MessageShape[];
  readonly interfaces: readonly InterfaceRow[];
}

/** A qualified name, an index in `interfaces`, a RIID or -1 if that is unknown, and the providing component. */
export type EndpointRow = readonly [name: string, served: number, riid: number, component?: string];

export interface ClassRow {
  readonly name: string;
  readonly endpoints?: readonly EndpointRow[];
  /** Its security interfaces, each under the qualified name of its component instance. */
  readonly security?: readonly EndpointRow[];
  /** How the names of endpoints and security methods that we do not know may start. */
  readonly opaquePrefixes?: readonly string[];
}

/** A call in the policy: an index in `files`, its line and column, its text, what it calls, and its audit profile. */
export type SiteRow = readonly [
  file: number,
  line: number,
  column: number,
  text: string,
  object: string,
  method: string,
  profile: number,
];

export interface AuditCondition {
  readonly object: string;
  readonly granted: boolean;
  readonly denied: boolean;
  /** Only these methods. */
  readonly emit?: readonly string[];
  /** Not in these states. */
  readonly omit?: readonly string[];
}

/** In ascending order of level. */
export type AuditProfile = readonly { readonly level: number; readonly conditions: readonly AuditCondition[] }[];

export interface SdkTable {
  /** The solution's own interfaces and components. */
  readonly own: readonly string[];
  /** Each class all of whose undescribed parts are the SDK's, with those of `own` that a binding names beside it. */
  readonly servers: readonly (readonly [server: string, ...served: string[]])[];
}

export interface SelectorTables {
  /** Older modules have none. */
  readonly sdk?: SdkTable | undefined;
  /** Every name that a selector gives. */
  readonly names: readonly string[];
  /**
   * Seven integers for each section, in source order: its index in `eventKinds`, then the index in `names` of its
   * `src`, `dst`, `interface`, `component`, `endpoint` and `method`, or -1 where it has no such selector.
   */
  readonly selectors: ArrayLike<number>;
}

export interface PolicyTables extends MessageTables, SelectorTables {
  readonly classes: readonly ClassRow[];
  readonly files: readonly string[];
  readonly sites: readonly SiteRow[];
  readonly auditProfiles: readonly AuditProfile[];
  readonly auditLevel: number;
}
