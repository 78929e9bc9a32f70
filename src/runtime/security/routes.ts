const entryLength = 4;

/** An open-addressed hash table from three integers to a positive one. The first must not be zero. */
export class Routes {
  private entries = new Int32Array(64 * entryLength);
  private mask = 63 * entryLength;
  private count = 0;

  /** Zero when there is no such entry. */
  get(a: number, b: number, c: number): number {
    return this.entries[this.slot(a, b, c) | 3] as number;
  }

  add(a: number, b: number, c: number, value: number): void {
    if (++this.count * 2 * entryLength > this.entries.length) this.grow();
    this.entries.set([a, b, c, value], this.slot(a, b, c));
  }

  clear(): void {
    this.entries.fill(0);
    this.count = 0;
  }

  /** The entry with this key, or the empty one where it belongs. */
  private slot(a: number, b: number, c: number): number {
    const { entries, mask } = this;
    const hash = Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + Math.imul(c, 0xc2b2ae35);
    for (let at = (hash >>> Math.clz32(mask)) & mask; ; at = (at + entryLength) & mask) {
      const found = entries[at];
      if ((found === a && entries[at | 1] === b && entries[at | 2] === c) || found === 0) return at;
    }
  }

  private grow(): void {
    const old = this.entries;
    this.entries = new Int32Array(old.length * 2);
    this.mask = this.entries.length - entryLength;
    for (let at = 0; at < old.length; at += entryLength) {
      const [a = 0, b = 0, c = 0] = old.subarray(at, at + 3);
      if (a !== 0) this.entries.set(old.subarray(at, at + entryLength), this.slot(a, b, c));
    }
  }
}
