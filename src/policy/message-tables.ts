import type {
  FieldShape,
  IntegerName,
  InterfaceRow,
  MessageShape,
  MessageTables,
  MethodRow,
  TypeShape,
} from "../runtime/security/tables.js";
import { handleOffsets } from "../spec/layout.js";
import { type ConcreteType, type Field, type Interface, type Message, type Type, underlying } from "../spec/model.js";

/** A list in which equal rows are kept once. */
export class Interned<Row> {
  readonly rows: Row[] = [];
  readonly #indexes = new Map<string, number>();

  add(row: Row, key = typeof row === "string" ? row : JSON.stringify(row)): number {
    const index = this.#indexes.get(key) ?? this.rows.push(row) - 1;
    this.#indexes.set(key, index);
    return index;
  }
}

/** Turns the layouts of interfaces into the tables from which the module validates and the audit decoder reads. */
export class MessageTableBuilder {
  readonly #types = new Interned<TypeShape>();
  readonly #messages = new Interned<MessageShape>();
  readonly #interfaces = new Interned<InterfaceRow>();
  readonly #known = new Map<ConcreteType | Interface, number>();

  get tables(): MessageTables {
    return { types: this.#types.rows, messages: this.#messages.rows, interfaces: this.#interfaces.rows };
  }

  add(served: Interface): number {
    return this.#once(served, () => {
      const methods = served.methods?.map(({ name, request, response, error }): MethodRow => {
        return served.needs === undefined
          ? [name, this.#message(request), this.#message(response), this.#message(error)]
          : [name];
      });
      return this.#interfaces.add({ name: served.name, ...(methods && { methods }) });
    });
  }

  #message(message: Message): number {
    const { size, parameters } = message;
    const arena = Math.min(Number(message.arena), Number.MAX_SAFE_INTEGER);
    return this.#messages.add({ size, arena, handles: handleOffsets(message), fields: this.#fields(parameters) });
  }

  #fields(fields: readonly Field[]): FieldShape[] {
    return fields.map(({ name, offset, type }) => [name, offset, this.#type(type)]);
  }

  #type(declared: Type): number {
    const type = underlying(declared);
    return this.#once(type, () => this.#types.add(this.#shapeOf(type)));
  }

  #shapeOf(type: ConcreteType): TypeShape {
    if ("fields" in type) return { kind: type.kind, fields: this.#fields(type.fields) };
    if ("element" in type) {
      const { size: elementSize, alignment } = type.element.layout;
      return { kind: type.kind, bound: type.bound, element: this.#type(type.element), elementSize, alignment };
    }
    if ("bound" in type) return { kind: type.kind, bound: type.bound };
    return { kind: type.kind === "handle" ? "handle" : (type.name.toLowerCase() as IntegerName) };
  }

  #once(key: ConcreteType | Interface, build: () => number): number {
    const index = this.#known.get(key) ?? build();
    this.#known.set(key, index);
    return index;
  }
}
