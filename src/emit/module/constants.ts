import type { Json } from "../../source/json.js";
import { Interned } from "../../policy/message-tables.js";
import { literal, stringLiteral } from "../escape.js";

/** Values that are built once, when the module loads, rather than in every decision. */
export class SharedValues {
  readonly #values = new Interned<string>();
  readonly #hasTypes: boolean;

  constructor(hasTypes: boolean) {
    this.#hasTypes = hasTypes;
  }

  /** Text that only TypeScript reads. All of it in a module's definition passes through here. */
  typed(text: string): string {
    return this.#hasTypes ? text : "";
  }

  json(value: Json): string {
    return value === null ? "null" : this.#name(literal(value) + this.typed(" as const"));
  }

  text(value: string): string {
    return this.#name(`kss.utf8(${stringLiteral(value)})`);
  }

  declarations(): string[] {
    return this.#values.rows.map((code, index) => `const value${index} = ${code};`);
  }

  #name(code: string): string {
    return `value${this.#values.add(code)}`;
  }
}

/** Stands for a number in a section's code until it is known whether other sections share that code. */
const numberMark = "§";
/** Follows a marked number that is wanted as a `bigint`. */
export const bigIntMark = "ⁿ";

/** Marks a number. The marks are collected, in the order of the finished text, by `splitNumbers`. */
export function markNumber(value: number, asBigInt = false): string {
  return `${numberMark}${value}${numberMark}${asBigInt ? bigIntMark : ""}`;
}

/** The text between the marked numbers, and the numbers. */
export function splitNumbers(code: string): { pieces: string[]; numbers: number[] } {
  const parts = code.split(numberMark);
  return {
    pieces: parts.filter((_, index) => index % 2 === 0),
    numbers: parts.filter((_, index) => index % 2 === 1).map(Number),
  };
}
