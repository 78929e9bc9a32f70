import type { AuditEntry } from "./audit-decoder.js";
import type { AuditValue } from "./audit-values.js";

/** Every way to name a parameter of a method, or a field within one: `name`, `Method.name` or `Interface.Method.name`. */
export function spellingsOf(served: string, method: string, name: string): string[] {
  return [name, `${method}.${name}`, `${served}.${method}.${name}`];
}

/** An entry with no trace of the values that have one of these names, not even their length. */
export function withOmissions(entry: AuditEntry, names: ReadonlySet<string>): AuditEntry {
  if (entry.parameters === undefined || names.size === 0) return entry;
  // A query's method is qualified by its component instances.
  const method = entry.method?.split(".").at(-1) ?? "";
  const isSecret = (name: string): boolean =>
    spellingsOf(entry.interface ?? "", method, name).some((it) => names.has(it));
  const omitted = new Set<string>();

  function keptFields(fields: Readonly<Record<string, AuditValue>>): Record<string, AuditValue> {
    for (const name of Object.keys(fields)) if (isSecret(name)) omitted.add(name);
    const entries = Object.entries(fields).filter(([name]) => !omitted.has(name));
    return Object.fromEntries(entries.map(([name, value]) => [name, kept(value)]));
  }

  function kept(value: AuditValue): AuditValue {
    if (typeof value !== "object") return value;
    return isList(value) ? value.map(kept) : keptFields(value);
  }

  const parameters = keptFields(entry.parameters);
  if (omitted.size === 0) return entry;
  const cut = entry.cut?.filter(({ at }) => !at.split(/[.[]/).some(isSecret));
  return { ...entry, parameters, cut: cut?.length ? cut : undefined, omitted: [...omitted] };
}

function isList(value: AuditValue): value is readonly AuditValue[] {
  return Array.isArray(value);
}
