import type { Outcome, Session } from "../solution/session.js";
import { dependencyFile } from "../emit/dependency-file.js";
import type { Output } from "../emit/generated-file.js";

export interface GenerateResult extends Outcome {
  /** Empty unless `ok`. Nothing has been written. */
  readonly outputs: readonly Output[];
  /** Every file that was read. */
  readonly inputs: readonly string[];
}

/** A session or a project. */
interface Checked {
  readonly isSound: boolean;
  readonly inputs: readonly string[];
  finish(): Outcome;
}

/** Runs a generator only on input that is free of errors. */
export function generated(checked: Checked, emit: () => Output[]): GenerateResult {
  const outputs = checked.isSound ? emit() : [];
  const outcome = checked.finish();
  return { ...outcome, outputs: outcome.ok ? outputs : [], inputs: checked.inputs };
}

/** The outputs, and after them their rule for a build tool if it has a `path`. The configuration is an input too. */
export function withDependencyFile(
  { config, reporter }: Session,
  path: string | undefined,
  outputs: Output[],
  inputs: readonly string[],
): Output[] {
  if (path === undefined) return outputs;
  const targets = outputs.map((output) => output.path);
  return [...outputs, dependencyFile(path, targets, config ? [...inputs, config.path] : inputs, reporter)];
}
