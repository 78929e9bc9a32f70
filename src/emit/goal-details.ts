import type { Trace } from "../analysis/proof/traces/replay.js";
import type { Link } from "../analysis/proof/verdicts/flows.js";
import { formatSite, type Site } from "../runtime/security/reason.js";

interface Grounds {
  readonly trace: Trace | undefined;
  readonly chain: readonly Link[] | undefined;
  readonly reason: string | undefined;
  readonly assumptions: readonly string[];
}

/** Gives a rule the path by which the reader knows its file. */
type Placer = (site: Site) => Site;

/** The rules are comments, so that the lines can be pasted into a test. */
function traceLines({ steps, isTest }: Trace, placed: Placer): string[] {
  if (steps.length === 0) return ["it is so before any event"];
  const lines = steps.flatMap(({ text, rules }) => [
    text,
    ...rules.map((site) => `  // granted by ${formatSite(placed(site))}`),
  ]);
  return isTest ? lines : [...lines, "// PAL cannot say all of this, so it was replayed on the module directly"];
}

/** What there is to say of a goal beside its verdict, as lines. */
export function detailsOf({ trace, chain, reason, assumptions }: Grounds, placed: Placer = (site) => site): string[] {
  const links = (chain ?? []).flatMap(({ from, to, sharing, trace: own }) => [
    `from ${from} to ${to}${sharing === undefined ? "" : `, since they share ${sharing}`}`,
    ...(trace === undefined && own ? traceLines(own, placed).map((line) => `  ${line}`) : []),
  ]);
  return [
    ...(reason === undefined ? [] : [reason]),
    ...links,
    ...(trace && !(chain && trace.steps.length === 0) ? traceLines(trace, placed) : []),
    ...assumptions.map((assumption) => `this assumes that ${assumption}`),
  ];
}
