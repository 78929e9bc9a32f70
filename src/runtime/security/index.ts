import { fromHex, sint16, sint32, sint64, sint8, uint16, uint32, uint64, uint8 } from "../wire/bytes.js";
import { createAuditDecoder } from "./audit-decoder.js";
import { bounded, grant } from "./bounds.js";
import { CompiledPolicy, type ModelStates, type PolicyDefinition } from "./compiled-policy.js";
import { Decider } from "./decider.js";
import * as models from "./models/index.js";
import type { ModuleOptions, SecurityModule } from "./module.js";
import * as operators from "./operators.js";
import { assertCases } from "./pal.js";

/** Returns the function that makes modules of a policy, each with its own state. */
function definePolicy<Objects extends ModelStates>(
  definition: PolicyDefinition<Objects>,
): (options?: ModuleOptions) => SecurityModule {
  // A later release's tables would be misread here, and might then grant.
  const format: number = definition.format;
  if (format !== 1) throw new Error(`this security module has format ${format}, and needs a newer nk-ts`);
  let policy: CompiledPolicy<Objects> | undefined;
  return (options = {}) => new Decider((policy ??= new CompiledPolicy(definition)), options);
}

/**
 * What generated security modules, audit decoders and tests call. Programs have no need of it. Like `wire`, it is a
 * plain object for speed.
 */
export const kss = {
  definePolicy,
  createAuditDecoder,
  assertCases,
  grant,
  bounded,
  fromHex,
  uint8,
  uint16,
  uint32,
  uint64,
  sint8,
  sint16,
  sint32,
  sint64,
  ...operators,
  ...models,
} as const;
