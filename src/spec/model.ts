import type { Span } from "../diagnostics/span.js";
import type { Layout } from "./footprint.js";
import type { IntegerType } from "./integers.js";

export interface Declared {
  readonly name: string;
  readonly doc: string | undefined;
  readonly span: Span;
}

/** A named type or constant. */
export interface Definition extends Declared {
  readonly packageName: string;
}

/** A structure's field, a union's member or a method's parameter. */
export interface Field extends Declared {
  readonly type: Type;
  /** From the start of the structure, union or message. */
  readonly offset: number;
}

export interface HandleType {
  readonly kind: "handle";
  readonly layout: Layout;
}

export interface BufferType {
  readonly kind: "string" | "bytes";
  readonly bound: number;
  readonly layout: Layout;
}

export interface CollectionType {
  readonly kind: "array" | "sequence";
  readonly element: Type;
  readonly bound: number;
  readonly layout: Layout;
}

export interface CompositeType extends Definition {
  readonly kind: "struct" | "union";
  readonly fields: readonly Field[];
  readonly layout: Layout;
}

export interface AliasType extends Definition {
  readonly kind: "alias";
  readonly target: Type;
  readonly layout: Layout;
}

export type ConcreteType = IntegerType | HandleType | BufferType | CollectionType | CompositeType;
export type Type = ConcreteType | AliasType;

export interface Constant extends Definition {
  readonly kind: "constant";
  readonly type: IntegerType;
  readonly value: bigint;
}

export type Variant = "request" | "response" | "error";

export interface Message {
  /** In declaration order, which is not always the order of their offsets. */
  readonly parameters: readonly Field[];
  /** Of the constant part, header included. */
  readonly size: number;
  /** The most bytes that the arena can use. */
  readonly arena: bigint;
  readonly handles: number;
}

export interface Method extends Declared, Readonly<Record<Variant, Message>> {
  readonly mid: number;
}

export interface Interface {
  readonly name: string;
  readonly doc: string | undefined;
  /** Undefined for an opaque interface. */
  readonly methods: readonly Method[] | undefined;
  /** The opaque package without which the layout of the messages is unknown. */
  readonly needs: string | undefined;
}

export interface Description extends Declared {
  readonly path: string;
  /** The descriptions that this one names. */
  readonly uses: readonly (Package | Container)[];
  /** A fault in it, or in one that it uses, has been reported: what it seems to lack may be due to that. */
  readonly faulty: boolean;
}

export interface Package extends Description {
  readonly kind: "package";
  readonly uses: readonly Package[];
  readonly definitions: ReadonlyMap<string, Constant | CompositeType | AliasType>;
  readonly interface: Interface | undefined;
  /** The opaque package without which some of its types are unknown. */
  readonly needs: string | undefined;
}

export interface EndpointDeclaration extends Declared {
  readonly interface: Interface;
}

export interface Instance extends Declared {
  readonly component: Container;
}

/** A process class or a component. */
export interface Container extends Description {
  readonly kind: "class" | "component";
  /** It is known only by name, and may have any endpoints. */
  readonly opaque: boolean;
  readonly security: Interface | undefined;
  readonly endpoints: readonly EndpointDeclaration[];
  readonly instances: readonly Instance[];
  /** Totals with all nested components. */
  readonly counts: {
    readonly endpoints: number;
    readonly instances: number;
    readonly depth: number;
    /** The characters in all its qualified names. */
    readonly text: number;
  };
}

export function underlying(type: Type): ConcreteType {
  let inner = type;
  while (inner.kind === "alias") inner = inner.target;
  return inner;
}

/** The type as IDL spells it. */
export function typeName(type: Type): string {
  switch (type.kind) {
    case "handle":
      return "Handle";
    case "string":
    case "bytes":
      return `${type.kind}<${type.bound}>`;
    case "array":
    case "sequence":
      return `${type.kind}<${typeName(type.element)}, ${type.bound}>`;
    default:
      return type.name;
  }
}

export function lastPart(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

/** The given descriptions, and every one that they name, directly or not. */
export function withAllUsed(roots: readonly (Package | Container)[]): (Package | Container)[] {
  const all = new Set(roots);
  for (const description of all) for (const used of description.uses) all.add(used);
  return [...all];
}
