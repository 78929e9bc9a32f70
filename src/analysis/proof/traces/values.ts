import { groupBy } from "../../../source/group-by.js";
import { underlying } from "../../../spec/model.js";
import { LimitReached } from "../solver/budget.js";
import type { MessagePart } from "../symbolic/message-part.js";
import type { ConcreteStep } from "./concrete.js";

export type Values = Pick<ConcreteStep, "valueOf" | "textOf">;

const maxItems = 100_000;
const escapes: Readonly<Record<string, string>> = { "\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t" };
const defaults = {
  integer: "0",
  handle: "0",
  string: '""',
  bytes: "[]",
  array: "[]",
  sequence: "[]",
  struct: "{}",
  union: "{}",
};

export function palText(text: string): string {
  return `"${text.replace(/[\\"\n\r\t]/g, (character) => escapes[character] ?? character)}"`;
}

/** A message as a PAL dictionary. What no expression reads is left to its default. `nameOf` knows processes by SID. */
export function palMessage(
  root: MessagePart,
  { valueOf, textOf }: Values,
  nameOf: (sid: bigint) => string | undefined,
): string {
  /** Several parts are one place when their indexes came out the same. */
  function print(parts: readonly [MessagePart, ...MessagePart[]]): string {
    const [{ kind, type, number, slots }] = parts;
    const value = number === undefined ? 0n : valueOf(number);
    if (kind === "integer")
      return (
        nameOf(value) ??
        palInteger(
          value,
          parts.some(({ isMask }) => isMask),
        )
      );
    if (kind === "string") {
      const bytes = parts.map(({ text }) => text && textOf(text)).find((text) => text !== undefined);
      return palText(new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes));
    }
    if ("element" in type) {
      const byIndex = groupBy(
        parts.flatMap(({ elements }) => [...elements.values()]),
        ({ index }) => Number(valueOf(index)),
      );
      const last = Math.max(-1, ...[...byIndex.keys()].filter((index) => index < type.bound));
      const length = kind === "array" ? last + 1 : Number(value);
      if (length > maxItems) throw new LimitReached(`a trace would have a list of more than ${maxItems} elements`);
      const items = Array.from({ length }, (_, index) => {
        const [first, ...rest] = byIndex.get(index)?.map(({ part }) => part) ?? [];
        return first === undefined ? defaults[underlying(type.element).kind] : print([first, ...rest]);
      });
      return `[${items.join(", ")}]`;
    }
    const entries = (kind === "union" ? slots.slice(Number(value), Number(value) + 1) : slots).flatMap((slot) => {
      const [first, ...rest] = parts.flatMap(({ fields }) => fields.get(slot.name) ?? []);
      const text = first
        ? print([first, ...rest])
        : kind === "union"
          ? defaults[underlying(slot.type).kind]
          : undefined;
      return text === undefined ? [] : { name: slot.name, text };
    });
    if (kind === "handle" && entries.length === 1 && entries[0]?.name === "handle") return entries[0].text;
    return `{${entries.map(({ name, text }) => `${name} : ${text}`).join(", ")}}`;
  }
  return print([root]);
}

function palInteger(value: bigint, isMask: boolean): string {
  return value > (isMask ? 9n : 0xffffn) ? `0x${value.toString(16).toUpperCase()}` : String(value);
}
