import { sep } from "node:path";
import {
  type CoverageSummary,
  type StatementCoverage,
  summarize,
  type Tally,
} from "../../analysis/coverage/coverage.js";
import type { Location } from "../../diagnostics/diagnostic.js";
import { formatLocation } from "../../diagnostics/span.js";
import { printable } from "../../runtime/printable.js";
import { groupBy } from "../../source/group-by.js";

interface Gap {
  readonly location: Location;
  readonly kind: "never reached" | "never taken" | "never denied";
  readonly text: string;
}

function gapsIn(statements: readonly StatementCoverage[]): Gap[] {
  const gaps = statements.flatMap(
    ({ location, text, binding, isCondition, arms, impossible, reached, denied }): Gap[] => {
      const untaken = arms?.filter(({ taken }, index) => taken === 0 && !impossible.has(index));
      if (untaken)
        return untaken.map((arm) => ({
          location: arm.location,
          kind: "never taken",
          text: `${text} { ${arm.label} }`,
        }));
      if (impossible.has("reached")) return [];
      if (reached === 0) return [{ location, kind: "never reached", text: `${binding} { ${text} }` }];
      return isCondition && denied === 0 && !impossible.has("denied") ? [{ location, kind: "never denied", text }] : [];
    },
  );
  return [...groupBy(gaps, ({ location }) => location.path).values()].flatMap((inFile) =>
    inFile.sort(({ location: a }, { location: b }) => a.line - b.line || a.column - b.column),
  );
}

export function coverageAsText(statements: readonly StatementCoverage[], minimum = 0): string[] {
  const { rules, arms, denials, impossible, percent } = summarize(statements);
  const of = ({ covered, total }: Tally): string => `${covered} of ${total}`;
  return [
    ...gapsIn(statements).map(({ location, kind, text }) => printable(`${formatLocation(location)}: ${kind}: ${text}`)),
    ...(impossible > 0 ? [`left out as impossible: ${impossible}`] : []),
    `coverage ${percent}%: ${of(rules)} rules reached, ${of(arms)} arms taken, ${of(denials)} conditions seen denying`,
    ...(percent < minimum ? [`coverage is below the minimum of ${minimum}%`] : []),
  ];
}

export function coverageAsJson(statements: readonly StatementCoverage[]): CoverageSummary & { gaps: object[] } {
  const gaps = gapsIn(statements).map(({ location: { path, line, column }, ...gap }) => ({
    path,
    line,
    column,
    ...gap,
  }));
  return { ...summarize(statements), gaps };
}

/** A line is a statement. A branch is an arm of a `choice`, or the grant or the denial of a condition. */
export function coverageAsLcov(statements: readonly StatementCoverage[]): string {
  const possible = statements.filter(
    ({ arms, impossible }) => !impossible.has("reached") && impossible.size !== arms?.length,
  );
  const records = [...groupBy(possible, ({ location }) => location.path)].flatMap(([path, inFile]) => {
    // A line with several statements counts as reached only if they all were.
    const lines = [...groupBy(inFile, ({ location }) => location.line)].map(([line, onLine]) => {
      return { line, hits: onLine.reduce((least, { reached }) => Math.min(least, reached), Infinity) };
    });
    const branches = inFile.flatMap(({ location: { line }, isCondition, arms, impossible, reached, denied }, block) => {
      const counts = arms?.map(({ taken }) => taken) ?? (isCondition ? [reached - denied, denied] : []);
      return counts
        .map((hits, branch) => ({ hits, text: `BRDA:${line},${block},${branch},${reached > 0 ? hits : "-"}` }))
        .filter((_, branch) => !(arms ? impossible.has(branch) : branch === 1 && impossible.has("denied")));
    });
    return [
      "TN:",
      `SF:${printable(path.replaceAll(sep, "/"))}`,
      ...branches.map(({ text }) => text),
      `BRF:${branches.length}`,
      `BRH:${branches.filter(({ hits }) => hits > 0).length}`,
      ...lines.map(({ line, hits }) => `DA:${line},${hits}`),
      `LF:${lines.length}`,
      `LH:${lines.filter(({ hits }) => hits > 0).length}`,
      "end_of_record",
    ];
  });
  return records.map((line) => `${line}\n`).join("");
}
