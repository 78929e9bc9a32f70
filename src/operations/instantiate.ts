import { emitModuleBody } from "../emit/module/index.js";
import type { Policy } from "../policy/ir.js";
import { kss } from "../runtime/security/index.js";
import type { ModuleOptions, SecurityModule } from "../runtime/security/module.js";

export type ModuleFactory = (options?: ModuleOptions) => SecurityModule;

/** Loads the text that `nk-psl-gen-ts` writes, less its types, so that what is tested is what is shipped. */
export function instantiate(policy: Policy): Promise<ModuleFactory> {
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the code is our own output, with all user text escaped
  const define = new Function("kss", emitModuleBody(policy)) as (runtime: typeof kss) => ModuleFactory;
  return Promise.resolve(define(kss));
}
