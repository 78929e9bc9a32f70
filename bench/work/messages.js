// The same two messages in IDL, and in the schema language of each peer.
import { times } from "../support/measure.js";

export const idl = `package Work
struct Item { UInt32 id; UInt32 weight; }
interface {
  Small(in UInt32 value, out UInt32 value);
  Large(in UInt32 a, in UInt32 b, in UInt32 c, in UInt32 d, in string<32> text, in bytes<256> data, in sequence<Item, 16> items);
}`;

export const proto = `syntax = "proto3";
message Item { uint32 id = 1; uint32 weight = 2; }
message Small { uint32 value = 1; }
message Large { uint32 a = 1; uint32 b = 2; uint32 c = 3; uint32 d = 4; string text = 5; bytes data = 6; repeated Item items = 7; }`;

const record = (name, types) => ({
  type: "record",
  name,
  fields: Object.entries(types).map(([name, type]) => ({ name, type })),
});
const items = { type: "array", items: record("Item", { id: "int", weight: "int" }) };

export const avro = {
  Small: record("Small", { value: "int" }),
  Large: record("Large", { a: "int", b: "int", c: "int", d: "int", text: "string", data: "bytes", items }),
};

/** Integers of a fixed width are its faster kind. */
export const packed = {
  Small: { value: "uint32" },
  Large: {
    a: "uint32",
    b: "uint32",
    c: "uint32",
    d: "uint32",
    text: "string",
    data: "buffer",
    items: [{ id: "uint32", weight: "uint32" }],
  },
};

export const samples = {
  Small: {
    values: times(1000, (index) => ({ value: 1 + index * 997 })),
    isSame: (a, b) => a.value === b.value,
  },
  Large: {
    values: times(100, (index) => ({
      a: index + 1,
      b: 300 * index + 1,
      c: 70_000 + index,
      d: 2 ** 30 - index,
      text: Buffer.from(`${index}`.padEnd(32, "abcdefgh")).toString(),
      data: Buffer.from(times(256, (at) => at + index)),
      items: times(16, (at) => ({ id: index + at + 1, weight: 100 * at + 1 })),
    })),
    isSame: (x, y) =>
      x.a === y.a &&
      x.b === y.b &&
      x.c === y.c &&
      x.d === y.d &&
      x.text === y.text &&
      x.data.length === y.data.length &&
      x.data[255] === y.data[255] &&
      x.items.length === 16 &&
      x.items[15].id === y.items[15].id,
  },
};
