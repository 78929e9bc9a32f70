/** A seeded source of choices: one seed always gives the same policy and events. */
export function createRandom(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  function next() {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  }
  const below = (limit: number) => Math.floor(next() * limit);
  const chance = (share: number) => next() < share;
  const pick = <T>(items: readonly T[]): T => items[below(items.length)];
  return {
    below,
    chance,
    pick,
    some: <T>(items: readonly T[], share = 0.5) => items.filter(() => chance(share)),
    many: <T>(least: number, most: number, make: (index: number) => T) =>
      Array.from({ length: least + below(most - least + 1) }, (_, index) => make(index)),
    /** Calls one of the makers, each as often as its weight says. */
    oneOf<T>(...makers: [weight: number, make: () => T][]): T {
      let left = next() * makers.reduce((sum, [weight]) => sum + weight, 0);
      return makers.find(([weight]) => (left -= weight) < 0)![1]();
    },
  };
}

export type Random = ReturnType<typeof createRandom>;
