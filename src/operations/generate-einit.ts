import { basename } from "node:path";
import { checkInit } from "../init/check-init.js";
import type { Options } from "../solution/options.js";
import { Session } from "../solution/session.js";
import { dependencyFile } from "../emit/dependency-file.js";
import { emitEinit } from "../emit/einit.js";
import { generated, type GenerateResult } from "./generated.js";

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
    const rule =
      rulePath === undefined
        ? []
        : [{ path: rulePath, text: dependencyFile("einit-ts", basename(path), [outFile], init.inputs) }];
    return [{ path: outFile, text: emitEinit(init).toString() }, ...rule];
  });
}
