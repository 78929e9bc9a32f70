/**
 * The most bytes that a value adds to an arena. Padding depends on where the value starts, so there is one figure
 * for each starting offset modulo 8, the largest alignment.
 */
export type ArenaUse = readonly bigint[];

const residues = [0, 1, 2, 3, 4, 5, 6, 7];

export function chunk(size: bigint, alignment: number): ArenaUse {
  return residues.map((start) => BigInt((8 - start) % alignment) + size);
}

export function followedBy(first: ArenaUse | undefined, second: ArenaUse | undefined): ArenaUse | undefined {
  if (first === undefined || second === undefined) return first ?? second;
  return first.map((used, start) => used + (second[(start + Number(used % 8n)) % 8] ?? 0n));
}

export function repeated(use: ArenaUse | undefined, times: number): ArenaUse | undefined {
  if (use === undefined || times === 0) return undefined;
  const half = repeated(use, Math.floor(times / 2));
  return followedBy(followedBy(half, half), times % 2 === 1 ? use : undefined);
}

export function larger(first: ArenaUse | undefined, second: ArenaUse | undefined): ArenaUse | undefined {
  if (first === undefined || second === undefined) return first ?? second;
  return first.map((used, start) => (used > (second[start] ?? 0n) ? used : (second[start] ?? 0n)));
}
