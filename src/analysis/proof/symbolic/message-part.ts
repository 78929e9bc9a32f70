import { handleFields, type Slot } from "../../../policy/values.js";
import { type ConcreteType, type Message, underlying } from "../../../spec/model.js";
import { Ranges } from "../terms/ranges.js";
import type { Symbols } from "../terms/symbols.js";
import { type Int, keyOf, type Leaf, type TextSource } from "../terms/term.js";

/** A part of a message that some expression reads, with the parts of it that are read. */
export class MessagePart {
  /** The path to it. Two policies that read the same path of the same type get the same leaves. */
  readonly name: string;
  readonly type: ConcreteType | Message;
  /** By name. */
  readonly fields = new Map<string, MessagePart>();
  readonly elements = new Map<string, { readonly index: Int; readonly part: MessagePart }>();
  /** It is an operand of `&` or `|`, and so reads best in hexadecimal. */
  isMask = false;
  readonly #symbols: Symbols;

  constructor(symbols: Symbols, name: string, type: ConcreteType | Message) {
    this.#symbols = symbols;
    this.name = name;
    this.type = type;
  }

  get kind(): ConcreteType["kind"] | "message" {
    return "kind" in this.type ? this.type.kind : "message";
  }

  get slots(): readonly Slot[] {
    const { type } = this;
    if (!("kind" in type)) return type.parameters;
    return type.kind === "handle" ? handleFields : "fields" in type ? type.fields : [];
  }

  /** An integer's value, a union's tag, or the number of a sequence's elements. */
  get number(): Leaf | undefined {
    const { type } = this;
    const variable = (min: bigint, max: bigint): Leaf => this.#symbols.variable(this.name, Ranges.between(min, max));
    if (!("kind" in type)) return undefined;
    if (type.kind === "integer") return variable(type.min, type.max);
    if (type.kind === "union") return variable(0n, BigInt(type.fields.length - 1));
    return type.kind === "sequence" ? variable(0n, BigInt(type.bound)) : undefined;
  }

  get text(): TextSource | undefined {
    const { type, name } = this;
    return "kind" in type && type.kind === "string" ? { name, bound: type.bound } : undefined;
  }

  field({ name, type }: Slot): MessagePart {
    const part = this.fields.get(name) ?? new MessagePart(this.#symbols, `${this.name}.${name}`, underlying(type));
    this.fields.set(name, part);
    return part;
  }

  element(index: Int): MessagePart {
    const { type } = this;
    if (!("element" in type)) throw new Error(`${this.name} has no elements`);
    const key = keyOf(index);
    const known = this.elements.get(key)?.part;
    const part = known ?? new MessagePart(this.#symbols, `${this.name}[${key}]`, underlying(type.element));
    this.elements.set(key, { index, part });
    return part;
  }

  /** Itself, and all that is read inside it. */
  *all(): Generator<MessagePart> {
    yield this;
    for (const part of this.fields.values()) yield* part.all();
    for (const { part } of this.elements.values()) yield* part.all();
  }
}
