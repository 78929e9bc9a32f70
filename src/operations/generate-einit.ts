import { checkInit } from "../init/check-init.js";
import type { Options } from "../solution/options.js";
import { Session } from "../solution/session.js";
import { emitEinit } from "../emit/einit.js";
import { generated, type GenerateResult, withDependencyFile } from "./generated.js";

export interface GenerateEinitOptions extends Options {
  /** By default, `einit.ts`. */
  readonly outFile?: string | undefined;
  /** Where to write a Make rule. */
  readonly dependencyFile?: string | undefined;
}

/** What `einit-ts` writes. */
export function generateEinit(path: string, options: GenerateEinitOptions = {}): GenerateResult {
  const { outFile = "einit.ts", dependencyFile: rulePath } = options;
  const session = Session.start(options, { paths: [path], generating: true, indexing: false });
  const init = checkInit(session.specs, path, undefined);
  return generated(session, () => {
    if (init === undefined) return [];
    return withDependencyFile(session, rulePath, [{ path: outFile, text: emitEinit(init).toString() }], init.inputs);
  });
}
