// The commonest sections have no code of their own, so that `Shortcuts` can decide them from their numbers alone.
import { sint16, sint32, sint8, uint16, uint32, uint8 } from "../wire/bytes.js";
import type { Evaluation } from "./evaluation.js";

/** A condition on the 32 bits at an offset: they are at most `span` above `low`, counting modulo 2³². */
export interface Window {
  readonly at: number;
  readonly low: number;
  readonly span: number;
}

/** Where a section's constants have the integer's offset, and the least and the greatest value that it grants. */
const Slot = { offset: 2, min: 3, max: 4 } as const;

/** A section's body that uses no object. */
type PlainBody = (evaluation: Evaluation, message: Uint8Array) => void;

const widths = new Map<unknown, number>();

function bodyFor(read: (bytes: Uint8Array, at: number) => number, width: number): PlainBody {
  const body = (evaluation: Evaluation, message: Uint8Array): void => {
    const value = read(message, evaluation.constant(Slot.offset));
    evaluation.check(0, value >= evaluation.constant(Slot.min) && value <= evaluation.constant(Slot.max));
  };
  widths.set(body, width);
  return body;
}

/** The body of a section whose one rule always grants. */
export const grant: PlainBody = (evaluation) => evaluation.check(0, true);

/** The bodies of sections whose one rule bounds an integer of the message. The bounds lie within the integer's type. */
export const bounded = {
  uint8: bodyFor(uint8, 1),
  uint16: bodyFor(uint16, 2),
  uint32: bodyFor(uint32, 4),
  sint8: bodyFor(sint8, 1),
  sint16: bodyFor(sint16, 2),
  sint32: bodyFor(sint32, 4),
} as const;

/** What a section asks of a message, if its body is one of those above. */
export function windowOf(body: unknown, constant: (slot: number) => number): Window | undefined {
  if (body === grant) return { at: 0, low: 0, span: -1 };
  const width = widths.get(body);
  const [min, max] = [constant(Slot.min), constant(Slot.max)];
  if (width === undefined || !(min <= max)) return undefined;
  // A narrow integer is the high end of the window, and the bytes before it may be anything.
  const shift = 32 - 8 * width;
  return { at: constant(Slot.offset) + width - 4, low: min << shift, span: ((max - min) << shift) | ~(-1 << shift) };
}
