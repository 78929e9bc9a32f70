import { EncodeError } from "../ipc/errors.js";

function show(value: unknown): string {
  if (typeof value === "number" || value === undefined || value === null) return String(value);
  if (typeof value === "bigint") return `${value}n`;
  return Array.isArray(value) ? "an array" : typeof value === "object" ? "an object" : `a ${typeof value}`;
}

/** A value is not of the wanted kind. Text and the contents of objects stay out of the message. */
export function refuse(name: string, wanted: string, value: unknown): never {
  throw new EncodeError(name, `expected ${wanted}, found ${show(value)}`);
}

export function refuseLength(name: string, length: number, unit: string, allowed: string): never {
  throw new EncodeError(name, `${length} ${unit}, where the type allows ${allowed}`);
}

/** Adds the enclosing field or element to the name in an error from further in. */
export function rethrowWithin(name: string, failure: unknown): never {
  if (!(failure instanceof EncodeError)) throw failure;
  const { parameter, problem } = failure;
  const separator = name === "" || parameter === "" || parameter.startsWith("[") ? "" : ".";
  throw new EncodeError(name + separator + parameter, problem);
}
