// What generated security modules, audit decoders and tests call. Programs have no need of it.
import { CompiledPolicy, type ModelStates, type PolicyDefinition } from "./compiled-policy.js";
import { Decider } from "./decider.js";
import type { ModuleOptions, SecurityModule } from "./module.js";

export { fromHex, sint16, sint32, sint64, sint8, uint16, uint32, uint64, uint8 } from "../wire/bytes.js";
export { createAuditDecoder } from "./audit-decoder.js";
export * from "./models/index.js";
export { abs, all, any, cond, same, text, utf8 } from "./operators.js";
export { assertCases, type TestCase } from "./pal.js";

/** Returns the function that makes modules of a policy, each with its own state. */
export function definePolicy<Objects extends ModelStates>(
  definition: PolicyDefinition<Objects>,
): (options?: ModuleOptions) => SecurityModule {
  let policy: CompiledPolicy<Objects> | undefined;
  return (options = {}) => new Decider((policy ??= new CompiledPolicy(definition)), options);
}
