// How much test cases take once encoded. It is worked out without encoding them, so `check` does not pay for it.
import type { Reporter } from "../../diagnostics/reporter.js";
import type { Span } from "../../diagnostics/span.js";
import { limits } from "../../source/limits.js";
import type { Policy } from "../ir.js";

/** What an event counts for beside its message. */
export const stepSize = 64;

export function reportTestData(reporter: Reporter, span: Span): void {
  reporter.report("limit-exceeded", span, { what: "the size of the tests' messages", limit: limits.testData });
}

/** Whatever runs or generates a policy's tests calls this first. */
export function requireTestsToFit({ oversizedTest }: Policy, reporter: Reporter): void {
  if (oversizedTest !== undefined) reportTestData(reporter, oversizedTest);
}
