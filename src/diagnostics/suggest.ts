import { distance } from "fastest-levenshtein";
import type { Unknown } from "./message.js";

/** Suggestions are a courtesy: past this many candidates, a file full of unknown names would take quadratic time. */
const maxCandidates = 2000;
const maxLength = 200;

/** The candidate spelt most like `name`, if one is within `tolerance` edits. Letter case does not count. */
export function closest(name: string, candidates: Iterable<string>, tolerance?: number): string | undefined {
  if (name.length > maxLength) return undefined;
  const wanted = name.toLowerCase();
  const lastPart = wanted.slice(wanted.lastIndexOf(".") + 1);
  let best: string | undefined;
  let bestDistance = (tolerance ?? (lastPart.length <= 3 ? 1 : lastPart.length <= 6 ? 2 : 3)) + 1;
  let seen = 0;
  for (const candidate of candidates) {
    if (++seen > maxCandidates) break;
    if (candidate === name || Math.abs(candidate.length - name.length) >= bestDistance) continue;
    const edits = distance(wanted, candidate.toLowerCase());
    if (edits < bestDistance) [best, bestDistance] = [candidate, edits];
  }
  return best;
}

/** The arguments of a message about an unknown name. A candidate that only adds a qualifier is suggested too. */
export function unknown(name: string, candidates: Iterable<string>): Unknown {
  const some: string[] = [];
  for (const candidate of candidates) if (some.push(candidate) === maxCandidates) break;
  return { name, suggestion: some.find((candidate) => candidate.endsWith(`.${name}`)) ?? closest(name, some) };
}
