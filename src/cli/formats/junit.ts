import type { Diagnostic, Location } from "../../diagnostics/diagnostic.js";
import { formatLocation } from "../../diagnostics/span.js";
import { markupText } from "../../emit/escape.js";
import { groupBy } from "../../source/group-by.js";

export interface JunitCase {
  /** Tells apart suites of one name. */
  readonly policy: string;
  readonly suite: string;
  readonly name: string;
  readonly location: Location;
  readonly failure: { readonly message: string; readonly details: readonly string[] } | undefined;
  /** What there is to say of one that passed. */
  readonly output?: readonly string[];
}

export function countFailed(cases: readonly { readonly failure?: unknown }[]): number {
  return cases.filter(({ failure }) => failure !== undefined).length;
}

function testCase({ suite, name, location, failure, output = [] }: JunitCase): string[] {
  const opening = `    <testcase classname="${markupText(suite)}" name="${markupText(name)}" file="${markupText(location.path)}" line="${location.line}"`;
  if (failure === undefined && output.length === 0) return [`${opening}/>`];
  const text = (failure?.details ?? output).map(markupText).join("\n");
  return [
    `${opening}>`,
    failure
      ? `      <failure message="${markupText(failure.message)}">${text}</failure>`
      : `      <system-out>${text}</system-out>`,
    "    </testcase>",
  ];
}

/** Each error among the diagnostics is a case too. */
export function asJunit(cases: readonly JunitCase[], diagnostics: readonly Diagnostic[]): string[] {
  const suites = groupBy(cases, ({ policy, suite }) => `${policy}\0${suite}`);
  const errors = diagnostics
    .filter(({ severity }) => severity === "error")
    .map(({ code, location, message }) => {
      return `    <testcase classname="${code}" name="${markupText(formatLocation(location))}"><error message="${markupText(message)}"/></testcase>`;
    });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites tests="${cases.length + errors.length}" failures="${countFailed(cases)}" errors="${errors.length}">`,
    ...[...suites.values()].flatMap((some) => [
      `  <testsuite name="${markupText(some[0].suite)}" tests="${some.length}" failures="${countFailed(some)}">`,
      ...some.flatMap(testCase),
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
}
