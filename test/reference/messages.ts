// Random parameter values, and an encoder of their own, so that a fault in the compiler's layout cannot cancel out.
import { bitsOf, randomInteger } from "./integers.js";
import type { Random } from "./random.js";
import { type Fields, type Target, text, type Type } from "./world.js";

export const sids = [0, 1, 2, 3, 0xfffffe];

export function randomText(random: Random) {
  const value = random.many(0, random.pick([1, 2, 5]), () => random.pick([..."aaaabbb.é\n"])).join("");
  return Buffer.byteLength(value) <= 5 ? value : value.slice(0, 2);
}

export function randomFields(random: Random, fields: Fields) {
  return Object.fromEntries(Object.entries(fields).map(([name, type]) => [name, randomValue(random, type)]));
}

function randomValue(random: Random, type: Type) {
  if (type === text) return randomText(random);
  if (type === "Handle") {
    const handle = random.pick(random.chance(0.9) ? sids : [0xffffff, 0x1000001, 0xffffffff]);
    return { handle: BigInt(handle), rights: randomInteger(random, "UInt32") };
  }
  if (typeof type === "string") return randomInteger(random, type);
  if ("element" in type) {
    const least = type.kind === "array" ? type.bound : random.below(3);
    return random.many(least, type.bound, () => randomValue(random, type.element));
  }
  const fields = type.kind === "union" ? Object.fromEntries([random.pick(Object.entries(type.fields))]) : type.fields;
  return randomFields(random, fields);
}

const roundUp = (value: number, step: number) => Math.ceil(value / step) * step;

function measure(type: Type): { size: number; alignment: number } {
  if (type === "Handle") return { size: 16, alignment: 8 };
  if (typeof type === "string" && type !== text) return { size: bitsOf(type) / 8, alignment: bitsOf(type) / 8 };
  if (typeof type === "string" || type.kind === "sequence") return { size: 8, alignment: 4 };
  if ("element" in type) return { ...measure(type.element), size: measure(type.element).size * type.bound };
  const parts = Object.values(type.fields).map(measure);
  const alignment = Math.max(type.kind === "union" ? 4 : 1, ...parts.map((it) => it.alignment));
  const end =
    type.kind === "union"
      ? alignment + Math.max(...parts.map((it) => it.size))
      : parts.reduce((at, it) => roundUp(at, it.alignment) + it.size, 0);
  return { size: roundUp(end, alignment), alignment };
}

function place(fields: [string, Type][], start: number) {
  let end = start;
  const placed = fields.map(([name, type]) => {
    const { size, alignment } = measure(type);
    end = roundUp(end, alignment) + size;
    return { name, type, at: end - size };
  });
  return { placed, end };
}

function handlesIn(type: Type): number {
  if (typeof type === "string") return Number(type === "Handle");
  return type.kind === "array" ? type.bound * handlesIn(type.element) : 0;
}

export function encode({ kind, riid, mid, fields }: Target, values) {
  const parameters = Object.entries(fields!).sort(([, a], [, b]) => Math.sign(handlesIn(b)) - Math.sign(handlesIn(a)));
  const { placed, end } = place(parameters, 24);
  const arena = roundUp(end, 8);
  const bytes = Buffer.alloc(1024);
  let used = 0;

  function chunk(at: number, size: number, alignment: number) {
    const start = roundUp(used, alignment);
    used = start + size;
    bytes.writeUInt32LE(start, at);
    bytes.writeUInt32LE(size, at + 4);
    return arena + start;
  }

  function write(at: number, type: Type, value) {
    if (type === text) bytes.write(value, chunk(at, Buffer.byteLength(value) + 1, 1));
    else if (type === "Handle") write(at, "UInt64", value.handle | (value.rights << 32n));
    else if (typeof type === "string")
      for (let byte = 0; byte < bitsOf(type) / 8; byte++) bytes[at + byte] = Number((value >> BigInt(8 * byte)) & 255n);
    else if ("element" in type) {
      const { size, alignment } = measure(type.element);
      const start = type.kind === "array" ? at : chunk(at, size * value.length, alignment);
      value.forEach((item, index) => write(start + index * size, type.element, item));
    } else if (type.kind === "union") {
      const [name] = Object.keys(value);
      bytes.writeUInt32LE(Object.keys(type.fields).indexOf(name), at);
      write(at + measure(type).alignment, type.fields[name], value[name]);
    } else for (const it of place(Object.entries(type.fields), 0).placed) write(at + it.at, it.type, value[it.name]);
  }

  const handles = parameters.reduce((count, [, type]) => count + handlesIn(type), 0);
  bytes.writeUInt16LE(riid!, 0);
  bytes.writeUInt16LE(mid!, 2);
  bytes.writeUInt32LE(arena + handles * 2 ** 23 + (kind === "error" ? 2 ** 31 : 0), 4);
  for (const { name, type, at } of placed) write(at, type, values[name]);
  return bytes.subarray(0, arena + used);
}
