/** The index of the last of the ascending `offsets` that is not past `offset`, or -1. */
export function lastAtOrBefore<T extends number | string>(offsets: readonly T[], offset: T): number {
  let low = -1;
  let high = offsets.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((offsets[middle] ?? offset) <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}
