import type { Outcome, Session } from "../solution/session.js";
import type { Output } from "../emit/generated-file.js";

export interface GenerateResult extends Outcome {
  /** Empty unless `ok`. Nothing has been written. */
  readonly outputs: readonly Output[];
  /** Every file that was read. */
  readonly inputs: readonly string[];
}

/** Runs a generator only on input that is free of errors. */
export function generated(session: Session, emit: () => Output[]): GenerateResult {
  const outputs = session.isSound ? emit() : [];
  const outcome = session.finish();
  const inputs = [...session.workspace.sources.used, ...(session.config ? [session.config.path] : [])];
  return { ...outcome, outputs: outcome.ok ? outputs : [], inputs };
}
