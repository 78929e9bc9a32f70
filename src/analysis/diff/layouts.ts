import { type Field, type Type, typeName, underlying } from "../../spec/model.js";

/** Tells how two layouts differ. The names of types do not count, and that of a field only if it has moved. */
export class Layouts {
  /** The pairs that were found equal: types are shared, so walking each again could take exponential time. */
  readonly #equal = new Map<Type, Set<Type>>();

  /** The first difference between two lists of fields, in words. `path` is how the fields' names start. */
  ofFields(old: readonly Field[], now: readonly Field[], path = ""): string | undefined {
    const inOrder = (fields: readonly Field[]): Field[] => fields.toSorted((a, b) => a.offset - b.offset);
    const [before, after] = [inOrder(old), inOrder(now)];
    const [oldNames, newNames] = [before, after].map((fields) => new Set(fields.map(({ name }) => name)));
    if (before.length !== after.length) {
      const gone = before.find(({ name }) => !newNames?.has(name));
      const added = after.find(({ name }) => !oldNames?.has(name));
      return before.length > after.length
        ? `\`${path}${gone?.name ?? ""}\` is gone`
        : `\`${path}${added?.name ?? ""}\` is new`;
    }
    for (const [index, field] of before.entries()) {
      const successor = after[index] ?? field;
      if (successor.name !== field.name && newNames?.has(field.name)) return `\`${path}${field.name}\` has moved`;
      if (successor.name !== field.name && oldNames?.has(successor.name))
        return `\`${path}${successor.name}\` has moved`;
      const difference = this.#ofTypes(field.type, successor.type, path + successor.name);
      if (difference !== undefined) return difference;
    }
    return undefined;
  }

  #ofTypes(oldType: Type, newType: Type, path: string): string | undefined {
    const [old, now] = [underlying(oldType), underlying(newType)];
    if (this.#equal.get(old)?.has(now)) return undefined;
    const changed = `\`${path}\` was \`${typeName(old)}\` and is now \`${typeName(now)}\``;
    let difference: string | undefined;
    if (old.kind !== now.kind || ("bound" in old && "bound" in now && old.bound !== now.bound)) difference = changed;
    else if ("fields" in old && "fields" in now) difference = this.ofFields(old.fields, now.fields, `${path}.`);
    else if ("element" in old && "element" in now) difference = this.#ofTypes(old.element, now.element, `${path}[]`);
    else if (typeName(old) !== typeName(now)) difference = changed;
    if (difference === undefined) this.#equal.set(old, (this.#equal.get(old) ?? new Set<Type>()).add(now));
    return difference;
  }
}
