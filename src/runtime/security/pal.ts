import type { SecurityEvent } from "./event.js";
import type { SecurityModule } from "./module.js";
import { formatReason, type Reason } from "./reason.js";

/** A PAL test case, with its message already encoded. */
export interface EncodedCase {
  readonly expected: "grant" | "deny" | "any";
  readonly event: SecurityEvent;
  /** The event cannot be found from its message's header, so it goes by its names. */
  readonly byName: boolean;
}

export interface TestCase extends EncodedCase {
  /** `path:line:column` and the case's text. */
  readonly source: string;
}

export interface TestFailure<Case extends EncodedCase> {
  readonly failed: Case;
  readonly granted: boolean;
  readonly reason: Reason;
}

export function decideCase(module: SecurityModule, { event, byName }: EncodedCase): boolean {
  const { kind, message } = event;
  const src = module.subject(event.src.className, event.src.sid);
  const dst = event.dst && module.subject(event.dst.className, event.dst.sid);
  if (kind === "execute" && dst !== undefined) return module.execute(src, dst);
  if (byName || message === undefined) return module.decideByName({ ...event, src, dst });
  if (dst === undefined) return module.security(src, message);
  return kind === "request" ? module.request(src, dst, message) : module.response(src, dst, message);
}

/** Runs cases up to the first that fails. An event that the module could not judge fails whatever was expected. */
export function runCases<Case extends EncodedCase>(
  module: SecurityModule,
  cases: readonly Case[],
): TestFailure<Case> | undefined {
  for (const testCase of cases) {
    const granted = decideCase(module, testCase);
    const reason = module.lastReason();
    const isJudged = reason.kind !== "invalid-message" && reason.kind !== "internal-failure";
    if (!isJudged || testCase.expected === (granted ? "deny" : "grant")) return { failed: testCase, granted, reason };
  }
  return undefined;
}

/** Throws unless every case passes. */
export function assertCases(module: SecurityModule, cases: readonly TestCase[]): void {
  const failure = runCases(module, cases);
  if (failure === undefined) return;
  const { failed, granted, reason } = failure;
  throw new Error(
    `${failed.source}\nexpected ${failed.expected}, got ${granted ? "grant" : "deny"}: ${formatReason(reason)}`,
  );
}
