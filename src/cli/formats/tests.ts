import type { Diagnostic, Location } from "../../diagnostics/diagnostic.js";
import { paint, renderExcerpt, type RenderOptions } from "../../diagnostics/render.js";
import type { FailedCase, TestResult, TestRun } from "../../emit/run-tests.js";
import { printable } from "../../runtime/printable.js";
import { diagnosticAsJson, jsonLines } from "./diagnostics.js";

type Format = (run: TestRun) => string[];

function placeOf({ path, line, column }: Location): string {
  return `${path}:${line}:${column}`;
}

function verdictOf({ title, expected, actual }: FailedCase): string {
  return `${title === undefined ? "" : `"${title}": `}expected ${expected}, got ${actual}`;
}

function countFailed(tests: readonly TestResult[]): number {
  return tests.filter(({ failure }) => failure !== undefined).length;
}

function errorsOf({ diagnostics }: TestRun): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === "error");
}

export function testsAsText(tests: readonly TestResult[], style: RenderOptions): string[] {
  const hasManyPolicies = new Set(tests.map(({ policy }) => policy)).size > 1;
  const lines = tests.flatMap(({ policy, suite, name, failure }) => {
    const title = printable(`${hasManyPolicies ? `${policy}: ` : ""}${suite} > ${name}`);
    if (failure === undefined) return [`${paint("ok  ", "success", style)} ${title}`];
    return [
      `${paint("FAIL", "error", style)} ${title}`,
      `  ${printable(`${placeOf(failure.location)}: ${verdictOf(failure)}`)}`,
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
    tests: tests.map(({ policy, suite, name, location: { path, line }, failure }) => {
      return { policy, suite, name, path, line, passed: failure === undefined, failure };
    }),
    diagnostics: diagnostics.map(diagnosticAsJson),
  };
}

const json: Format = (run) => jsonLines(testsAsJson(run));

function xml(text: string): string {
  return printable(text)
    .replace(/[\ufffe\uffff]/g, "?")
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

const junit: Format = (run) => {
  const suites = new Map<string, TestResult[]>();
  for (const test of run.tests) {
    const key = `${test.policy}\0${test.suite}`;
    if (suites.get(key)?.push(test) === undefined) suites.set(key, [test]);
  }
  const testCase = ({ suite, name, location, failure }: TestResult): string[] => {
    const opening = `    <testcase classname="${xml(suite)}" name="${xml(name)}" file="${xml(location.path)}" line="${location.line}"`;
    if (failure === undefined) return [`${opening}/>`];
    const details = [placeOf(failure.location), failure.location.sourceLine.trim(), failure.explanation]
      .map(xml)
      .join("\n");
    return [
      `${opening}>`,
      `      <failure message="${xml(verdictOf(failure))}">${details}</failure>`,
      "    </testcase>",
    ];
  };
  const errors = errorsOf(run).map(({ code, location, message }) => {
    return `    <testcase classname="${code}" name="${xml(placeOf(location))}"><error message="${xml(message)}"/></testcase>`;
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites tests="${run.tests.length + errors.length}" failures="${countFailed(run.tests)}" errors="${errors.length}">`,
    ...[...suites.values()].flatMap((tests) => [
      `  <testsuite name="${xml(tests[0]?.suite ?? "")}" tests="${tests.length}" failures="${countFailed(tests)}">`,
      ...tests.flatMap(testCase),
      "  </testsuite>",
    ]),
    ...(errors.length > 0
      ? [
          `  <testsuite name="diagnostics" tests="${errors.length}" errors="${errors.length}">`,
          ...errors,
          "  </testsuite>",
        ]
      : []),
    "</testsuites>",
  ];
};

const tap: Format = (run) => {
  const escape = (text: string): string => printable(text).replace(/[\\#]/g, "\\$&");
  const [error] = errorsOf(run);
  if (error !== undefined)
    return ["TAP version 14", `Bail out! ${escape(`${placeOf(error.location)}: ${error.message}`)}`];
  const points = run.tests.flatMap(({ suite, name, failure }, index) => {
    const point = `ok ${index + 1} - ${escape(`${suite} > ${name}`)}`;
    if (failure === undefined) return [point];
    const fields = { message: verdictOf(failure), at: placeOf(failure.location), explanation: failure.explanation };
    return [
      `not ${point}`,
      "  ---",
      ...Object.entries(fields).map(([key, text]) => `  ${key}: ${printable(JSON.stringify(text))}`),
      "  ...",
    ];
  });
  return ["TAP version 14", `1..${run.tests.length}`, ...points];
};

export const testFormats = { json, junit, tap };

export type TestFormat = keyof typeof testFormats;
