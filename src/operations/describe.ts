import { pathSpan } from "../diagnostics/span.js";
import { kindOf } from "../source/file-kind.js";
import { describe as toJson } from "../spec/describe.js";
import type { Container, Package } from "../spec/model.js";
import type { Options } from "../solution/options.js";
import { type Outcome, Session } from "../solution/session.js";

/** Undefined when a fault was reported. */
export function loadDescription({ specs, reporter }: Session, path: string): Package | Container | undefined {
  const kind = kindOf(path);
  if (kind === "idl" || kind === "cdl" || kind === "edl") return specs.load(kind, path);
  reporter.report("wrong-file-kind", pathSpan(path), { expected: "an `.idl`, `.cdl` or `.edl` file" });
  return undefined;
}

export interface DescribeResult extends Outcome {
  /** JSON text. Its integers are exact, so some may be too large for `JSON.parse` to keep. */
  readonly json: string | undefined;
}

/** The resolved model of one IDL, CDL or EDL file. */
export function describe(path: string, options: Options = {}): DescribeResult {
  const session = Session.start(options, { paths: [path], generating: false, indexing: false });
  const description = loadDescription(session, path);
  if (description?.kind === "package" && description.needs !== undefined) {
    session.reporter.report("needs-sdk", description.span, { action: "work out the layout", name: description.needs });
  }
  return { ...session.finish(), json: description && session.isSound ? toJson(description) : undefined };
}
