import { transform } from "esbuild";
import type { Policy } from "../policy/ir.js";
import { kss } from "../runtime/security/index.js";
import type { ModuleOptions, SecurityModule } from "../runtime/security/module.js";
import { emitModule } from "../emit/module/index.js";

export type ModuleFactory = (options?: ModuleOptions) => SecurityModule;

/** Loads the very text that `nk-psl-gen-ts` writes, so that what is tested is what is shipped. Nothing is written. */
export async function instantiate(policy: Policy): Promise<ModuleFactory> {
  const { code } = await transform(emitModule(policy).toString(), {
    loader: "ts",
    format: "cjs",
    minifyWhitespace: true,
  });
  const module = { exports: {} as { createSecurityModule: ModuleFactory } };
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the code is our own output, with all user text escaped
  const run = new Function("module", "require", code) as (scope: typeof module, load: () => unknown) => void;
  run(module, () => ({ kss }));
  return module.exports.createSecurityModule;
}
