import type { Automaton } from "../../runtime/security/models/regex.js";

const maxSamples = 24;
/** Printable ASCII, those that read best first. A brace could open a Ginger tag. */
const bytes = [
  [97, 122],
  [48, 57],
  [65, 90],
  [32, 47],
  [58, 64],
  [91, 96],
  [124, 126],
].flatMap(([from = 0, to = 0]) => Array.from({ length: to - from + 1 }, (_, index) => from + index));
const ascending = bytes.toSorted((a, b) => a - b);
/** The states of a larger automaton that are farthest from its start get no samples. */
const maxStates = 300;

/** Texts at the edges of a pattern: a shortest match, its near misses, and the ends of each range of characters. */
export function samplesOf({ classStarts, next, accepting }: Automaton): string[] {
  const classes = new Map(bytes.map((byte) => [byte, classStarts.findLastIndex((start) => start <= byte)]));
  const step = (state: number, byte: number): number =>
    next[state * classStarts.length + (classes.get(byte) ?? 0)] ?? 0;
  /** A shortest way to each state from this one, nearest first. */
  const waysFrom = (start: number): Map<number, string> => {
    const ways = new Map([[start, ""]]);
    for (const [state, way] of ways) {
      for (const byte of ways.size < maxStates ? bytes : []) {
        const target = step(state, byte);
        if (target !== 0 && !ways.has(target)) ways.set(target, way + String.fromCharCode(byte));
      }
    }
    return ways;
  };
  const endings = new Map<number, string | undefined>();
  const endingOf = (state: number): string | undefined => {
    if (!endings.has(state)) endings.set(state, [...waysFrom(state)].find(([it]) => accepting.includes(it))?.[1]);
    return endings.get(state);
  };

  const match = endingOf(1) ?? "";
  const samples = new Set([match, match.slice(0, -1), match + (match.at(-1) ?? "a"), `${match}~`, `~${match}`]);
  for (const [state, way] of waysFrom(1)) {
    const targets = ascending.map((byte) => step(state, byte));
    if (targets.filter(Boolean).length < 2 && !accepting.includes(state)) continue;
    for (const [at, target] of targets.entries()) {
      const ending = target === 0 || samples.size >= maxSamples ? undefined : endingOf(target);
      const outside = [at - 1, at + 1].filter((it) => targets[it] !== target);
      // The second of a range tells it from a list of its two ends.
      const isSecond = targets[at - 1] === target && targets[at - 2] !== target;
      for (const byte of ending === undefined || (outside.length === 0 && !isSecond)
        ? []
        : [at, ...outside].map((it) => ascending[it]))
        if (byte !== undefined) samples.add(`${way}${String.fromCharCode(byte)}${ending ?? ""}`);
    }
  }
  return [...samples];
}
