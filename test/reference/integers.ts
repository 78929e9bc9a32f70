import type { Random } from "./random.js";

export const integerTypes = [8, 16, 32, 64].flatMap((bits) => [`UInt${bits}`, `SInt${bits}`]);

export const bitsOf = (type: string) => Number(type.slice(4));

/** `Number` is the type of an arithmetic result. */
export function rangeOf(type: string): [bigint, bigint] {
  if (type === "Number") return [-(2n ** 63n), 2n ** 64n - 1n];
  const size = 2n ** BigInt(bitsOf(type));
  return type.startsWith("U") ? [0n, size - 1n] : [-size / 2n, size / 2n - 1n];
}

export function fits(value: bigint, type: string) {
  const [least, most] = rangeOf(type);
  return least <= value && value <= most;
}

const edges = [7n, 8n, 15n, 16n, 24n, 31n, 32n, 53n, 63n, 64n].flatMap((bits) =>
  [-2n, -1n, 0n, 1n].flatMap((step) => [2n ** bits + step, -(2n ** bits) - step]),
);
const edgesOf = Object.fromEntries(
  [...integerTypes, "Number"].map((type) => [type, [-1n, -2n, ...edges].filter((it) => fits(it, type))]),
);

/** Mostly small, so that values meet; otherwise where a representation changes. */
export function randomInteger(random: Random, type: string) {
  return random.chance(0.6) ? BigInt(random.below(4)) : random.pick(random.chance(0.3) ? rangeOf(type) : edgesOf[type]);
}
