import type { Trace } from "../../analysis/proof/traces/replay.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { paint, type RenderOptions } from "../../diagnostics/render.js";
import { formatLocation } from "../../diagnostics/span.js";
import { detailsOf } from "../../emit/goal-details.js";
import type { GoalResult, VerifyResult } from "../../operations/verify.js";
import { printable } from "../../runtime/printable.js";
import { diagnosticAsJson, diagnosticFormats, jsonLines } from "./diagnostics.js";
import { asJunit } from "./junit.js";

type Format = (result: VerifyResult) => string[];

const colors = { proved: "success", violated: "error", unknown: "warning" } as const;
/** In the formats that only know diagnostics. A proof is one only if it assumes something. */
const findings = {
  proved: { code: "assumed-goal", severity: "warning", words: "is proved only on an assumption" },
  violated: { code: "violated-goal", severity: "error", words: "is violated" },
  unknown: { code: "unknown-goal", severity: "error", words: "is neither proved nor violated" },
} as const;
const abouts = Object.fromEntries(
  Object.values(findings).map(({ code, words }) => [code, `A security goal ${words}.`]),
);

function countsOf(goals: readonly GoalResult[]): Record<GoalResult["verdict"], number> {
  const count = (wanted: string): number => goals.filter(({ verdict }) => verdict === wanted).length;
  return { proved: count("proved"), violated: count("violated"), unknown: count("unknown") };
}

function hasManySolutions(goals: readonly GoalResult[]): boolean {
  return goals.some(({ solution }) => solution !== goals[0]?.solution);
}

export function goalsAsText(goals: readonly GoalResult[], style: RenderOptions): string[] {
  const isLabelled = hasManySolutions(goals);
  const lines = goals.flatMap((goal) => {
    const { verdict, solution, name, location } = goal;
    const title = `${isLabelled ? `${solution}: ` : ""}${name}${verdict === "proved" ? "" : ` (${formatLocation(location)})`}`;
    return [
      `${paint(verdict.padEnd(8), colors[verdict], style)} ${printable(title)}`,
      ...detailsOf(goal).map((line) => `  ${printable(line)}`),
    ];
  });
  const counts = Object.entries(countsOf(goals)).map(([verdict, count]) => `${count} ${verdict}`);
  return [...lines, counts.join(", ")];
}

function casesOf(trace: Trace | undefined): string[] {
  return trace?.steps.map(({ text }) => text) ?? [];
}

const json: Format = ({ goals, diagnostics }) =>
  jsonLines({
    ...countsOf(goals),
    goals: goals.map(({ name, solution, location: { path, line }, verdict, trace, chain, reason, assumptions }) => ({
      ...{ name, solution, verdict, path, line, reason, assumptions, trace: casesOf(trace), isTest: trace?.isTest },
      rules: trace?.steps.map(({ rules }) =>
        rules.map(({ path, line, column, text }) => ({ path, line, column, text })),
      ),
      chain: chain?.map((link) => ({ ...link, trace: casesOf(link.trace) })),
    })),
    diagnostics: diagnostics.map(diagnosticAsJson),
  });

const junit: Format = ({ goals, diagnostics }) => {
  const cases = goals.map((goal) => {
    const { verdict, solution: suite } = goal;
    const details = detailsOf(goal);
    return {
      ...goal,
      suite,
      output: details,
      failure: verdict === "proved" ? undefined : { message: verdict, details },
    };
  });
  return asJunit(cases, diagnostics);
};

function asDiagnostics({ goals, diagnostics }: VerifyResult): Diagnostic[] {
  const isLabelled = hasManySolutions(goals);
  const told = goals.filter(({ verdict, assumptions }) => verdict !== "proved" || assumptions.length > 0);
  const verdicts = told.map((goal) => {
    const { verdict, name, solution, location } = goal;
    const { code, severity, words } = findings[verdict];
    const message = `the goal "${name}" ${words}${isLabelled ? ` in ${solution}` : ""}`;
    return { code, severity, message: [message, ...detailsOf(goal)].join("\n"), hint: undefined, location };
  });
  return [...diagnostics, ...verdicts];
}

export const goalFormats = {
  json,
  junit,
  sarif: (result) => diagnosticFormats.sarif(asDiagnostics(result), abouts),
  github: (result) => diagnosticFormats.github(asDiagnostics(result)),
} satisfies Record<string, Format>;
