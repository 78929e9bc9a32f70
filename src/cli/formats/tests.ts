import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { paint, renderExcerpt, type RenderOptions } from "../../diagnostics/render.js";
import { formatLocation } from "../../diagnostics/span.js";
import type { FailedCase, TestResult, TestRun } from "../../operations/test.js";
import { printable } from "../../runtime/printable.js";
import { diagnosticAsJson, jsonLines } from "./diagnostics.js";
import { asJunit, countFailed } from "./junit.js";

type Format = (run: TestRun) => string[];

function verdictOf({ title, expected, actual }: FailedCase): string {
  return `${title === undefined ? "" : `"${title}": `}expected ${expected}, got ${actual}`;
}

function suiteOf({ solution, suite }: TestResult): string {
  return solution === undefined ? suite : `${solution}: ${suite}`;
}

function errorsOf({ diagnostics }: TestRun): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === "error");
}

export function testsAsText(tests: readonly TestResult[], style: RenderOptions): string[] {
  const hasManyPolicies = new Set(tests.map(({ policy }) => policy)).size > 1;
  const lines = tests.flatMap((test) => {
    const { policy, name, failure } = test;
    const title = printable(`${hasManyPolicies ? `${policy}: ` : ""}${suiteOf(test)} > ${name}`);
    if (failure === undefined) return [`${paint("ok  ", "success", style)} ${title}`];
    return [
      `${paint("FAIL", "error", style)} ${title}`,
      `  ${printable(`${formatLocation(failure.location)}: ${verdictOf(failure)}`)}`,
      ...renderExcerpt(failure.location, "error", style),
      `  ${printable(failure.explanation)}`,
    ];
  });
  return [...lines, `${tests.length - countFailed(tests)} passed, ${countFailed(tests)} failed`];
}

export function testsAsJson({ diagnostics, tests }: TestRun): object {
  return {
    passed: tests.length - countFailed(tests),
    failed: countFailed(tests),
    tests: tests.map(({ policy, solution, suite, name, location: { path, line }, failure }) => {
      return { policy, solution, suite, name, path, line, passed: failure === undefined, failure };
    }),
    diagnostics: diagnostics.map(diagnosticAsJson),
  };
}

const json: Format = (run) => jsonLines(testsAsJson(run));

const junit: Format = ({ tests, diagnostics }) => {
  const cases = tests.map((test) => {
    const { failure } = test;
    const details = failure
      ? [formatLocation(failure.location), failure.location.sourceLine.trim(), failure.explanation]
      : [];
    return { ...test, suite: suiteOf(test), failure: failure && { message: verdictOf(failure), details } };
  });
  return asJunit(cases, diagnostics);
};

const tap: Format = (run) => {
  const escape = (text: string): string => printable(text).replace(/[\\#]/g, "\\$&");
  const [error] = errorsOf(run);
  if (error !== undefined)
    return ["TAP version 13", `Bail out! ${escape(`${formatLocation(error.location)}: ${error.message}`)}`];
  const points = run.tests.flatMap((test, index) => {
    const { name, failure } = test;
    const point = `ok ${index + 1} - ${escape(`${suiteOf(test)} > ${name}`)}`;
    if (failure === undefined) return [point];
    const fields = {
      message: verdictOf(failure),
      at: formatLocation(failure.location),
      explanation: failure.explanation,
    };
    return [
      `not ${point}`,
      "  ---",
      ...Object.entries(fields).map(([key, text]) => `  ${key}: ${printable(JSON.stringify(text))}`),
      "  ...",
    ];
  });
  return ["TAP version 13", `1..${run.tests.length}`, ...points];
};

export const testFormats = { json, junit, tap };

export type TestFormat = keyof typeof testFormats;
