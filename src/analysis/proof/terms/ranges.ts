import type { Range } from "../../../spec/integers.js";

/** A set of integers, as ranges in ascending order with gaps between them. */
export class Ranges {
  static readonly none = new Ranges([]);
  readonly parts: readonly Range[];
  #key: string | undefined;

  private constructor(parts: readonly Range[]) {
    this.parts = parts;
  }

  static between(min: bigint, max: bigint): Ranges {
    return min > max ? Ranges.none : new Ranges([{ min, max }]);
  }

  static only(values: readonly (bigint | number)[]): Ranges {
    return Ranges.from(values.map((value) => ({ min: BigInt(value), max: BigInt(value) })));
  }

  /** The parts may come in any order, overlap, or be empty. */
  static from(parts: readonly Range[]): Ranges {
    const merged: Range[] = [];
    for (const { min, max } of parts.toSorted((a, b) => (a.min < b.min ? -1 : Number(a.min > b.min)))) {
      const last = merged.at(-1);
      if (min > max) continue;
      if (last === undefined || min > last.max + 1n) merged.push({ min, max });
      else if (max > last.max) merged[merged.length - 1] = { min: last.min, max };
    }
    return new Ranges(merged);
  }

  /** Equal sets have equal keys. */
  get key(): string {
    return (this.#key ??= this.parts.map(({ min, max }) => (min === max ? min : `${min}:${max}`)).join());
  }

  get isEmpty(): boolean {
    return this.parts.length === 0;
  }

  get min(): bigint {
    return this.parts[0]?.min ?? 0n;
  }

  get max(): bigint {
    return this.parts.at(-1)?.max ?? -1n;
  }

  get size(): bigint {
    return this.parts.reduce((size, { min, max }) => size + max - min + 1n, 0n);
  }

  /** Its value, if it has exactly one. */
  get single(): bigint | undefined {
    return this.min === this.max ? this.min : undefined;
  }

  /** The value that a person would pick: the lowest that is not negative, or else the highest. */
  get simplest(): bigint {
    const part = this.parts.find(({ max }) => max >= 0n);
    return part === undefined ? this.max : part.min > 0n ? part.min : 0n;
  }

  *values(): Generator<bigint> {
    for (const { min, max } of this.parts) for (let value = min; value <= max; value++) yield value;
  }

  has(value: bigint): boolean {
    return this.parts.some(({ min, max }) => value >= min && value <= max);
  }

  isWithin(other: Ranges): boolean {
    let at = 0;
    for (const { min, max } of this.parts) {
      let outer = other.parts[at];
      while (outer !== undefined && outer.max < max) outer = other.parts[++at];
      if (outer === undefined || outer.min > min) return false;
    }
    return true;
  }

  intersect(other: Ranges): Ranges {
    if (this.isWithin(other)) return this;
    const parts: Range[] = [];
    for (let [i, j] = [0, 0]; ;) {
      const [a, b] = [this.parts[i], other.parts[j]];
      if (a === undefined || b === undefined) return new Ranges(parts);
      const part = { min: a.min > b.min ? a.min : b.min, max: a.max < b.max ? a.max : b.max };
      if (part.min <= part.max) parts.push(part);
      if (a.max < b.max) i++;
      else j++;
    }
  }

  union(other: Ranges): Ranges {
    return Ranges.from([...this.parts, ...other.parts]);
  }

  minus(other: Ranges): Ranges {
    const starts = [this.min, ...other.parts.map(({ max }) => max + 1n)];
    const gaps = starts.map((min, index) => ({ min, max: (other.parts[index]?.min ?? this.max + 1n) - 1n }));
    return this.intersect(new Ranges(gaps.filter(({ min, max }) => min <= max)));
  }

  shifted(by: bigint): Ranges {
    return by === 0n ? this : new Ranges(this.parts.map(({ min, max }) => ({ min: min + by, max: max + by })));
  }

  /** The integers that are in the set once they are multiplied by a factor other than 0. */
  divided(factor: bigint): Ranges {
    if (factor === 1n) return this;
    if (factor < 0n) return Ranges.from(this.parts.map(({ min, max }) => ({ min: -max, max: -min }))).divided(-factor);
    const floor = (value: bigint): bigint => (value < 0n ? value - factor + 1n : value) / factor;
    return Ranges.from(this.parts.map(({ min, max }) => ({ min: -floor(-min), max: floor(max) })));
  }
}
